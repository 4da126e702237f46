import { renameSync } from 'node:fs'
import { createServer as createHttpServer } from 'node:http'
import { pathToFileURL } from 'node:url'
import { describe, expect, onTestFinished, test } from 'vitest'
import competent from '../../dist/plugins/vite.js'
import { closeServer, listen } from '../../src/project/live/listen.js'
import { serve, serveFolder, shows, styleOf, useBrowser, visit } from '../support/browser.js'
import { COUNTER, installed, page, project } from '../support/project.js'

const newPage = useBrowser()
const files = {
  'package.json': '{ "type": "module" }',
  'components/x-counter.tsx': `import styles from './a.module.css'\nimport url from './a.svg'\n${COUNTER.replace('<button', '<button class={styles.a}').replace('n=', '<img src={url} />n=')}`,
  'components/x-other.tsx': COUNTER,
  'components/a.module.css': '.a { top: 1px }',
  'components/a.svg': `<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"><!--${'a'.repeat(9000)}--></svg>`,
  'index.html': page('<x-counter client:load/>'),
  'b/index.html': page('<x-other client:load/>'),
}

async function expectCounts(url, label = 'n=') {
  const tab = await newPage()
  const complaints = await visit(tab, url)
  await tab.click('button')
  await shows(tab, 'button').toBe(`${label}1`)
  if (!url.endsWith('b/')) {
    await styleOf(tab, 'button', 'top').toBe('1px')
    await expect.poll(() => tab.$eval('img', (image) => image.naturalWidth)).toBe(9)
  }
  expect(complaints).toEqual([])
  return tab
}

async function host(name, more, config = {}) {
  const vite = await import(pathToFileURL(`${installed(name)}/dist/node/index.js`))
  const site = project({ ...files, ...more })
  const warnings = []
  const shared = () => ({
    root: site.dir,
    base: '/app/',
    configFile: false,
    logLevel: 'warn',
    customLogger: { ...vite.createLogger('silent'), warn: (message) => warnings.push(message) },
    ...config,
    plugins: [competent(), config.plugins],
  })
  return {
    site,
    warnings,
    served: async () => `${await serveFolder(site.path('dist'), '/app/')}/app/`,
    build: (build) =>
      vite.build({
        ...shared(),
        build: { rollupOptions: { input: ['index.html', 'b/index.html'].map(site.path) }, ...build },
      }),
    async dev(server = { host: '127.0.0.1', port: 0 }) {
      const made = await vite.createServer({ ...shared(), server })
      onTestFinished(() => made.close())
      return server.middlewareMode ? made : (await made.listen()).resolvedUrls.local[0]
    },
  }
}

describe.each(['vite5', 'vite6', 'vite7', 'vite'])('%s', (name) => {
  test('builds, watches, and keeps the island of a page that did not change', async () => {
    const { site, build, warnings } = await host(name)
    const watcher = await build({ watch: {} })
    onTestFinished(() => watcher.close())
    // A further build may be emptying the folder at any time, so the last whole one is served.
    let built = {}
    watcher.on('event', ({ code }) => {
      if (code === 'END') built = site.contents('dist')
    })
    const url = `${await serve((path) => built[path.slice('/app/'.length).replace(/(?<=^|\/)$/, 'index.html')])}/app/`
    /** A watcher may miss a change that comes right after a build. */
    const change = (file, text, word) =>
      expect
        .poll(() => built['b/index.html'].includes(word) || Boolean(site.write({ [file]: text })), {
          interval: 700,
          timeout: 30_000,
        })
        .toBe(true)
    await expect.poll(() => built['index.html']).toBeDefined()
    await expectCounts(url)
    await change('b/index.html', page('<x-other client:load/>Edited'), 'Edited')
    await expectCounts(url)
    await change('components/x-other.tsx', COUNTER.replace('n=', 'm='), 'm=0')
    await expectCounts(`${url}b/`, 'm=')
    await expectCounts(url)
    expect(warnings).toEqual([])
  })

  test('serves, and follows an edit', async () => {
    const { site, dev } = await host(name)
    const tab = await expectCounts(await dev())
    site.write({ 'components/x-counter.tsx': files['components/x-counter.tsx'].replace('n=', 'm=') })
    await shows(tab, 'button').toBe(name === 'vite' ? 'm=1' : 'm=0')
  })

  test('keeps overlapping requests for one page apart', async () => {
    const sockets = createHttpServer()
    await listen(sockets, 0)
    onTestFinished(() => closeServer(sockets))
    const server = await (await host(name)).dev({ middlewareMode: true, hmr: { server: sockets } })
    const bodies = ['<x-counter client:load/>', 'plain', '<x-other client:load/>']
    const pages = await Promise.all(
      bodies.map((body) => server.transformIndexHtml('/index.html', page(body))),
    )
    expect(pages.map((html) => [/loader/.test(html), /stylesheet/.test(html)])).toEqual([
      [true, true],
      [false, false],
      [true, false],
    ])
  })
})

