// How Markdown's time grows. An argument is another checkout, built, to compare with.
import { execFileSync } from 'node:child_process'
import { readFileSync, rmSync } from 'node:fs'
import { createRequire } from 'node:module'
import { resolve } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'
import { folderWith } from './folder.js'
import { measure, median, table } from './measure.js'

const OURS = fileURLToPath(new URL('..', import.meta.url))
const manual = ['command', 'renderer', 'server']
  .map((name) => readFileSync(`${OURS}docs/${name}.md`, 'utf8'))
  .join('\n')
const inLayout = (text) => `<x-box>\n\n${text}\n\n</x-box>\n`
const PAGES = {
  'Lines that need a repair': (size) => inLayout('<x-box>Tip</x-box> and [more](/to)\n'.repeat(600 * size)),
  'Lines with a script': (size) => inLayout('<x-script /> and [more](/to)\n'.repeat(600 * size)),
  'Plain Markdown in a layout': (size) => inLayout(manual.repeat(5 * size)),
}

async function rendererOf(checkout) {
  const { createRenderer } = await import(pathToFileURL(resolve(checkout, 'dist/index.js')))
  const { h } = await import(pathToFileURL(createRequire(resolve(checkout, 'a')).resolve('preact')))
  return createRenderer({
    'x-box': ({ children }) => h('div', null, children),
    'x-script': () => h('div', null, h('script', { dangerouslySetInnerHTML: { __html: 'draw("a")' } })),
  })
}

/** `--update` of files whose emitted file changes in each run. */
function update(count) {
  const names = Array.from({ length: count }, (_, at) => `${at}.md`)
  const folder = folderWith({
    'components/x-file.js': `import { useMeta } from 'competent/component'
      export default ({ name }) => useMeta().emit('a.txt', name + process.env.RUN)`,
    ...Object.fromEntries(names.map((name) => [name, `Get <!-- <x-file name="${name}" /> -->\n`])),
  })
  const command = [`${OURS}dist/cli/main.js`, 'render', '--update', ...names]
  const times = ['1', '2', '3', '4'].map((RUN) => {
    const start = performance.now()
    execFileSync(process.execPath, command, { cwd: folder, env: { RUN } })
    return performance.now() - start
  })
  rmSync(folder, { recursive: true })
  return median(times.slice(1))
}

const [ours, other] = await Promise.all([OURS, ...process.argv.slice(2, 3)].map(rendererOf))
const row = (Input, small, large, ratio = '') => ({
  Input,
  'at N': small,
  'at 10 N': large,
  growth: large / small,
  'of the other checkout': ratio,
})
const rows = []
for (const [name, pageOf] of Object.entries(PAGES)) {
  const run = (renderer, page) => async () => (await renderer.render(page, { format: 'markdown' })).html
  const { small, large, theirs } = await measure({
    small: run(ours, pageOf(1)),
    large: run(ours, pageOf(10)),
    ...(other && name.startsWith('Plain') && { theirs: run(other, pageOf(10)) }),
  })
  rows.push(row(`${name}, ${Math.round(pageOf(1).length / 1000)} KB`, small, large, theirs && large / theirs))
}
rows.push(row('`--update`, 100 files', update(100), update(1000)))
table('Markdown, in milliseconds', rows)
