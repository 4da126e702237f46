// Components and content that were not written for us work, or are told why not.
import { describe, expect, test } from 'vitest'
import { createSite } from '../../dist/build/index.js'
import { createRenderer } from '../../dist/render/index.js'
import { createMiddleware } from '../../dist/server/index.js'
import { serveFolder, shows, useBrowser, visit } from '../support/browser.js'
import { COUNTER, page, project, run } from '../support/project.js'
import { listen } from '../support/servers.js'

const newPage = useBrowser()
const messages = (list) => list.map(({ message }) => message)
const bodyOf = (html) => /<body>(.*)<\/body>/s.exec(html)[1]

/** Builds one page under `--strict`. */
async function built(files, body, args = '') {
  const site = project({ ...files, 'site/index.html': page(body) })
  const { code, stdout } = await site.cli(`build --json --strict ${args}`)
  const { failures, warnings, hints } = JSON.parse(stdout)
  const html = failures.length === 0 ? bodyOf(site.read('dist/index.html')) : undefined
  return { site, code, html, failures, warnings: messages(warnings), hints: messages(hints) }
}

async function opened(site) {
  const tab = await newPage()
  return [tab, await visit(tab, await serveFolder(site.path('dist')))]
}

describe('defaultTrigger, a collected * and text', () => {
  const FILES = {
    'components/x-slides.tsx': `import type { ComponentChildren } from 'preact'
      import { useState } from 'preact/hooks'
      export default function Slides({ children }: { children: ComponentChildren[] }) {
        const [at, setAt] = useState(0)
        return <div><button onClick={() => setAt(at + 1)}>{children.length}</button><output>{children[at]}</output></div>
      }
      Slides.collect = { children: '*' }
      Slides.defaultTrigger = 'client:visible'`,
    'components/x-length.jsx':
      "import { useMeta } from 'competent/component'\nexport default () => <i>{useMeta().text}</i>",
  }
  const BODY =
    '<x-slides>\n<p>one</p>\n<!-- c -->\ntwo &amp; <b>three</b>\n</x-slides><x-length><b>a</b> &lt;</x-length>'

  async function works(url) {
    const tab = await newPage()
    await tab.goto(url)
    await shows(tab, 'i').toBe('a <')
    await shows(tab, 'button').toBe('3')
    await shows(tab, 'output').toBe('one')
    await tab.click('button')
    await shows(tab, 'output').toBe('\n\ntwo & ')
    await tab.click('button')
    await shows(tab, 'output b').toBe('three')
  }

  test('work in a build, in its shards, and under dev', async () => {
    const { site, code, hints } = await built(FILES, BODY)
    expect([code, hints]).toEqual([0, []])
    await works(await serveFolder(site.path('dist')))
    for (const shard of [1, 2]) await site.build(`--out shards --shard ${shard}/2`)
    await works(await serveFolder(site.path('shards')))
    await works((await site.dev()).url)
  })

  test('in both plugins', async () => {
    const site = project({
      ...FILES,
      'index.html': page(BODY),
      'eleventy.config.cjs':
        "module.exports = (config) => { config.addPlugin(require('competent/eleventy')) }",
      'vite.config.mjs': "import competent from 'competent/vite'\nexport default { plugins: [competent()] }",
    }).link('competent', '@11ty/eleventy', 'vite', 'preact')
    await run(process.execPath, ['node_modules/@11ty/eleventy/cmd.cjs'], { cwd: site.dir })
    await run(process.execPath, ['node_modules/vite/bin/vite.js', 'build'], { cwd: site.dir })
    for (const folder of ['_site', 'dist']) await works(await serveFolder(site.path(folder)))
  })

  test('in createSite, and on a server that lists no island', async () => {
    const folder = project(FILES)
    const components = folder.path('components')
    const site = await createSite({ components })
    const { pages, assets } = await site.link([await site.render(page(BODY), { path: 'index.html' })])
    await site.close()
    for (const [path, bytes] of [...assets, ['index.html', pages[0]]])
      folder.write({ [`dist/${path}`]: bytes })
    await works(await serveFolder(folder.path('dist')))
    const middleware = await createMiddleware({ components })
    await works(
      await listen((request, response) =>
        middleware.node(request, response, () =>
          response.setHeader('content-type', 'text/html').end(page(BODY)),
        ),
      ),
    )
  })

  test('competent types knows them', async () => {
    const site = project(FILES)
    expect((await site.cli('types')).code).toBe(0)
    const written = Object.values(site.contents('.'))
      .filter((text) => text.includes('client:load'))
      .join()
    expect([written.includes('client:none'), written.includes('"*"')]).toEqual([true, false])
  })

  test.each([
    ['client:visible="9px" client:idle', '', '"on":{"visible":"9px","idle":""}'],
    ['client:visible', 'client:load', '"on":{"load":""}'],
    ['client:visible', 'client:none', '>x<'],
    ['client:visible', 'client:none client:load', 'client:none beside another trigger'],
    ['visible', '', 'must be what would be written on its tag'],
    ['client:visible hover', '', "must be what would be written on its tag, such as 'client:visible'"],
    ['client:soon', '', 'unknown trigger client:soon'],
  ])('createRenderer: the default %s, on a tag with "%s"', async (defaultTrigger, written, expected) => {
    const renderer = createRenderer({ 'x-a': Object.assign(() => 'x', { defaultTrigger }) })
    const { html } = await renderer
      .render(`<p><x-a ${written}/></p>`)
      .catch(({ message }) => ({ html: message }))
    expect([html, html.includes('data-island')]).toEqual([
      expect.stringContaining(expected),
      expected.includes('"on"'),
    ])
  })
})

