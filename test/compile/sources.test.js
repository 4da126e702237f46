import { describe, expect, test } from 'vitest'
import { serveFolder, shows, useBrowser, visit } from '../support/browser.js'
import { COUNTER, installed, page, project, run } from '../support/project.js'

const newPage = useBrowser()

const LARGE = `<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"><!--${'a'.repeat(500_000)}--></svg>`
/** A module that exports `add`. */
const WASM = Buffer.from(
  '0061736d0100000001070160027f7f017f030201000707010361646400000a09010700200020016a0b',
  'hex',
)

describe.each(['build', 'dev'])('under %s', (command) => {
  async function open(files, flags = '', base = '/') {
    const site = project(files)
    const tab = await newPage()
    if (command === 'build') expect(await site.build(flags)).toMatchObject({ failures: [], warnings: [] })
    const url =
      command === 'dev' ? (await site.dev(flags)).url : (await serveFolder(site.path('dist'), base)) + base
    const complaints = await visit(tab, `${url}a/`)
    return { site, tab, complaints, html: await (await fetch(`${url}a/`)).text() }
  }

  test.each([
    ['', '/'],
    ['--base /docs/ --assets static/built', '/docs/'],
    ['--base ./', '/anywhere/'],
  ])('imported files, workers and wasm load, with %j', async (flags, base) => {
    const { site, tab, complaints, html } = await open(
      {
        'components/x-a.jsx': `import { useEffect, useState } from 'preact/hooks'
          import large from './_large.svg'
          import text from './a.svg?raw'
          import Inline from './_worker.js?worker'
          const words = Object.values(import.meta.glob('./words/*.json', { eager: true, import: 'default' }))
          const reply = (worker) => new Promise((resolve) => { worker.onmessage = ({ data }) => resolve(data) })
          export default function A() {
            const [found, setFound] = useState([])
            useEffect(() => {
              Promise.all([
                reply(new Inline()),
                reply(new Worker(new URL('./_worker.js', import.meta.url), { type: 'module' })),
                fetch(new URL('./add.wasm', import.meta.url)).then(WebAssembly.instantiateStreaming).then(({ instance }) => instance.exports.add(1, 2)),
              ]).then(setFound)
            }, [])
            return <p><img src={large} /><img src={large} />{found[0] && <img src={large} />}{text}{words}{found}</p>
          }`,
        'components/_large.svg': LARGE,
        'components/a.svg': '<svg/>',
        'components/add.wasm': WASM,
        'components/_worker.js': "postMessage('w')",
        'components/words/a.json': '"a"',
        'site/a/index.html': page('<x-a client:load/>'),
      },
      flags,
      base,
    )
    await shows(tab, 'p').toBe('<svg/>aww3')
    await expect
      .poll(() => tab.evaluate(() => [...document.images].map((image) => image.naturalWidth)))
      .toEqual([9, 9, 9])
    expect([complaints, html.length < 2000]).toEqual([[], true])
    if (command === 'dev') return
    expect(
      site
        .list('dist')
        .filter(
          (name) => /\.svg$|worker|\/_/.test(name) || site.read(`dist/${name}`).includes('postMessage'),
        ),
    ).toEqual([expect.stringMatching(/\/large-[\w-]+\.svg$/), expect.stringMatching(/\/worker-[\w-]+\.js$/)])
  })

  test.each([
    { jsx: 'react' },
    { jsx: 'react-jsx', jsxImportSource: 'react' },
    { jsx: 'preserve', jsxFactory: 'h' },
  ])('JSX is Preact with %j, and paths and public variables are read', async (compilerOptions) => {
    const { tab, complaints, html } = await open({
      'tsconfig.json': JSON.stringify({
        compilerOptions: { ...compilerOptions, paths: { '@/*': ['./lib/*'] } },
      }),
      '.env': 'PUBLIC_A=a\nVITE_B=b\nSECRET=secret',
      'lib/word.ts': "export const word = 'word'",
      'components/x-a.tsx': `import { word } from '@/word'
        const { PUBLIC_A, VITE_B, SECRET } = import.meta.env
        export default () => <p>{[word, PUBLIC_A, VITE_B, SECRET, typeof window === 'object' && [process.env.NODE_ENV, typeof process.env.HOME]]}</p>`,
      'site/a/index.html': page('<x-a client:load/>'),
    })
    expect(html).toContain('>wordab<')
    await shows(tab, 'p').toBe(`wordab${command === 'dev' ? 'development' : 'production'}undefined`)
    expect(complaints).toEqual(
      command === 'dev' ? [expect.stringContaining('<x-a> changed as it was hydrated')] : [],
    )
  })

  test('an export that is named like its file is a component', async () => {
    const { tab } = await open({
      'components/my-counter.tsx': COUNTER.replace('default function Counter', 'function MyCounter'),
      'components/XOld.js': "const { word } = require('./_word')\nexports.XOld = () => word",
      'components/_word.js': "module.exports = { word: 'old', other() {} }",
      'components/button.jsx': "import { word } from './_word'\nexport const Button = () => word",
      'components/a/x-b.js': "export const XB = () => 'named'",
      'components/b/x-b.js': "export default () => 'default'",
      'site/a/index.html': page('<my-counter client:load/><x-old client:only/><Button client:only/><x-b/>'),
    })
    await tab.click('button')
    await shows(tab, 'body').toBe('n=1oldolddefault')
  })
})

