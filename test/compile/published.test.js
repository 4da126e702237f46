import fc from 'fast-check'
import { build, createServer } from 'vite'
import { describe, expect, onTestFinished, test } from 'vitest'
import competent from '../../dist/plugins/vite.js'
import { check } from '../fuzz/canaries.js'
import { serveFolder, shows, styleOf, useBrowser, visit } from '../support/browser.js'
import { component, declarations, decodedFully, fails, KINDS } from '../support/canaries.js'
import { COUNTER, installed, page, project, run } from '../support/project.js'

const newPage = useBrowser()
const bytesIn = (site, folder) => decodedFully(Object.values(site.contents(folder)).join('\n'))

/** Each builds a project into `dist`, and gives what it printed. `vite` is Vite's option `build`. */
const BUILDS = {
  async build(site, vite) {
    site.write({ 'competent.config.js': `export default ${JSON.stringify({ vite: { build: vite } })}` })
    return site.cli('build')
  },
  async bundle(site, vite) {
    const islands = [...new Set(site.read('site/index.html').match(/x-\w+/g))]
    site.write({
      'competent.config.js': `export default ${JSON.stringify({ islands, vite: { build: vite } })}`,
    })
    return { ...(await site.cli('bundle')), folder: 'dist/public' }
  },
  async 'bundle --browser'(site, vite) {
    const islands = [...new Set(site.read('site/index.html').match(/x-\w+/g))]
    site.write({
      'competent.config.js': `export default ${JSON.stringify({ islands, vite: { build: vite } })}`,
      'dist/index.html': `${site.read('site/index.html')}<script type="module" src="browser/elements.js"></script>`,
    })
    return site.cli('bundle --browser')
  },
  async 'the Vite plugin'(site, vite) {
    site.write({
      'index.html': site.read('site/index.html'),
      'vite.config.mjs': `import competent from 'competent/vite'
        export default { plugins: [competent()], build: ${JSON.stringify(vite)} }`,
    })
    return run(process.execPath, [`${installed('vite')}/bin/vite.js`, 'build'], {
      cwd: site.link('competent').dir,
    })
  },
  async 'the Eleventy plugin'(site, vite) {
    site.write({
      'eleventy.config.mjs': `import competent from 'competent/eleventy'
        export default (eleventy) => { eleventy.addPlugin(competent, ${JSON.stringify({ vite: { build: vite } })}) }`,
    })
    const command = [`${installed('@11ty/eleventy')}/cmd.cjs`, '--input=site', '--output=dist']
    return run(process.execPath, command, { cwd: site.link('competent').dir })
  },
}