describe('slots are handed on', () => {
  test('to a registered tag', async () => {
    const { html, code } = await built(
      {
        'components/x-outer.jsx': 'export default ({ title }) => <x-inner title={title} list={[1, 2]} />',
        'components/x-inner.jsx': 'export default ({ title, list }) => <h2>{title}{list[0] + list[1]}</h2>',
      },
      '<x-outer><b slot="title">T</b></x-outer>',
    )
    expect([code, html]).toEqual([0, '<h2><b slot="title">T</b>3</h2>'])
  })

  test.each([
    [
      "{ tabs: 'x-tab' }",
      'tabs[at].children',
      '<x-tab label="a">one</x-tab><x-tab label="b"><x-counter client:load/></x-tab>',
    ],
    ["{ tabs: '*' }", 'tabs[at]', 'one<x-counter client:load/>'],
  ])('to an island, when collected as %s', async (collect, shown, content) => {
    const { site, code } = await built(
      {
        'components/x-counter.tsx': COUNTER,
        'components/x-view.jsx': `import { useState } from 'preact/hooks'
          export default function View({ tabs }) {
            const [at, setAt] = useState(0)
            return <div><a onClick={() => setAt(1)}>next</a><section>{${shown}}</section></div>
          }`,
        'components/x-tabs.jsx': `import View from './x-view.jsx'
          export default function Tabs({ tabs }) { return <View tabs={tabs} client:visible /> }
          Tabs.collect = ${collect}`,
      },
      `<x-tabs>${content}</x-tabs>`,
    )
    const [tab, complaints] = await opened(site)
    await shows(tab, 'section').toBe('one')
    await tab.click('a')
    await tab.click('section button')
    await shows(tab, 'section').toBe('n=1')
    expect([code, complaints]).toEqual([0, []])
  })
})

describe('warnings and hints say what to write', () => {
  const BOX = { 'components/x-box.jsx': 'export default ({ children }) => <div>{children}</div>' }
  const HEADER = { 'components/header.tsx': 'export default () => <header>Site</header>' }

  test.each([
    [
      'content',
      HEADER,
      '<header>Mine</header>',
      /1:57: <header> takes no children.*replaces every <header>.*Header\.tsx/,
    ],
    ['an attribute', HEADER, '<header class="a"></header>', /takes no class.*Header\.tsx/],
    [
      'an article',
      { 'components/x-n.tsx': 'export default (_: { n?: 1 }) => 1' },
      '<x-n><p>The rest</p></x-n>',
      /write <x-n><\/x-n>/,
    ],
  ])('for %s', async (_, files, body, warning) => {
    expect(await built(files, body)).toMatchObject({ code: 1, warnings: [expect.stringMatching(warning)] })
  })

  test.each([
    ['emphasis', BOX, '<x-box>\n  **bold**\n</x-box>', /Put a blank line after the start tag/],
    ['a fence', BOX, '<x-box>\nRun:\n```js\na\n```\n</x-box>', /Put a blank line after the start tag/],
  ])('for %s', async (_, files, body, hint) => {
    expect(await built(files, body)).toMatchObject({ code: 0, hints: [expect.stringMatching(hint)] })
  })

  test('and nothing where content is read, or may be shown', async () => {
    const files = {
      'components/x-a.jsx':
        "import { useMeta } from 'competent/component'\nexport default () => useMeta().source.length",
      'components/x-b.tsx':
        'export default ({ children, open }: { children: any; open?: true }) => open && children',
      'components/x-c.jsx': 'export default (props) => props.a',
      'components/x-d.jsx': 'export default () => 1',
    }
    const body = '<x-a>a</x-a><x-b>b</x-b><x-c>c</x-c><x-d> <!-- d --> </x-d>'
    expect(await built(files, body)).toMatchObject({ code: 0, hints: [] })
  })
})

