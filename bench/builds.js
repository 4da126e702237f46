// Times builds of a temporary folder, each in a process of its own.
import { execFileSync } from 'node:child_process'
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join, resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import { median } from './measure.js'

export const cwd = mkdtempSync(join(tmpdir(), 'competent-bench-'))
const RUNS = 5
export const OWN = fileURLToPath(new URL('..', import.meta.url))

export function write(name, text) {
  mkdirSync(dirname(join(cwd, name)), { recursive: true })
  writeFileSync(join(cwd, name), text)
}

/** Seconds and peak megabytes of a process. */
function run(script) {
  const start = performance.now()
  const source = `${script}\nconsole.log(process.resourceUsage().maxRSS)`
  const peak = execFileSync(process.execPath, ['--input-type=module', '-e', source], { cwd })
  return [(performance.now() - start) / 1000, (Number(peak) * 1024) / 1e6]
}

/** The cases take turns. An incremental one is timed on its second run. */
export function compare(cases) {
  const samples = Object.fromEntries(Object.keys(cases).map((name) => [name, []]))
  for (let round = 0; round < RUNS; round++) {
    for (const [name, script] of Object.entries(cases)) {
      for (const folder of ['dist', '.competent']) rmSync(join(cwd, folder), { recursive: true, force: true })
      if (script.includes('incremental')) run(script)
      samples[name].push(run(script))
    }
  }
  const cell = (runs) =>
    `${median(runs.map(([seconds]) => seconds)).toFixed(2)} s, ${Math.round(median(runs.map(([, peak]) => peak)))} MB`
  return Object.fromEntries(Object.entries(samples).map(([name, runs]) => [name, cell(runs)]))
}

export const build = (options, checkout = OWN) => `
  import { build } from ${JSON.stringify(resolve(checkout, 'dist/build/index.js'))}
  const { failures } = await build(${JSON.stringify(options)})
  if (failures.length > 0) throw new Error(failures[0].message)`
