// The option `components` as a list of folders, files and packages.
import { pathToFileURL } from 'node:url'
import { expect, test } from 'vitest'
import { serveFolder, shows, useBrowser, visit } from '../support/browser.js'
import { COUNTER, page, project } from '../support/project.js'

const newPage = useBrowser()
const CARD = `export const Card = ({ children }) => <div>{children}</div>
  export const CardHeader = ({ level = 1 }) => <b>{level + 1}</b>
  export const SIZES = [1]
  export const helper = () => 'no'
  export type Other = 1`
const bodyOf = (site, name = 'dist/index.html') => /<body>(.*)<\/body>/s.exec(site.read(name))[1]
const messages = (list) => list.map(({ message }) => message.split('\n')[0])

test("another export of a component's file gets a warning, until the file is listed", async () => {
  const site = project({
    'components/card.tsx': CARD,
    'components/x-own.jsx':
      "export class OwnThing {}\nexport const name = 'own-thing'\nexport default () => 1",
    'site/index.html': page(
      '<card><CardHeader level="2"/><card-header/></card><own-thing></own-thing><helper></helper>',
    ),
  })
  const advice =
    'is not a component, but components/card.tsx exports CardHeader. To register all of its exports, list that file in components (--components), after the folder.'
  expect(messages((await site.build()).warnings)).toEqual([
    `site/index.html:1:63: <CardHeader> ${advice}`,
    `site/index.html:1:86: <card-header> ${advice}`,
  ])
  expect((await site.build('--components components --components components/card.tsx')).warnings).toEqual([])
  expect(bodyOf(site)).toBe('<div><b>3</b><b>2</b></div><own-thing></own-thing><helper></helper>')
})

test('for one key the earlier entry wins, and paths in the options file are relative to it', async () => {
  const site = project({
    'config/competent.config.js':
      "export default { input: '../site', components: ['../own', '../ui/index.ts', '../theme'] }",
    'own/x-a.jsx': "export default () => 'own '",
    'ui/index.ts': "export * from './parts.js'\nexport { default as XA } from '../theme/x-a.jsx'",
    'ui/parts.tsx': "export const XBox = () => 'ui '\nexport const Footer = () => 'Footer '",
    'theme/x-a.jsx': "export default () => 'theme '",
    'theme/x-box.jsx': "export default () => 'theme '",
    'theme/x-c.jsx': "export default () => 'theme '",
    'site/index.html': page('<x-a/><x-box/><x-c/><XA/><Footer/><footer></footer>'),
  })
  expect(await site.build('--config config/competent.config.js')).toMatchObject({
    failures: [],
    warnings: [],
  })
  expect(bodyOf(site)).toBe('own ui theme theme Footer <footer></footer>')
})

const library = (more = ['lucide-react']) =>
  project({
    'competent.config.js': `export default ${JSON.stringify({ components: ['kit', 'old', ...more], islands: ['Counter', 'old-one'] })}`,
    'node_modules/kit/package.json':
      '{ "type": "module", "exports": "./index.js", "peerDependencies": { "preact": "*" } }',
    'node_modules/kit/index.d.ts':
      'export declare function Counter(props: { start?: number }): null\nexport declare const Secret: () => null',
    'node_modules/kit/index.js': `import { h } from 'preact'
      import { useState } from 'preact/hooks'
      export function Counter({ start }) {
        const [count, setCount] = useState(start)
        return h('button', { onClick: () => setCount(count + 1) }, count)
      }
      export const Secret = () => 'SECRET'`,
    'node_modules/old/package.json': '{ "peerDependencies": { "preact": "*" } }',
    'node_modules/old/index.js':
      "const { h } = require('preact')\nconst OldOne = () => h('i', null, typeof window)\nmodule.exports = { OldOne }",
    'site/index.html': page('<Counter start="3" client:load/><old-one client:load/><ArrowUp size="12"/>'),
  }).link('lucide-react')

test.each(['build', 'dev'])(
  "under %s, packages' exports render and wake, with their declared types",
  async (mode) => {
    const site = library()
    if (mode === 'build') {
      expect(await site.build()).toMatchObject({ failures: [], warnings: [] })
      expect(Object.values(site.contents('dist')).join()).not.toContain('SECRET')
    }
    const tab = await newPage()
    const complaints = await visit(
      tab,
      mode === 'dev' ? (await site.dev()).url : await serveFolder(site.path('dist')),
    )
    await shows(tab, 'i').toBe('object')
    await tab.click('button')
    await shows(tab, 'button').toBe('4')
    const changed = mode === 'dev' ? [expect.stringContaining('<old-one> changed as it was hydrated')] : []
    expect([await tab.getAttribute('svg', 'width'), complaints]).toEqual(['12', changed])
  },
)

