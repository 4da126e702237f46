// Each project gives the same bytes and messages on both systems.
import { chmodSync, existsSync, rmSync } from 'node:fs'
import { expect, test } from 'vitest'
import { COUNTER, page } from '../support/project.js'
import { COMPETENT, ELEVENTY, onBoth, VITE } from './systems.js'

const IMAGE = `<svg xmlns="http://www.w3.org/2000/svg"><!--${'a'.repeat(5000)}--></svg>`
const withCrlf = (files) =>
  Object.fromEntries(Object.entries(files).map(([name, text]) => [name, text.replaceAll('\n', '\r\n')]))
const COMPONENTS = withCrlf({
  'components/islands/x-counter.tsx': `import './one.scss'\nimport './two.scss'\nimport { word } from '../../lib/word'
    import styles from './a.module.css'\n/** Counts\n * clicks. */\n${COUNTER.replace('<button', '<button title={word} class={styles.a}')}`,
  'components/islands/_base.scss': 'button { top: 0 }',
  'components/islands/one.scss': '// One\n@use "base";\nbutton { top: 1px }',
  'components/islands/two.scss': '// Two\n@use "base";\nbutton { left: 2px }',
  'components/islands/a.module.css': '.a { background: url(../é.svg) }',
  'components/x-image.jsx': "import url from './é.svg'\nexport default () => <img src={url} />",
  'components/x-late.jsx': `import { useMeta } from 'competent/component'
    export default async function Late() {\nconst { filename } = useMeta()\nawait import('./late.css')\nreturn filename }`,
  'components/late.css': 'p { top: 3px }',
  'components/é.svg': IMAGE,
  'lib/word.ts': "export const word = 'one'",
})
const BODY = '<x-counter start="3" client:load></x-counter>\r\n<x-late></x-late>'
const SITE = {
  ...COMPONENTS,
  'site/index.html': page(BODY),
  'site/a b/ü.html': page('<x-image></x-image><x-counter start="three" client:idle></x-counter>'),
  'site/notes.md': '# A\r\n\r\n<x-late />\r\n',
  'site/docs/.secret': 'a',
  'site/.env': 'b',
}
const outputOf = (site, folder = 'dist') => (existsSync(site.path(folder)) ? site.contents(folder) : {})
const command = (files, ...args) =>
  onBoth(files, async (site) => ({
    ...(await site.node(COMPETENT, ...args.map(site.spell))),
    files: outputOf(site),
  }))

test('the control: plain Vite', async () => {
  const files = {
    'index.html': '<script type="module" src="a.js"></script>',
    'a.js': "import './a.css'",
    'a.css': 'a { top: 0 }',
  }
  const built = await onBoth(files, async (site) => [(await site.node(VITE, 'build')).code, outputOf(site)])
  expect(built[0]).toBe(0)
})

test('build, with CRLF, Sass, a lazy stylesheet, warnings, and --include', async () => {
  const { code, stderr, files } = await command(SITE, 'build', '--include', './docs/.secret')
  const styles = [...files['index.html'].matchAll(/href="\/(\S+\.css)"/g)]
    .map(([, name]) => files[name])
    .join('')
  expect([code, files['docs/.secret'], styles.match(/top:\w+/g)]).toEqual([0, 'a', ['top:1px', 'top:3px']])
  expect(stderr).toContain('site/a b/ü.html:1:')
})

test('shards, from a path with c: and with workers', async () => {
  const shards = await onBoth(SITE, async (site) => {
    const at = (name) => site.native.replace(/^C:/, 'c:') + site.spell(`/${name}`)
    const flags = [at('site'), '--components', at('components'), '--base', './', '--workers', '1', '--json']
    const results = []
    for (const shard of [1, 2]) {
      const { stdout } = await site.node(
        COMPETENT,
        'build',
        ...flags,
        '--shard',
        `${shard}/2`,
        '--out',
        at(`${shard}`),
      )
      results.push({ stdout, assets: outputOf(site, `${shard}/_competent`) })
    }
    return results
  })
  // Where both have a file, it is the same, so that they merge by copying.
  const [first, second] = shards.map(({ assets }) => assets)
  expect({ ...first, ...second }).toEqual({ ...second, ...first })
})

test('a second build skips, removes, and replaces a file that is read-only', async () => {
  const { stdout, files } = await onBoth({ ...SITE, 'site/a.txt': 'one' }, async (site) => {
    chmodSync(site.path('site/a.txt'), 0o444)
    await site.node(COMPETENT, 'build', '--incremental')
    for (const name of ['site/notes.md', 'site/a.txt']) rmSync(site.path(name))
    site.write({ 'site/a.txt': 'two' })
    return { ...(await site.node(COMPETENT, 'build', '--incremental')), files: outputOf(site) }
  })
  expect([stdout, files['notes.md'], files['a.txt']]).toEqual([
    expect.stringContaining('2 unchanged'),
    undefined,
    'two',
  ])
})

