// The starter `docs` on 100 and 1,000 pages, and VitePress on the same 100. Each is a whole process with no cache.
import { execFileSync, execSync } from 'node:child_process'
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { median, table } from './measure.js'

const here = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url))
const root = mkdtempSync(join(tmpdir(), 'competent-bench-'))
const nameOf = (n) => `part${n % 10}/page${n}`

const pageOf = (n, count) =>
  `# Page ${n}\n\n${[1, 2, 3, 4]
    .map(
      (section) => `## Section ${section}

${`Words of page ${n}, with \`code\` and **emphasis**. `.repeat(12)}See [the next](../${nameOf((n + 1) % count)}.md#section-${section}).

\`\`\`js
export function section${section}(list) {
  return list.filter((each) => each.page === ${n}).map(({ name }) => \`\${name}!\`)
}
\`\`\`
`,
    )
    .join('\n')}`

function siteOf(name, count, more) {
  const pages = Array.from({ length: count }, (_, n) => [`docs/${nameOf(n)}.md`, pageOf(n, count)])
  for (const [file, text] of [...pages, ...Object.entries(more)]) {
    mkdirSync(dirname(join(root, name, file)), { recursive: true })
    writeFileSync(join(root, name, file), text)
  }
  return join(root, name)
}

function ours(count) {
  const cwd = siteOf(`ours${count}`, count, {})
  execFileSync(process.execPath, [here('dist/cli/main.js'), 'init', 'docs'], { cwd })
  for (const name of [
    'competent',
    ...Object.keys(JSON.parse(readFileSync(join(cwd, 'package.json'))).dependencies),
  ]) {
    const installed =
      name === 'competent'
        ? '.'
        : [`node_modules/${name}`, `test/node_modules/${name}`].find((path) => existsSync(here(path)))
    mkdirSync(dirname(join(cwd, 'node_modules', name)), { recursive: true })
    symlinkSync(here(installed), join(cwd, 'node_modules', name), 'junction')
  }
  return { cwd, args: [here('dist/cli/main.js'), 'build', '--strict'] }
}

function vitePress(count) {
  const sidebar = Array.from({ length: count }, (_, n) => ({ text: `Page ${n}`, link: `/${nameOf(n)}` }))
  const cwd = siteOf('vitepress', count, {
    'package.json': '{}',
    'docs/index.md': '# Home',
    'docs/.vitepress/config.mjs': `export default ${JSON.stringify({ themeConfig: { sidebar, search: { provider: 'local' } } })}`,
  })
  execSync('npm install vitepress@1 --no-audit', { cwd, stdio: 'ignore' })
  return { cwd, args: ['node_modules/vitepress/bin/vitepress.js', 'build', 'docs'] }
}

const cases = { '100 pages': ours(100), '1,000 pages': ours(1000), 'VitePress, 100 pages': vitePress(100) }
const times = Object.fromEntries(Object.keys(cases).map((name) => [name, []]))
for (let run = 0; run < 3; run++)
  for (const [name, { cwd, args }] of Object.entries(cases)) {
    for (const made of ['_site', '.competent', 'docs/.vitepress/dist', 'docs/.vitepress/cache'])
      rmSync(join(cwd, made), { recursive: true, force: true })
    const start = performance.now()
    execFileSync(process.execPath, args, { cwd, stdio: 'pipe' })
    times[name].push((performance.now() - start) / 1000)
  }
table(
  'Seconds for a documentation site, as the median of three builds',
  Object.entries(times).map(([Site, all]) => ({
    Site,
    seconds: median(all),
    ratio: median(all) / median(times['100 pages']),
  })),
)
rmSync(root, { recursive: true })