describe('what only serverRender uses', () => {
  test('is taken out of generated components, which render as they did', async () => {
    await expect(fc.assert(fc.asyncProperty(declarations, check), { seed: 18, numRuns: 150 })).resolves.toBe()
  })

  const generated = fc.sample(declarations, { seed: 18, numRuns: 30 }).map((list, index) =>
    component(
      `c${index}`,
      list.filter((each) => !fails(each)),
    ),
  )
  const files = Object.fromEntries([
    ...generated
      .flatMap(({ source, files }, index) => Object.entries({ ...files, [`x-c${index}.tsx`]: source }))
      .map(([name, text]) => [`components/${name}`, text]),
    [
      'site/index.html',
      page(generated.map((_, index) => `<x-c${index} client:load></x-c${index}>`).join('')),
    ],
  ])

  function expectNoLeak(published) {
    const found = new Set(published.match(/SECRET_\w+/g))
    // A constant of `preact/debug`.
    found.delete('SECRET_DO_NOT_PASS_THIS_OR_YOU_WILL_BE_FIRED')
    expect([...found]).toEqual([])
    expect(new Set(published.match(/PUBLIC_c\w+?_\d+_/g))).toEqual(
      new Set(generated.flatMap(({ text }) => text.match(/PUBLIC_c\w+?_\d+_/g) ?? [])),
    )
  }

  async function expectAwake(tab) {
    const texts = () =>
      tab
        .locator('div:not(div div)')
        .allTextContents()
        .catch(() => [])
    await expect.poll(texts).toEqual(generated.map(({ text }) => text))
  }

  describe.each(Object.keys(BUILDS))('under %s', (name) => {
    test.each([false, name === 'bundle' ? 'inline' : true])(
      'is in no byte, with sourcemap %s',
      async (sourcemap) => {
        const site = project(files)
        const { code, folder = 'dist' } = await BUILDS[name](site, { sourcemap })
        expect(code).toBe(0)
        const published = bytesIn(site, folder)
        expectNoLeak(published)
        expect(published.includes('sourcesContent')).toBe(Boolean(sourcemap))
        if (name === 'bundle' || sourcemap) return
        const tab = await newPage()
        await tab.goto(await serveFolder(site.path('dist')))
        await expectAwake(tab)
      },
    )

    test('fails the build if it cannot be taken out, whatever its kind', async () => {
      const lists = Object.keys(KINDS).map((kind) => [{ kind, name: 'query', side: 'server' }])
      const failing = lists.filter(([each]) => fails(each)).map((list, index) => component(`c${index}`, list))
      const site = project({
        ...Object.fromEntries(failing.map(({ source }, index) => [`components/x-c${index}.tsx`, source])),
        'site/index.html': page(
          failing.map((_, index) => `<x-c${index} client:load></x-c${index}>`).join(''),
        ),
        'dist/public/.keep': '',
      })
      const { code, stderr, folder = 'dist' } = await BUILDS[name](site, { sourcemap: true })
      expect(code).toBe(1)
      expect(stderr).toMatch(/x-c\d+\.tsx:\d+:\d+: Only the server/)
      expect(bytesIn(site, folder) + stderr).not.toContain('SECRET')
    })
  })

  test.each(
    Object.entries({
      dev: async (site) => (await site.dev()).url,
      async "the Vite plugin's dev server"(site) {
        site.write({ 'index.html': site.read('site/index.html') })
        const server = await createServer({
          root: site.dir,
          configFile: false,
          logLevel: 'silent',
          plugins: [competent()],
          server: { host: '127.0.0.1', port: 0 },
        })
        onTestFinished(() => server.close())
        return (await server.listen()).resolvedUrls.local[0]
      },
    }),
  )('is in no response of %s', async (_, start) => {
    const tab = await newPage()
    const bodies = []
    tab.on('response', (response) => bodies.push(response.text().catch(() => '')))
    await tab.goto(await start(project(files)))
    await expectAwake(tab)
    expectNoLeak(decodedFully((await Promise.all(bodies)).join()))
  })
})

