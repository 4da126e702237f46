// competent build beside a plain copy of the same folder, and beside the built checkout that is given.
import { execFileSync } from 'node:child_process'
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join, resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import { median, table } from './measure.js'
import { makePage } from './pages.js'

const cwd = mkdtempSync(join(tmpdir(), 'competent-bench-'))
const RUNS = 5
const OWN = fileURLToPath(new URL('..', import.meta.url))
const [other] = process.argv.slice(2)

function write(name, text) {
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
function compare(cases) {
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

const build = (options, checkout = OWN) => `
  import { build } from ${JSON.stringify(resolve(checkout, 'dist/build/index.js'))}
  const { failures } = await build(${JSON.stringify(options)})
  if (failures.length > 0) throw new Error(failures[0].message)`

write(
  'components/x-card.jsx',
  'export default ({ title, href, children }) => <article class="card"><h2>{title}</h2><p>{children}</p><a href={href}>More</a></article>',
)
const page = makePage(20_000, 10)
// The pages are read first, which counts against it.
const FROM_MEMORY = `import { readdirSync, readFileSync } from 'node:fs'
  import { createSite } from ${JSON.stringify(resolve(OWN, 'dist/build/index.js'))}
  const paths = readdirSync('site', { recursive: true }).filter((path) => path.endsWith('.html'))
  const site = await createSite()
  await site.link(await Promise.all(paths.map((path) => site.render(readFileSync('site/' + path, 'utf8'), { path }))))
  await site.close()`
const rows = []
for (const count of [1, 1000, 10_000]) {
  for (let n = 0; n < count; n++)
    write(`site/${n % 100}/${n}.html`, n % 10 ? page : page.replace('<x-card', '$& client:visible'))
  const cases = other
    ? { build: build({}), [other]: build({}, other) }
    : {
        'fs.cpSync': "import { cpSync } from 'node:fs'\ncpSync('site', 'dist', { recursive: true })",
        build: build({}),
        'with no worker': build({ workers: 0 }),
        'createSite, from memory': FROM_MEMORY,
        'incremental, nothing changed': build({ incremental: true }),
      }
  rows.push({ Pages: count, ...compare(cases) })
}
rmSync(cwd, { recursive: true })
table('Time and peak memory for pages of 20 KB with 10 instances, one page in ten with an island', rows)