test('an island keeps its state when an editor saves it through a temporary file', async () => {
  const servers = []
  const plugins = { name: 'servers', configureServer: (server) => void servers.push(server) }
  const { site, dev } = await host('vite', {}, { plugins })
  const tab = await expectCounts(`${await dev()}b/`)
  await tab.evaluate('window.stays = true; onbeforeunload = () => { stays = false }')
  // The file is renamed only once Vite has seen it.
  servers[0].watcher.once('add', (path) => renameSync(path, site.path('components/x-other.tsx')))
  site.write({ 'components/a.tmp': COUNTER.replace('n=', 'm=') })
  await shows(tab, 'button').toBe('m=1')
  expect(await tab.evaluate('window.stays')).toBe(true)
})

test('a URL that Vite rewrites in the markup but not in the props gets a warning', async () => {
  const { build, warnings } = await host('vite', {
    'components/x-pic.jsx': 'export default ({ src }) => <img src={src} />',
    'public/pic.png': '',
    'index.html': page('<x-pic src="/pic.png" client:load/><x-pic src="/app/other.png" client:load/>'),
  })
  await build()
  expect(warnings).toEqual([
    expect.stringContaining('The URL "/pic.png" was rewritten in the markup of <x-pic>'),
  ])
})

test.each(['build', 'dev'])(
  "under Vite 8's %s, a page's script and an island share a signal, aliases and plugins",
  async (command) => {
    const word = {
      name: 'word',
      resolveId: (id) => (id === 'virtual:word' ? '\0word' : null),
      load: (id) => (id === '\0word' ? "export default 'word'" : null),
    }
    const { site, build, served, dev } = await host(
      'vite',
      {
        'lib/store.js': "import { signal } from '@preact/signals'\nexport const count = signal(0)",
        'main.js':
          "import { count } from './lib/store.js'\ndocument.querySelector('h1').onclick = () => count.value++",
        'components/x-shared.jsx':
          "import { count } from '~/store.js'\nimport word from 'virtual:word'\nexport default () => <p>{word}{count.value}</p>",
        'index.html': page(
          '<h1>add</h1><x-shared client:load/><script type="module" src="/main.js"></script>',
        ),
      },
      { plugins: [word], resolve: { alias: { '~': '/lib' } } },
    )
    site.link('@preact/signals')
    const tab = await newPage()
    const complaints = await visit(tab, command === 'dev' ? await dev() : await build().then(served))
    await tab.click('h1')
    await shows(tab, 'p').toBe('word1')
    // The click may come before the island wakes.
    expect(complaints.filter((text) => !text.includes('changed as it was hydrated'))).toEqual([])
  },
)

test.each(['build', 'dev'])("under %s, components get the host's settings", async (command) => {
  const { build, served, dev } = await host(
    'vite',
    {
      'components/x-a.jsx': `import url from './a.glb'\nimport pick from '../lib/pick'
        export default () => <a href={url}>{pick}</a>`,
      'components/a.glb': '\0 {'.repeat(3000),
      'lib/pick.own': "export default 'picked'",
      'index.html': page('<x-a client:load/>'),
    },
    {
      assetsInclude: ['**/*.glb'],
      plugins: [{ name: 'own', config: () => ({ resolve: { extensions: ['.own', '.js'] } }) }],
    },
  )
  const tab = await newPage()
  await tab.goto(command === 'dev' ? await dev() : await build().then(served))
  await tab.waitForSelector('[data-island-awake]')
  expect(
    await tab.$eval('a', async ({ href, text }) => [text, (await (await fetch(href)).text()).length]),
  ).toEqual(['picked', 9000])
})

test("build --watch builds again for a new file that matches a component's glob", async () => {
  const { site, build } = await host('vite', {
    'components/x-list.jsx':
      "export default () => Object.keys(import.meta.glob('../notes/*.txt', { query: '?raw' })).join()",
    'notes/a.txt': '',
    'b/index.html': page('<x-list />'),
  })
  const watcher = await build({ watch: {} })
  onTestFinished(() => watcher.close())
  await expect.poll(() => site.read('dist/b/index.html')).toContain('a.txt')
  // A watcher may miss a change that comes right after a build.
  const addFile = () => site.write({ 'notes/b.txt': '' }) ?? site.read('dist/b/index.html')
  await expect.poll(addFile, { interval: 700 }).toContain('b.txt')
})