test('render inlines an imported file', async () => {
  const site = project({
    'components/x-a.js':
      "export { default as url } from './a.svg'\nimport url from './a.svg'\nexport default () => url",
    'components/a.svg': LARGE,
  })
  expect((await site.cli('render', { input: '<x-a/>' })).stdout).toMatch(/^data:image\/svg\+xml/)
})

test('two files that only name one key fail where it is used', async () => {
  const named = 'export const XA = () => 1'
  const site = project({
    'components/a/x-a.js': named,
    'components/b/x-a.js': named,
    'site/a.html': '',
    'site/b.html': '<x-a/>',
  })
  expect(await site.build()).toMatchObject({
    pages: 1,
    failures: [{ message: expect.stringContaining('is already the key of') }],
  })
})

test.each([
  ["import a from 'missing'\nexport default () => a", 'components/x-a.js:1:15: Could not resolve "missing"'],
  ["\nimport { b } from './_b'\nexport default () => b", 'components/x-a.js:2:10: "b" is not exported'],
  ["import './a.module.css'\nexport default () => 1", 'components/a.module.css:2:1: Unclosed block'],
  ["import './a.scss'\nexport default () => 1", 'sass'],
])('an error in %j is located', async (source, message) => {
  const site = project({
    'components/x-a.js': source,
    'components/_b.js': 'export const a = 1',
    'components/a.module.css': '\n.a {',
    'components/a.scss': '',
  })
  expect(await site.cli('render', { input: '', env: process.env })).toMatchObject({
    code: 1,
    stderr: expect.stringContaining(message),
  })
})

test("a path of this machine in an island's props gets a warning at the tag, and one that the author wrote does not", async () => {
  const site = project({
    'components/x-b.jsx': 'export default ({ children }) => <b>{children}</b>',
    'components/x-a.jsx':
      "import B from './x-b'\nexport default () => <B file={import.meta.filename} client:load />",
    'site/a.html': '<x-b>file:///home/ada/a.txt</x-b>\n<x-a />',
  })
  const { warnings } = await site.build()
  expect(warnings).toMatchObject([
    { line: 2, message: expect.stringMatching(/x-a\.jsx, which is a path of this machine/) },
  ])
})

test("a path that a component writes gets a warning, also between two of the author's", async () => {
  const site = project({
    'components/x-a.jsx': 'export default ({ a, b }) => <b>{a} file:///etc/own.txt {b}</b>',
    'site/a.html': '<x-a a="file:///home/ada/a.txt" b="file:///home/ada/b.txt" />',
  })
  expect((await site.build()).warnings).toMatchObject([
    { message: expect.stringContaining('file:///etc/own.txt, which is a path of this machine') },
  ])
})

test.each([
  ['alone', '', '<x-a/>'],
  ['after a path that the page gives', '{title}', '<x-a title="file:///home/ada/a.txt" />'],
  ['after a path that only gets a warning', '{import.meta.filename}', '<x-a/>'],
])('a file: URL of the project fails the page, %s', async (_, before, html) => {
  const site = project({
    'components/x-a.jsx': `export default ({ title }) => <b>${before} <img src={new URL('a.png', import.meta.url).href} /></b>`,
    'site/a.html': html,
  })
  expect((await site.build()).failures).toMatchObject([
    { file: 'site/a.html', message: expect.stringMatching(/a\.png, which is a path.*import it/) },
  ])
})

test('relative links follow a base element, or say that they cannot', async () => {
  const withBase = (href) => `<!doctype html><base href="${href}"><body><x-counter client:load/>`
  const site = project({
    'components/x-counter.tsx': COUNTER,
    'site/a/b/up.html': withBase('..'),
    'site/a/down.html': withBase('c/d/page.html'),
    'site/a/root.html': withBase('/app/'),
  })
  expect((await site.build('--base ./')).warnings).toMatchObject([{ file: 'site/a/root.html' }])
  const origin = await serveFolder(site.path('dist'), '/app/')
  for (const name of ['b/up', 'down', 'root']) {
    const tab = await newPage()
    await tab.goto(`${origin}/app/a/${name}.html`)
    await tab.click('button')
    await shows(tab, 'button').toBe('n=1')
  }
})

test('vite in the options is merged, a vite.config is not read, and NODE_ENV is left as it was', async () => {
  const site = project({
    'vite.config.js': "throw new Error('It is not read.')",
    'competent.config.ts': `import { defineConfig } from 'competent/build'
      export default defineConfig({ vite: { define: { WORD: '"word"' } } })`,
    'components/x-a.js': 'export default () => WORD + process.env.NODE_ENV + Object(process.env).NODE_ENV',
  }).link('competent')
  const { NODE_ENV: _, ...env } = process.env
  expect((await site.cli('render', { input: '<x-a/>', env })).stdout).toBe('wordproductionundefined')
})

test('competent/env types what components import, and triggers', async () => {
  const site = project({
    'tsconfig.json': JSON.stringify({
      compilerOptions: {
        module: 'preserve',
        strict: true,
        noEmit: true,
        jsx: 'react-jsx',
        jsxImportSource: 'preact',
        types: ['competent/env'],
      },
    }),
    'a.tsx': `import styles from './a.module.css'
      import url from './a.png'
      const A = ({ a }: { a: string }) => <p class={styles.a}>{a}</p>
      export const good = <A a={url + import.meta.env.PUBLIC_A} client:visible="200px" />
      // @ts-expect-error
      export const bad = <A a="" client:media />`,
  }).link('competent', 'preact')
  expect(await run(`${installed('typescript')}/bin/tsc`, [], { cwd: site.dir })).toMatchObject({
    code: 0,
    stdout: '',
  })
})