describe('a *.server.* file', () => {
  const SECRET = "export default 'SECRET'"
  const around = {
    'lib/k.server.js': SECRET,
    'lib/k.server.json': '"SECRET"',
    'lib/k.server.svg': '<svg>SECRET</svg>',
    'lib/k.server.css': '.SECRET { top: 0 }',
    'lib/_k.server.vars.scss': '$a: SECRET;',
    'components/_helper.js': "export { default } from '../lib/k.server.js'",
    'components/_w.js': "import k from './_helper.js'\npostMessage(k)",
    'components/_outer.js': "new Worker(new URL('./_w.js', import.meta.url), { type: 'module' })",
    'components/imports.css': "@import '../lib/k.server.css';",
    'components/url.css': "p { background: url('../lib/k.server.svg') }",
    'components/uses.scss': "@use '../lib/k.server.vars' as k;\np { a: k.$a }",
  }
  const imports = (path) =>
    `import * as k from '${path}'\nexport default () => <p>{String(k.default).length}</p>`
  const calls = (code) => `export default () => <p onClick={() => console.log(${code})} />`
  const WORKER = 'components/x-a.jsx → components/_w.js → components/_helper.js → lib/k.server.js'
  const ROADS = [
    ['a worker', imports('./_w.js?worker'), WORKER],
    ['an inline worker', imports('./_w.js?worker&inline'), WORKER],
    [
      'a worker by its URL',
      calls("new Worker(new URL('./_w.js', import.meta.url), { type: 'module' })"),
      WORKER,
    ],
    [
      'a worker in a worker',
      imports('./_outer.js?sharedworker'),
      WORKER.replace('→', '→ components/_outer.js →'),
    ],
    ['new URL', calls("new URL('../lib/k.server.js', import.meta.url)")],
    ['new URL, inlined', calls("new URL('../lib/k.server.svg?inline', import.meta.url)")],
    ['new URL with a variable', calls('new URL(`../lib/k.\x24{name}.json`, import.meta.url)')],
    ['a glob', calls("import.meta.glob('../lib/*.js', { query: '?raw' })")],
    ['?raw', imports('../lib/k.server.js?raw')],
    ['JSON', imports('../lib/k.server.json')],
    ['a lazy stylesheet', calls("import('./imports.css')")],
  ]
  /** The ways of importing that publish a file even if the component is no island. */
  const STATIC_ROADS = [
    ["a worker's URL", imports('./_w.js?worker&url'), WORKER],
    ['?url', imports('../lib/k.server.js?url')],
    ['an image', imports('../lib/k.server.svg')],
    ...['../lib/k.server.css', './imports.css', './url.css', './uses.scss'].map((path) => [
      path,
      `import '${path}'\n${calls('')}`,
    ]),
  ]
  const siteWith = (source, trigger = 'client:load') =>
    project({
      ...around,
      'components/x-a.jsx': source,
      'site/index.html': page(`<x-a ${trigger}></x-a>`),
    }).link('sass')
  const refusal = (chain) => expect.stringMatching(chain ?? /components\/x-a\.jsx → .*lib\/_?k\.server/)

  test.each([...ROADS, ...STATIC_ROADS])(
    'fails the build, with the chain, if reached by %s',
    async (...road) => {
      const site = siteWith(road[1], ROADS.some(([name]) => name === road[0]) ? 'client:load' : '')
      site.write({ 'dist/.keep': '' })
      expect((await site.build()).failures).toMatchObject([{ message: refusal(road[2]) }])
      expect(bytesIn(site, 'dist')).not.toContain('SECRET')
    },
  )

  test.each([ROADS[0], ROADS[2], ROADS[5]])(
    'fails a build of the Vite plugin, if reached by %s',
    async (_, source, chain) => {
      const site = siteWith(source)
      expect(await BUILDS['the Vite plugin'](site, {})).toMatchObject({ code: 1, stderr: refusal(chain) })
    },
  )

  test.each([ROADS[4], ROADS[5], ROADS[9]])(
    'is in no response of dev, if reached by %s',
    async (_, source) => {
      const { url } = await siteWith(source).dev()
      const html = await (await fetch(url)).text()
      const paths = ['components/x-a.jsx', ...Object.keys(around).filter((name) => name.includes('.server.'))]
      const bodies = [html]
      for (const path of paths)
        for (const query of ['', '?import', '?raw', '?inline'])
          for (const accept of ['*/*', 'text/html'])
            bodies.push(
              await (await fetch(`${url}__competent/${path}${query}`, { headers: { accept } })).text(),
            )
      expect(bodies.filter((body) => decodedFully(body).includes('SECRET'))).toEqual([])
    },
  )

  test("may be read by a static component, and by a host's own script", async () => {
    const site = siteWith(imports('../lib/k.server.svg?raw'), '')
    expect(await site.build()).toMatchObject({ failures: [], warnings: [] })
    expect(site.contents('dist')).toEqual({ 'index.html': page('<p>17</p>') })
    site.write({ 'index.html': page('<script type="module" src="/lib/k.server.js"></script>') })
    await build({ root: site.dir, configFile: false, logLevel: 'silent', plugins: [competent()] })
  })

  test('among the pages is withheld, unless it is included', async () => {
    const site = project({
      'components/x-a.jsx': calls(''),
      'lib/db.server.ts': 'a',
      'lib/B.SERVER.json': 'b',
      'http.server.html': 'c',
      'index.html': '',
    })
    expect((await site.build('.')).warnings).toMatchObject([
      { message: expect.stringContaining('lib/db.server.ts') },
    ])
    expect(site.list('dist')).toEqual(['index.html'])
    await site.build('. --include lib/db.server.ts')
    expect(site.list('dist')).toEqual(['index.html', 'lib/db.server.ts'])
  })
})