test('a bundle takes them too', async () => {
  const site = library([])
  expect((await site.cli('bundle')).code).toBe(0)
  const { default: pages } = await import(pathToFileURL(site.path('dist/server/index.js')))
  const app = () =>
    new Response('<Counter start="3"/><OldOne/>', { headers: { 'content-type': 'text/html' } })
  expect(await (await pages.fetch(new Request('http://localhost/'), app)).text()).toMatch(
    /^<button>3<\/button><i>undefined<\/i>$/,
  )
})

test.each([
  ['--components ui.tsx', 2, 'There is no module of components at ui.tsx.'],
  ['--components components --components kit', 2, 'There is no folder of components at kit.'],
  [
    '--components lower.js',
    1,
    'lower.js: This is listed in components, but no export with a capital letter was found.',
  ],
  ['--components broken.js', 1, 'broken.js:1:'],
  ['--config list.js', 2, 'list.js: components must be a folder, a module, or a list of those'],
])('%s is refused', async (args, code, message) => {
  const site = project({
    'components/x-a.tsx': COUNTER,
    'site/index.html': '',
    'lower.js': 'export const a = 1',
    'broken.js': 'export const A = (',
    'list.js': 'export default { components: [1] }',
  })
  expect(await site.cli(`build ${args}`)).toMatchObject({ code, stderr: expect.stringContaining(message) })
})

test('where the declared type is unknown, a default decides, and another value gets no warning', async () => {
  const site = project({
    'components/x-a.tsx': 'export default ({ max = 100 }: ComponentProps<typeof Root>) => typeof max',
    'site/index.html': page('<x-a max="50"/> <x-a max="50%"/>'),
  })
  expect([(await site.build()).warnings, bodyOf(site)]).toEqual([[], 'number string'])
})

test('a package without Preact may import CSS, or the failure says what to do', async () => {
  const manifest = '{ "type": "module" }'
  const site = project({
    'node_modules/near/package.json': manifest,
    'node_modules/near/index.js': "import './a.css'\nexport default 'near'",
    'node_modules/near/a.css': 'p { top: 1px }',
    'node_modules/far/package.json': manifest,
    'node_modules/far/index.js': "export { default } from '../near/index.js'",
    'components/x-near.jsx': "import text from 'near'\nexport default () => text",
    'components/x-far.jsx': "import text from 'far'\nexport default () => text",
    'site/index.html': page('<x-near/>'),
    'site/far.html': page('<x-far/>'),
  })
  expect(messages((await site.build()).failures)).toEqual([
    expect.stringContaining('list it in vite.ssr.noExternal'),
  ])
  expect(site.read('dist/index.html')).toMatch(/<link rel="stylesheet".*<body>near</)
})

const EXAMPLES = {
  'examples/button/basic.tsx': COUNTER,
  'examples/card/basic.tsx': 'export default function Counter() { return <i>card</i> }',
  'components/x-demo.tsx':
    "import Basic from '../examples/card/basic'\nexport default () => <Basic client:load />",
}

test('with { from, prefix }, a key is the prefix and the whole path', async () => {
  const site = project({
    ...EXAMPLES,
    'examples/table.tsx': 'export default () => <b>table</b>',
    'examples/DatePicker/index.tsx': 'export const DatePicker = () => <b>date</b>',
    'components/inner/a/x-demo.tsx': 'export default () => <b>inner</b>',
    'competent.config.js': `export default { components: ['components', { from: 'examples', prefix: 'demo-' },
      { from: 'components/inner', prefix: 'in-' }, { from: 'lucide-react', prefix: 'icon-' }] }`,
    'site/index.html':
      page(`<demo-button-basic client:load></demo-button-basic><x-demo></x-demo><demo-table></demo-table>
      <demo-date-picker></demo-date-picker><in-a-x-demo></in-a-x-demo><table></table><icon-arrow-up></icon-arrow-up>`),
  }).link('lucide-react', 'preact')
  expect(await site.build()).toMatchObject({ failures: [], warnings: [], islands: 2 })
  expect(bodyOf(site)).toMatch(/card<.*<b>table<\/b>\s*<b>date<\/b><b>inner<\/b><table><\/table><svg/s)
  const tab = await newPage()
  await visit(tab, await serveFolder(site.path('dist')))
  await tab.click('button')
  await shows(tab, 'button').toBe('n=1')
})

test.each([undefined, '', '1-', 'a b'])('the prefix %j is refused', async (prefix) => {
  const options = JSON.stringify({ components: [{ from: 'examples', prefix }] })
  const site = project({ ...EXAMPLES, 'site/a.html': '', 'competent.config.js': `export default ${options}` })
  expect(await site.cli('build')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('The prefix for examples'),
  })
})

test('a trigger on a component that is not registered says how to register it, in a build and under dev', async () => {
  const site = project({ ...EXAMPLES, 'site/index.html': page('<x-demo></x-demo>') })
  const advice = /which is not registered.*\{ from, prefix \}/
  expect((await site.cli('build', { env: process.env })).stderr).toMatch(advice)
  const { url, builds } = await site.dev()
  await fetch(url)
  await expect.poll(() => builds[0]?.failures[0].message).toMatch(advice)
})
