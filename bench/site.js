// competent build beside a plain copy of the same folder. Each is a process of its own.
import { execFileSync } from 'node:child_process'
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { median, table } from './measure.js'
import { makePage } from './pages.js'

const cwd = mkdtempSync(join(tmpdir(), 'competent-bench-'))
const RUNS = 3

function write(name, text) {
  mkdirSync(dirname(join(cwd, name)), { recursive: true })
  writeFileSync(join(cwd, name), text)
}

function time(script, keepOutput) {
  const runs = Array.from({ length: RUNS }, () => {
    if (!keepOutput) rmSync(join(cwd, 'dist'), { recursive: true, force: true })
    const start = performance.now()
    const source = `${script}\nconsole.log(process.resourceUsage().maxRSS)`
    const peak = execFileSync(process.execPath, ['--input-type=module', '-e', source], { cwd })
    return [(performance.now() - start) / 1000, (Number(peak) * 1024) / 1e6]
  })
  return `${median(runs.map(([seconds]) => seconds)).toFixed(2)} s, ${Math.round(median(runs.map(([, peak]) => peak)))} MB`
}

const build = (
  options,
) => `import { build } from ${JSON.stringify(new URL('../dist/build/index.js', import.meta.url))}
  const { failures } = await build(${JSON.stringify(options)})
  if (failures.length > 0) throw new Error(failures[0].message)`

write(
  'components/x-card.jsx',
  'export default ({ title, href, children }) => <article class="card"><h2>{title}</h2><p>{children}</p><a href={href}>More</a></article>',
)
const page = makePage(20_000, 10)
const rows = []
for (const count of [1000, 10_000]) {
  for (let n = 0; n < count; n++)
    write(`site/${n % 100}/${n}.html`, n % 10 ? page : page.replace('<x-card', '$& client:visible'))
  rows.push({
    Pages: count,
    'fs.cpSync': time("import { cpSync } from 'node:fs'\ncpSync('site', 'dist', { recursive: true })"),
    build: time(build({})),
    'with no worker': time(build({ workers: 0 })),
    'incremental, nothing changed': time(build({ incremental: true }), true),
  })
}
rmSync(cwd, { recursive: true })
table('Time and peak memory for pages of 20 KB with 10 instances, one page in ten with an island', rows)