describe('an asset', () => {
  const large = (text) => text.padEnd(5000)
  const files = {
    'components/x-a.jsx': `import Worker from './_worker.js?worker'
      import { shown } from './_files.js'
      import './a.css'
      export default () => <a href={shown} onClick={() => new Worker()} />`,
    'components/_files.js':
      "export { default as shown } from './shown.pdf'\nexport { default as shaken } from './shaken.pdf'",
    'components/x-unused.jsx':
      "import url from './unused.pdf'\nimport './unused.css'\nexport default () => <a href={url} />",
    'components/_worker.js': '// A private remark.\npostMessage(1)',
    'components/a.css': 'a { background: url(back.png) }',
    'components/unused.css': 'a { background: url(unused.png) }',
    ...Object.fromEntries(
      ['shown.pdf', 'shaken.pdf', 'unused.pdf', 'back.png', 'unused.png'].map((name) => [
        `components/${name}`,
        large(name),
      ]),
    ),
    'site/index.html': page('<x-a client:load></x-a>'),
  }
  const assetsIn = (site, folder = 'dist') =>
    site
      .list(folder)
      .filter((name) => /worker|\.(?!js$|html$)\w+$/.test(name))
      .map((name) => name.replace(/^.*\/_?|-[\w-]{8}(?=\.)/g, ''))
      .sort()
  const NAMED = ['a.css', 'back.png', 'shown.pdf', 'worker.js']

  test.each(Object.keys(BUILDS))('is written by %s only if something names it', async (name) => {
    const site = project(files)
    const { code, folder } = await BUILDS[name](site, {})
    // A custom element's CSS is in its script.
    const named = name === 'bundle --browser' ? NAMED.slice(1) : NAMED
    const imported = name === 'bundle' ? ['shaken.pdf', 'unused.css', 'unused.pdf', 'unused.png'] : []
    expect([
      code,
      assetsIn(site, folder).filter((each) => each !== 'shaken.pdf' || !imported.length),
    ]).toEqual([0, [...named, ...imported.slice(1)].sort()])
    expect(bytesIn(site, folder ?? 'dist')).not.toContain('remark')
  })

  test('comes and goes with the pages that name it, also when they are skipped', async () => {
    const site = project({ ...files, 'site/b.html': '<x-unused />' })
    await site.build('--incremental')
    expect(await site.build('--incremental')).toMatchObject({ skipped: 2 })
    expect(assetsIn(site)).toEqual([...NAMED, 'unused.css', 'unused.pdf', 'unused.png'].sort())
    site.write({ 'site/b.html': '' })
    await site.build('--incremental')
    expect(assetsIn(site)).toEqual(NAMED)
  })

  test("that is a worker's URL in a static component has no map", async () => {
    const site = project({
      ...files,
      'components/x-a.jsx':
        "import url from './_worker.js?worker&url'\nexport default () => <a href={url} />",
      'site/index.html': '<x-a />',
    })
    await site.build()
    expect(site.read(`dist${/href="(.*?)"/.exec(site.read('dist/index.html'))[1]}`).trim()).toBe(
      'postMessage(1);',
    )
  })

  test.each([true, 'inline'])(
    'is replaced when only its map changes, with sourcemap %s',
    async (sourcemap) => {
      const site = project({
        'components/x-a.tsx': `// old remark\n${COUNTER}`,
        'site/index.html': page('<x-a client:load />'),
      })
      await BUILDS.build(site, { sourcemap })
      site.write({ 'components/x-a.tsx': `// new remark\n${COUNTER}` })
      await site.build()
      expect(bytesIn(site, 'dist').match(/\w+ remark/g)).toEqual(['new remark'])
    },
  )
})

