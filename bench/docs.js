// `competent/docs` on 100 and 1,000 pages, and VitePress on the same 100. Each build is a whole process with no cache.
// An argument is another built checkout to compare with.
import { execFileSync, execSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { basename, dirname, join, resolve } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import { fileURLToPath } from 'node:url'
import { launchChromium } from '../test/support/chromium.js'
import { freePort } from '../test/support/ports.js'
import { openTimedTab, timeEdit } from './edits.js'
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

function ours(count, checkout = here('.')) {
  const cwd = siteOf(`${basename(checkout)}${count}`, count, {})
  const command = join(checkout, 'dist/cli/main.js')
  execFileSync(process.execPath, [command, 'init', 'docs'], { cwd })
  for (const name of [
    'competent',
    ...Object.keys(JSON.parse(readFileSync(join(cwd, 'package.json'))).dependencies),
  ]) {
    const installed =
      name === 'competent'
        ? checkout
        : ['node_modules', 'test/node_modules'].map((folder) => join(checkout, folder, name)).find(existsSync)
    mkdirSync(dirname(join(cwd, 'node_modules', name)), { recursive: true })
    symlinkSync(installed, join(cwd, 'node_modules', name), 'junction')
  }
  return { cwd, args: [command, 'build', '--strict'] }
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
if (process.argv[2]) cases[`${process.argv[2]}, 1,000 pages`] = ours(1000, resolve(process.argv[2]))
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

/** The median milliseconds from saving a page with 60 code blocks until a tab shows it. */
async function timeEdits({ cwd, args: [command] }, path) {
  const long =
    pageOf(0, 100) +
    Array.from({ length: 14 }, (_, n) => pageOf(n + 1, 100).replaceAll('# ', `# ${n} `)).join('\n')
  const save = (text) => writeFileSync(join(cwd, `docs/${nameOf(0)}.md`), long.replace('Words', text))
  save('Words')
  const port = await freePort()
  const flags = command.includes('vitepress') ? ['docs', '--host', '127.0.0.1'] : []
  const server = spawn(process.execPath, [command, 'dev', ...flags, '--port', port], { cwd })
  await once(server.stdout, 'data')
  const tab = await openTimedTab(browser)
  await tab.goto(`http://127.0.0.1:${port}/${path}`)
  await tab.waitForSelector('text=Words of page 0')
  const all = []
  for (let round = 0; round < 7; round++) {
    await setTimeout(700)
    all.push(await timeEdit(tab, `Edit ${round}.`, () => save(`Edit ${round}.`)))
  }
  await tab.close()
  server.kill()
  return median(all)
}

const browser = await launchChromium()
table('Milliseconds until an edit to a long page shows', [
  {
    competent: await timeEdits(cases['100 pages'], `docs/${nameOf(0)}.html`),
    VitePress: await timeEdits(cases['VitePress, 100 pages'], `${nameOf(0)}.html`),
  },
])
await browser.close()
rmSync(root, { recursive: true })