test.each([
  ['render', 'site/notes.md'],
  ['types', '--out', 'dist/types'],
  ['build', 'site', '--in-place'],
])('%s %s', async (...args) => {
  expect((await command(SITE, ...args)).code).toBe(0)
})

test('check reports a failure, with its stack, and a path of the machine', async () => {
  const { code, stderr } = await command(
    withCrlf({
      'components/x-bad.jsx': "export default () => {\n  throw new Error('no')\n}",
      'components/x-path.jsx': 'export default () => <p>{import.meta.filename.replaceAll("\\\\", "/")}</p>',
      'site/a/bad.html': '\n<x-bad></x-bad>',
      'site/path.html': '<x-path></x-path>',
    }),
    'check',
  )
  expect([code, stderr]).toEqual([
    1,
    expect.stringMatching(/path of this machine.*site.a.bad.html:2:1.*x-bad.jsx:2:/s),
  ])
})

test.each([
  ['a syntax error', { 'lib/word.ts': '\r\nexport const word = ;' }, 'lib/word.ts:2:21'],
  [
    'an error in Sass',
    { 'components/islands/_base.scss': '\r\na { top: $none }' },
    'islands/_base.scss:2:10',
  ],
  [
    'a *.server.* file',
    { 'lib/word.ts': "export * from '../db.server/a'", 'db.server/a.ts': 'export const word = 1' },
    'lib/word.ts → db.server/a.ts',
  ],
  [
    'its URL',
    {
      'lib/word.ts':
        "export const word = globalThis.window && new URL('./a.server.txt', import.meta.url).href",
      'lib/a.server.txt': 'a',
    },
    'lib/a.server.txt',
  ],
  [
    'output that a component imports',
    {
      'lib/word.ts': "export { default as word } from '../dist/data.json'",
      'dist/data.json': '1',
      'site/data.json': '2',
    },
    'dist/data.json would be overwritten',
  ],
])('%s fails the build', async (_, files, message) => {
  const { code, stderr } = await command({ ...SITE, ...files }, 'build')
  expect([code > 0, stderr]).toEqual([true, expect.stringContaining(message)])
})

test('components in a package, with JSX in a .js file and server code', async () => {
  const { code, files } = await command(
    {
      'node_modules/kit/package.json': '{}',
      'node_modules/kit/parts/x-a.js': `import { Component } from 'preact'\r\n// SECRET\r\nconst key = 'SECRET'
        export default class extends Component { serverRender() { return <b>{key.length}</b> } render() { return <b /> } }`,
      'site/index.html': page('<x-a client:load></x-a>'),
    },
    'build',
    '--components',
    'node_modules/kit/parts',
  )
  expect([code, JSON.stringify(files)]).toEqual([0, expect.not.stringContaining('SECRET')])
})

test('components in a package, with JSX in a .js file that imports nothing', async () => {
  const files = {
    'node_modules/kit/package.json': '{}',
    'node_modules/kit/parts/x-a.js': 'export default () => <b>a</b>',
    'site/index.html': '<x-a></x-a>',
  }
  const built = await command(files, 'build', '--components', 'node_modules/kit/parts')
  expect(built.files).toEqual({ 'index.html': '<b>a</b>' })
})

test('bundle says what ties it to the machine, and runs', async () => {
  const files = {
    ...COMPONENTS,
    'components/x-here.js': 'export default () => __dirname',
    'main.js': `import pages from './dist/server/index.js'
      const app = () => new Response(${JSON.stringify(page(BODY))}, { headers: { 'content-type': 'text/html' } })
      console.log(await (await pages.fetch(new Request('http://localhost/'), app)).text())`,
  }
  const [{ stderr }, { stdout }] = await onBoth(files, async (site) => [
    await site.node(COMPETENT, 'bundle'),
    await site.node('main.js'),
    outputOf(site, 'dist/public'),
  ])
  expect([stderr, stdout]).toEqual([
    expect.stringContaining('files of this machine'),
    expect.stringContaining('n=3'),
  ])
})

test.each([
  [
    'Vite',
    'vite.config.js',
    "import competent from 'competent/vite'\nexport default { plugins: [competent()] }",
    VITE,
    'build',
  ],
  [
    'Eleventy',
    'eleventy.config.js',
    "import competent from 'competent/eleventy'\nexport default (config) => { config.addPlugin(competent) }",
    ELEVENTY,
    '--output=dist',
  ],
])("%s's plugin builds", async (_, name, config, ...args) => {
  const files = { ...COMPONENTS, [name]: config, 'index.html': page(`${BODY}<x-image></x-image>`) }
  const [code, stderr, output] = await onBoth(files, async (site) => {
    const { code, stderr } = await site.node(...args)
    return [code, stderr, outputOf(site)]
  })
  expect([code, stderr, output['index.html']]).toEqual([0, '', expect.stringContaining('n=3')])
})