test.each(['build', 'dev', 'the Vite plugin'])(
  'under %s, import() of a stylesheet applies it when it runs',
  async (name) => {
    const site = project({
      'components/x-a.jsx': `import { lazy, Suspense } from 'preact/compat'
      const themes = import.meta.glob('./themes/*.css')
      const Part = lazy(() => import('./_part.jsx'))
      export default () => <p>
        <button id="dark" onClick={() => import('./dark.css')} />
        <button id="theme" onClick={themes['./themes/a.css']} />
        <Suspense><Part /></Suspense>
      </p>`,
      'components/_part.jsx': "import './part.css'\nexport default () => <i>part</i>",
      'components/x-b.jsx': "import './dark.css'\nexport default () => <p />",
      'components/x-c.jsx': "export default async () => { await import('./server.css'); return <u /> }",
      'components/part.css': 'i { top: 4px }',
      'components/server.css': 'u { top: 5px }',
      'components/dark.css': 'p { top: 1px }',
      'components/themes/a.css': 'p { left: 2px }',
      'components/themes/b.css': 'p { left: 3px }',
      'site/index.html': page('<x-a client:interaction></x-a><x-c></x-c>'),
    })
    if (name !== 'dev') expect(await BUILDS[name](site, {})).toMatchObject({ code: 0, stderr: '' })
    const tab = await newPage()
    const complaints = await visit(
      tab,
      name === 'dev' ? (await site.dev()).url : await serveFolder(site.path('dist')),
    )
    await shows(tab, 'i').toBe('part')
    for (const [selector, property, value] of [
      ['i', 'top', '4px'],
      ['u', 'top', '5px'],
      ['p', 'top', 'auto'],
      ['p', 'left', 'auto'],
    ])
      await styleOf(tab, selector, property).toBe(value)
    await tab.click('#dark')
    await styleOf(tab, 'p', 'top').toBe('1px')
    await tab.click('#theme')
    await styleOf(tab, 'p', 'left').toBe('2px')
    expect(complaints).toEqual([])
  },
)

describe('a barrel', () => {
  const UI = {
    'ui/counter.tsx': COUNTER,
    'ui/parts/index.js': "export { default as MyCounter } from '../counter'",
    'ui/account.jsx': `class Client { constructor(options) { globalThis.made = options } }
      const client = new Client({ token: 'SECRET' })
      export const MyAccount = () => typeof client`,
    'site/index.html': page('<my-counter client:load /><my-account />'),
  }
  const BARREL = "export * from './parts/index.js'\nexport { MyAccount } from './account.jsx'"

  test('that is listed brings only the module of an island into the browser', async () => {
    const site = project({ ...UI, 'ui/index.js': BARREL })
    expect(await site.build('--components ui/index.js')).toMatchObject({
      failures: [],
      hints: [],
      islands: 1,
    })
    expect(bytesIn(site, 'dist')).not.toContain('SECRET')
  })

  test.each([
    [
      'has code of its own',
      { 'ui/index.js': `${BARREL}\nglobalThis.ready = true` },
      '--components ui/index.js',
    ],
    [
      'an island imports',
      { 'ui/index.js': BARREL, 'components/my-counter.js': "export { MyCounter as default } from '../ui'" },
      '',
    ],
  ])('that %s gets a hint which names the other module', async (_, files, flags) => {
    const { hints, warnings } = await project({ ...UI, ...files }).build(flags)
    expect([warnings, hints.map(({ message }) => message)]).toEqual([
      [],
      [
        expect.stringMatching(
          /^ui.index.js:2:\d+: ui.account.jsx goes to the browser, though no island uses/,
        ),
      ],
    ])
  })
})

describe('a folder named *.server', () => {
  const DB = { 'db.server/index.js': "export const key = 'SECRET'" }

  test.each(Object.keys(BUILDS))('fails %s if an island imports it', async (name) => {
    const site = project({
      ...DB,
      'components/x-a.jsx':
        "import { key } from '../db.server'\nexport default () => <p onClick={() => alert(key)} />",
      'site/index.html': page('<x-a client:load></x-a>'),
    })
    const { code, stderr } = await BUILDS[name](site, {})
    expect([code, stderr]).toEqual([
      1,
      expect.stringMatching(/folder db.server\/ would reach the browser.*db.server.index.js/),
    ])
  })

  test('is no secret if it holds the project or the components', async () => {
    const site = project({
      'App.Server/components/x-a.tsx': COUNTER,
      'site/index.html': page('<x-a client:load />'),
    })
    expect(await site.build('--components App.Server/components')).toMatchObject({ failures: [], islands: 1 })
  })
})
