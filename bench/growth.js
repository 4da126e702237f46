// How time grows when one dimension of a site or a page grows tenfold. Ten times as long is linear.
import { rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { h } from 'preact'
import restream from 'restream'
import { build } from '../dist/build/index.js'
import { useMeta } from '../dist/component.js'
import { competent, createRenderer } from '../dist/index.js'
import { createMiddleware } from '../dist/server/index.js'
import { COMPONENTS, SHAPES } from '../test/support/large-pages.js'
import { folderWith } from './folder.js'
import { measure, median, table } from './measure.js'

const { Replaceable } = restream
const times = (count, make) => Array.from({ length: count }, (_, n) => make(n))
const filesOf = (count, make) => Object.fromEntries(times(count, make).flat())
const tags = (count, more = '') => times(count, (n) => `<x-c${n}${more} />`).join('')
const COMPONENT = 'export default () => <p />'

/** Each gives the files of a project for a number, and may give options. */
const SITES = {
  components: [
    100,
    (count) => ({
      ...filesOf(count, (n) => [[`components/x-c${n}.jsx`, COMPONENT]]),
      'site/a.html': tags(count),
    }),
  ],
  islands: [
    100,
    (count) => ({
      ...filesOf(count, (n) => [[`components/x-c${n}.jsx`, COMPONENT]]),
      'site/a.html': tags(count, ' client:load'),
    }),
  ],
  stylesheets: [
    100,
    (count) => ({
      ...filesOf(count, (n) => [
        [`components/x-c${n}.jsx`, `import './base.css'\nimport './c${n}.css'\n${COMPONENT}`],
        [
          `components/c${n}.css`,
          `@import './shared.css';\n${times(10, (rule) => `.c${n}-${rule} { top: 0 }`).join('\n')}`,
        ],
      ]),
      'components/base.css': times(20, (rule) => `.base${rule} { top: 0 }`).join('\n'),
      'components/shared.css': '.shared { top: 0 }',
      'site/a.html': tags(count),
    }),
  ],
  'prop types behind export *': [
    100,
    (count) => ({
      ...filesOf(count, (n) => [
        [
          `components/x-c${n}.tsx`,
          `import type { P${n} } from '../types'\nexport default (props: P${n}) => <p />`,
        ],
        [`types/p${n}.ts`, `export interface P${n} { a?: number }`],
      ]),
      'types/index.ts': times(count, (n) => `export * from './p${n}'`).join('\n'),
      'site/a.html': tags(count),
    }),
  ],
  'exports of a listed module': [
    1000,
    (count) => ({
      'components.jsx': times(
        count,
        (n) => `/** A component. */\nexport const Icon${n} = ({ size = 1 }) => <p />`,
      ).join('\n'),
      'site/a.html': times(count, (n) => `<Icon${n} /><other-${n % 50}></other-${n % 50}>`).join(''),
    }),
    { components: 'components.jsx' },
  ],
  pages: [
    1000,
    (count) => ({
      ...filesOf(count, (n) => [[`site/${n}.html`, '<x-c0 client:load />']]),
      'components/x-c0.jsx': COMPONENT,
    }),
  ],
}

/** The median milliseconds of three builds, or of three builds of the first shard. */
async function buildTime(files, options, shards) {
  const root = folderWith(files)
  process.chdir(root)
  const samples = []
  for (let round = 0; round < 3; round++) {
    const { failures, milliseconds } = await build({ ...options, workers: 0, shard: shards && `1/${shards}` })
    if (failures.length > 0) throw new Error(failures[0].message)
    samples.push(milliseconds)
    for (const folder of ['dist', '.competent']) rmSync(folder, { recursive: true })
  }
  process.chdir(tmpdir())
  rmSync(root, { recursive: true })
  return median(samples)
}

const renderer = createRenderer({
  'x-a': ({ children }) => h('b', null, children),
  'x-toc': Object.assign(() => useMeta().page.headings.length, { afterPage: true }),
})
const render = async (source) => (await renderer.render(source)).html
const rule = competent({ 'x-a': ({ children }) => `<b>${children}</b>` }, { onFail() {} })
const replace = (source) => Replaceable.replace(new Replaceable(rule), source)
const nested = (depth) => `${'<x-a>'.repeat(depth)}text${'</x-a>'.repeat(depth)}`

/** Each has a number, a page for a number, and what renders it. */
const PAGES = {
  'depth, createRenderer': [25, nested, render],
  'depth, the rule': [25, nested, replace],
  'depth with 2 KB of text at each level, the rule': [
    25,
    (depth) => nested(depth).replaceAll('<x-a>', `<x-a>${'word '.repeat(400)}`),
    replace,
  ],
  'depth past the limit, the rule': [15_000, nested, replace],
  props: [1000, (count) => `<x-a ${times(count, (n) => `a${n}="${n}"`).join(' ')} client:load />`, render],
  'headings, with afterPage': [1000, (count) => `<x-toc />${'<h2>Title</h2>'.repeat(count)}`, render],
}

const components = folderWith(COMPONENTS)
const pages = await createMiddleware({ components, onError() {} })
rmSync(components, { recursive: true })
const headers = { 'content-type': 'text/html' }
const serve = async (source) =>
  (await pages.fetch(new Request('http://localhost/'), () => new Response(source, { headers }))).text()
for (const [name, [count, pageOf]] of Object.entries(SHAPES))
  PAGES[`middleware: ${name}`] = [count / 10, pageOf, serve]

const [only = ''] = process.argv.slice(2)
const rows = []
const add = (Dimension, N, small, large) =>
  rows.push({ Dimension, N, 'at N': small, 'at 10 N': large, growth: large / small })
for (const [name, [count, pageOf, run]] of Object.entries(PAGES).filter(([name]) => name.includes(only))) {
  const [small, large] = [pageOf(count), pageOf(10 * count)]
  add(name, count, ...Object.values(await measure({ small: () => run(small), large: () => run(large) })))
}
for (const [name, [count, siteOf, options]] of Object.entries(SITES).filter(([name]) => name.includes(only)))
  add(name, count, await buildTime(siteOf(count), options), await buildTime(siteOf(10 * count), options))
if ('shards'.includes(only)) {
  const files = SITES.pages[1](5000)
  add(
    'shards: the first one of 5,000 pages',
    2,
    await buildTime(files, {}, 2),
    await buildTime(files, {}, 20),
  )
}
table('Milliseconds', rows)
