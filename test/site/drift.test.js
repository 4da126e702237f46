// What one entry point did otherwise than the rest.
import { expect, onTestFinished, test } from 'vitest'
import { build, createSite } from '../../dist/build/index.js'
import { page, project } from '../support/project.js'

const STYLED = {
  'components/x-a.jsx': "import './a.css'\nexport default () => <p />",
  'components/a.css': 'p { top: 0 }',
}
const messages = (list) => list.map(({ message }) => message)

test('bundle refuses a vary that its module would throw for, and build does not read it', async () => {
  const site = project({
    ...STYLED,
    'site/a.html': '',
    'competent.config.js': "export default { vary: 'Cookie' }",
  })
  expect(await site.cli('bundle')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('vary must be a list'),
  })
  expect((await site.cli('build')).code).toBe(0)
})

test('an unknown option in code is a hint, and that of another entry point is none', async () => {
  const site = project({ ...STYLED, 'site/a.html': '' })
  const [input, components, out] = ['site', 'components', 'dist'].map(site.path)
  const { warnings, hints } = await build({ input, components, out, everypage: true, vary: [] })
  expect([warnings, messages(hints)]).toEqual([
    [],
    [expect.stringContaining('"everypage" is not an option. Did you mean everyPage?')],
  ])
})

test.each(['<svg><title>A</title></svg>', '<!-- <body> --><p title="<html>"></p>'])(
  'what Head holds reaches the head that the fragment %s gets later',
  async (fragment) => {
    const folder = project({
      'components/x-a.jsx':
        "import { Head } from 'competent/component'\nexport default () => <Head><title>Mine</title></Head>",
    })
    const site = await createSite({ components: folder.path('components') })
    onTestFinished(site.close)
    const rendered = await site.render(`${fragment}<x-a />`, { path: 'a.html' })
    const { pages } = await site.link([{ ...rendered, html: page(rendered.html) }])
    expect(pages).toEqual([page(fragment).replace('>t<', '>Mine<')])
  },
)

test('--incremental warns anew when a file among the components gains an export that a page names', async () => {
  const site = project({
    ...STYLED,
    'components/parts.jsx': 'export const a = 1',
    'site/a.html': '<MyPart />',
  })
  expect((await site.cli('build --incremental --strict')).code).toBe(0)
  site.write({ 'components/parts.jsx': 'export const MyPart = () => null' })
  expect((await site.cli('build --incremental --strict')).code).toBe(1)
})

test('a build says that data is a function', async () => {
  const site = project({
    ...STYLED,
    'site/a.html': '<x-a :a="a" />',
    'competent.config.js': 'export default { data: () => ({ a: 1 }) }',
  })
  expect((await site.cli('build')).stderr).toMatch(/a.html:1:1: .*because data is a function/)
})

test('bundle honours strict', async () => {
  const site = project({ ...STYLED, 'components/a.css': 'p { @apply block; }' })
  expect([(await site.cli('bundle')).code, (await site.cli('bundle --strict')).code]).toEqual([0, 1])
  site.write({ 'competent.config.js': 'export default { strict: true }' })
  expect((await site.cli('bundle')).code).toBe(1)
})

test("under dev, an @import in a component's second stylesheet comes first in its file", async () => {
  const site = project({
    'components/x-a.jsx': "import './a.css'\nimport './b.css'\nexport default () => <p />",
    'components/a.css': 'p { top: 0 }',
    'components/b.css': '@import url(https://fonts.example/a.css);\np { left: 0 }',
    'site/index.html': page('<x-a />'),
  })
  const { url } = await site.dev()
  const [, sheet] = /stylesheet" href="\/(.*?)"/.exec(await (await fetch(url)).text())
  expect(await (await fetch(url + sheet)).text()).toMatch(/^@import url.*top.*left/s)
})

test.each([
  ['_competent/[hash][extname]', /^[\w-]{8}\.(?:css|svg)$/, 0],
  ['assets/a[hash:10].[ext]', /^a[\w-]{10}\.(?:css|svg)$/, 1],
  ['_competent/[name][extname]', /^cookie-banner-[\w-]{8}\.(?:css|svg)$/, 1],
])('with the assetFileNames %s, assets match %s', async (assetFileNames, pattern, hints) => {
  const site = project({
    'competent.config.js': `export default ${JSON.stringify({ vite: { build: { rolldownOptions: { output: { assetFileNames } } } } })}`,
    'components/x-a.jsx':
      "import './cookie-banner.css'\nimport url from './cookie-banner.svg'\nexport default () => <img src={url} />",
    'components/cookie-banner.css': 'img { top: 0 }',
    'components/cookie-banner.svg': ' '.repeat(5000),
    'site/index.html': page('<x-a client:load />'),
  })
  expect((await site.build()).hints).toHaveLength(hints)
  const assets = site.list('dist/_competent').filter((name) => !name.endsWith('.js'))
  expect(assets).toEqual([expect.stringMatching(pattern), expect.stringMatching(pattern)])
  for (const name of assets) expect(site.read('dist/index.html')).toContain(`"/_competent/${name}"`)
})