describe('errors name the remedy', () => {
  test('children.filter, once for a whole site', async () => {
    const site = project({
      'components/x-list.jsx': 'export default ({ children }) => children.filter(Boolean)',
      ...Object.fromEntries(
        ['a', 'b', 'c'].map((name) => [`site/${name}.html`, '<x-list><p>a</p></x-list>'.repeat(2)]),
      ),
    })
    const { code, stderr } = await site.cli('build')
    expect([code, stderr.match(/^error.*/gm)]).toEqual([
      1,
      [expect.stringMatching(/collect = \{ children: '\*' \}.*6 times/)],
    ])
  })

  test("a CommonJS package's default export", async () => {
    const { failures } = await built(
      {
        'package.json': '{ "type": "module" }',
        'node_modules/slider/package.json': '{ "name": "slider" }',
        'node_modules/slider/index.js':
          "Object.defineProperty(exports, '__esModule', { value: true })\nexports.default = () => 'slides'",
        'components/x-a.jsx': "import Slider from 'slider'\nexport default () => <Slider />",
      },
      '<x-a />',
    )
    expect(messages(failures)).toEqual([expect.stringMatching(/CommonJS.*all\.default \?\? all/)])
  })

  test('window, with the line that reads it', async () => {
    const { site } = await built(
      {
        'components/x-a.tsx':
          'export default () => {\n  const a: number = 1\n  return a + window.innerWidth\n}',
      },
      '<x-a />',
    )
    expect((await site.cli('build')).stderr).toMatch(/index\.html:1:57.*client:only.*x-a\.tsx:3/s)
  })
})

test('a prop of a mapped type is read as JSON', async () => {
  const { html } = await built(
    {
      'components/x-a.tsx': `interface User { name: string; age: number }
        export default ({ a, b }: { a: Pick<User, 'name'>; b: Partial<User> & { id: number } }) => a.name + (b.id + 1)`,
    },
    `<x-a a='{"name":"Ada"}' b='{"id":1}' />`,
  )
  expect(html).toBe('Ada2')
})

test('a URL that differs in the browser is corrected, though its name looks hashed', async () => {
  const { site } = await built(
    {
      'components/x-a.jsx':
        "export default () => <a href={(typeof window === 'object' ? '/fr' : '/en') + '/how-it-works.html'}>a</a>",
    },
    '<x-a client:load />',
  )
  const [tab] = await opened(site)
  await expect.poll(() => tab.getAttribute('a', 'href')).toBe('/fr/how-it-works.html')
})

test('an afterPage component in a title gives its text', async () => {
  const site = project({
    'components/x-first.jsx': `import { useMeta } from 'competent/component'
      export default function First() { return useMeta().page.headings[0].text }
      First.afterPage = true`,
    'components/x-layout.jsx': `import First from './x-first.jsx'
      export default ({ children }) => <html lang="en"><head><title><First /> | Site</title></head><body>{children}</body></html>`,
    'site/index.html': '<!doctype html><x-layout><h1 id="a">A &amp; B<a href="#a">¶</a></h1></x-layout>',
  })
  await site.build()
  expect(site.read('dist/index.html')).toContain('<title>A &amp; B | Site</title>')
})

test('an async component that is exported by name links what it imports', async () => {
  const { site } = await built(
    {
      'components/x-a.jsx': "async function A() { await import('./a.css'); return 1 }\nexport default A",
      'components/a.css': 'p{top:0}',
    },
    '<x-a />',
  )
  expect(site.read('dist/index.html')).toContain('rel="stylesheet"')
})

test("NODE_ENV is the browser's, and chunks take the names that the user gives", async () => {
  const { site, html, hints } = await built(
    {
      'competent.config.js':
        "export default { vite: { build: { rolldownOptions: { output: { chunkFileNames: 'assets/[hash].js' } } } } }",
      'components/cookie-banner.jsx':
        "import { useState } from 'preact/hooks'\nexport default function A() { const [a, set] = useState(process.env.NODE_ENV); return <p onClick={() => set(a + '!')}>{a}</p> }",
    },
    '<cookie-banner client:load />',
  )
  expect([html, hints, site.list('dist').filter((name) => name.includes('cookie'))]).toEqual([
    expect.stringContaining('>production<'),
    [],
    [],
  ])
  const [tab] = await opened(site)
  await tab.click('p')
  await shows(tab, 'p').toBe('production!')
})
