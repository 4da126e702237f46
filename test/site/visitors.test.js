// What a visitor meets on a built site: its styles, an early click, and a deploy behind an open tab.
import { readFileSync } from 'node:fs'
import { describe, expect, test } from 'vitest'
import { createMiddleware } from '../../dist/server/index.js'
import { serve, serveFolder, shows, useBrowser } from '../support/browser.js'
import { deferred } from '../support/helpers.js'
import { COUNTER, page, project } from '../support/project.js'
import { listen } from '../support/servers.js'

const newPage = useBrowser()
const LIBRARIES = {
  htmx: readFileSync('test/node_modules/htmx.org/dist/htmx.js'),
  turbo: readFileSync('test/node_modules/@hotwired/turbo/dist/turbo.es2017-umd.js'),
}
const withHead = (head, body) =>
  `<!doctype html><html><head>${head}</head><body hx-boost="true">${body}</body></html>`
const styled = (name, ...sheets) =>
  `${sheets.map((sheet) => `import './${sheet}'\n`).join('')}export default () => <p id="${name}">${name}</p>`

async function built(files, args) {
  const site = project(files).link('@preact/signals')
  expect(await site.build(args)).toMatchObject({ failures: [], warnings: [] })
  return site
}

async function open(url) {
  const tab = await newPage()
  await tab.goto(url, { waitUntil: 'commit' })
  return tab
}

const until = (tab, expression) => expect.poll(() => tab.evaluate(expression).catch(() => 'loading'))
const style = (id, name) => `getComputedStyle(document.getElementById('${id}')).${name}`
const awake = (tab, count) =>
  until(tab, 'document.querySelectorAll("[data-island-awake]").length').toBe(count)
const fileOf = (site, path) => site.contents('dist')[path.slice(1).replace(/^$/, 'index.html')]

describe('styles', () => {
  test('two files that have one rule each apply it', async () => {
    const site = await built({
      'components/x-a.jsx': styled('a', 'a.css'),
      'components/x-b.jsx': styled('b', 'b.css'),
      'components/a.css': "@import './v.css';\np { color: blue }",
      'components/b.css': "@import './t.css';",
      'components/v.css': 'p { color: red }',
      'components/t.css': 'p { color: red }',
      'site/index.html': page('<x-a /><x-b />'),
    })
    await until(await open(await serveFolder(site.path('dist'))), style('a', 'color')).toBe('rgb(255, 0, 0)')
  })

  test("light-dark() follows the page's scheme, and a standard property outlives its prefixed twin", async () => {
    const site = await built({
      'components/x-a.jsx': styled('a', 'a.css'),
      'components/a.css':
        'p { color: light-dark(red, blue); backdrop-filter: blur(1px); -webkit-backdrop-filter: blur(1px) }',
      'site/index.html': withHead('<style>:root { color-scheme: dark }</style>', '<x-a />'),
    })
    const tab = await open(await serveFolder(site.path('dist')))
    await until(tab, `[${style('a', 'color')}, ${style('a', 'backdropFilter')}]`).toEqual([
      'rgb(0, 0, 255)',
      'blur(1px)',
    ])
  })

  const SHEETS = {
    'components/x-a.jsx': styled('a', 'one.css', 'two.css'),
    'components/x-b.jsx': styled('b', 'three.css'),
    'components/x-unused.jsx': styled('unused', 'unused.css'),
    'components/one.css': 'p { color: red; background: image-set("./dot.svg?no-inline" 1x) }',
    'components/two.css':
      '#a::after { content: "→ </style> ./a $&" } p { mask-image: url(./dot.svg?no-inline) }',
    'components/three.css': 'p { color: blue }',
    'components/unused.css': 'p { color: lime !important }',
    'components/dot.svg': '<svg xmlns="http://www.w3.org/2000/svg"/>',
    'site/a/index.html': page('<x-b /><x-a />'),
    'site/part.html': '<x-b />',
  }
  const sheetsOf = (site) => site.list('dist').filter((name) => name.endsWith('.css'))

  test('that the same components need are one file, and under everyPage all that are used', async () => {
    expect(sheetsOf(await built(SHEETS))).toHaveLength(2)
    const site = await built(SHEETS, '--every-page')
    expect(sheetsOf(site)).toHaveLength(1)
    expect(site.read('dist/part.html')).toContain(sheetsOf(site)[0])
    await until(await open(`${await serveFolder(site.path('dist'))}/a/`), style('a', 'color')).toBe(
      'rgb(0, 0, 255)',
    )
  })

  test.each(['--base /docs/', '--base ./', '--base ./ --every-page'])(
    'look the same in the page as linked, with %s',
    async (args) => {
      const seen = []
      for (const inline of ['', '--inline-styles']) {
        const site = await built(SHEETS, `${args} ${inline}`)
        const origin = await serveFolder(site.path('dist'), '/docs/')
        const tab = await open(`${origin}/docs/a/`)
        await until(tab, 'document.readyState + document.title').toBe('completet')
        expect(await tab.evaluate('document.querySelector("link") === null')).toBe(Boolean(inline))
        const names = ['color', 'backgroundImage', 'maskImage'].map((name) => style('a', name))
        const values = await tab.evaluate(`[${names}, getComputedStyle(a, '::after').content].join()`)
        seen.push(values.replaceAll(origin, ''))
      }
      expect(seen).toEqual([expect.stringMatching(/"\/docs\/_competent\/dot-.*→ <\/style> \.\/a/), seen[0]])
    },
  )

  test("beyond 32 KB the largest stay linked, in order, and a server's get the nonce", async () => {
    const sized = (kilobytes) => `p::before { content: "${'a'.repeat(kilobytes * 1024)}" }`
    const files = Object.entries({ a: 15, b: 20, c: 10 }).flatMap(([name, size]) => [
      [`components/x-${name}.jsx`, styled(name, `${name}.css`)],
      [`components/${name}.css`, sized(size)],
    ])
    const pages = await createMiddleware({
      components: project(Object.fromEntries(files)).path('components'),
      inlineStyles: true,
    })
    const headers = { 'content-type': 'text/html', 'content-security-policy': "style-src 'nonce-n1'" }
    const response = await pages.fetch(
      new Request('http://localhost/'),
      () => new Response(page('<x-a/><x-b/><x-c/>'), { headers }),
    )
    expect((await response.text()).match(/<(?:style|link)(?=[^>]* nonce="n1")/g)).toEqual([
      '<style',
      '<link',
      '<style',
    ])
  })
})

describe('a click', () => {
  test("on a link in an island that is loading reaches the page's listener in time, and once", async () => {
    const site = await built({
      'components/x-fold.jsx':
        'export default ({ children }) => <div onClick={() => { window.told = (window.told ?? 0) + 1 }}>{children}</div>',
      'site/index.html': page(
        '<x-fold client:interaction><a href="/x" onclick="window.asked = (window.asked ?? 0) + 1; return false">go</a></x-fold>',
      ),
    })
    const gate = deferred()
    const tab = await open(
      await serve(async (path) => {
        if (path.includes('x-fold')) await gate.promise
        return fileOf(site, path)
      }),
    )
    await until(tab, 'document.readyState + document.title').toBe('completet')
    await tab.click('a')
    await until(tab, '[location.pathname, window.asked]').toEqual(['/', 1])
    gate.resolve()
    await until(tab, '[location.pathname, window.asked, window.told]').toEqual(['/', 1, 1])
  })

  test('counts while a deferred script of the page is still on its way', async () => {
    const body = `<p>${'Words to read. '.repeat(100)}</p><x-counter client:load />`
    const site = await built({
      'components/x-counter.tsx': COUNTER,
      'site/index.html': withHead('<script defer src="/slow.js"></script>', body),
    })
    const [shown, slow] = [deferred(), deferred()]
    const origin = await serve(async (path) => {
      // As over a network. WebKit holds back an async script that arrives before any content.
      if (path.includes('loader')) await shown.promise
      return path === '/slow.js' ? slow.promise.then(() => '') : fileOf(site, path)
    })
    const tab = await open(origin)
    const button = 'document.querySelector("button")'
    await until(tab, `${button}.offsetWidth > 0`).toBe(true)
    shown.resolve()
    await until(tab, `Boolean(${button}.__island)`).toBe(true)
    await tab.click('button')
    slow.resolve()
    await shows(tab, 'button').toBe('n=1')
  })
})

describe('after a deploy', () => {
  const price = (prop) => `import { useEffect, useState } from 'preact/hooks'
    export default function Price({ ${prop} }) {
      const [unit, setUnit] = useState('')
      useEffect(() => setUnit('EUR'), [])
      return <output>{unit + ' ' + ${prop}}</output>
    }`
  const release = (library, prop, more) =>
    built(
      {
        'components/x-price.jsx': price(prop),
        'components/x-counter.tsx': COUNTER,
        'site/index.html': withHead(
          `<script src="/${library}.js"></script>`,
          `<x-price ${prop}="1" client:load /><a href="/next.html">next</a>`,
        ),
        'site/next.html': withHead(
          `<script src="/${library}.js"></script>`,
          `<x-price ${prop}="2" client:load />${more}`,
        ),
        [`site/${library}.js`]: LIBRARIES[library],
      },
      '--every-page',
    )

  test.each(['turbo', 'htmx'])('an open tab under %s runs the new code on new markup', async (library) => {
    let [site, next] = await Promise.all([
      release(library, 'amount', ''),
      release(library, 'cents', '<x-counter client:load />'),
    ])
    const tab = await open(await serve((path) => fileOf(site, path)))
    await shows(tab, 'output').toBe('EUR 1')
    await tab.evaluate('window.isSameTab = true')
    site = next
    await tab.click('a')
    await shows(tab, 'output').toBe('EUR 2')
    await tab.click('button')
    await shows(tab, 'button').toBe('n=1')
    expect(await tab.evaluate('window.isSameTab')).toBe(true)
  })

  test('markup whose own script is gone is woken by the one that is there', async () => {
    const site = await release('htmx', 'amount', '')
    const old = site.read('dist/index.html').replace(/"by":"\w{8}"/, '"by":"00000000"')
    expect(old).toContain('00000000')
    await shows(await open(await serve((path) => (path === '/' ? old : fileOf(site, path)))), 'output').toBe(
      'EUR 1',
    )
  })
})

describe("a signal's identity ends with its response", () => {
  async function openShop(head, body) {
    const site = project({
      'components/islands/x-add.jsx':
        'export default ({ n, name }) => <button type="button" class={name} onClick={() => n.value++}>{n}</button>',
      'components/x-pair.jsx': `import { signal } from '@preact/signals'
        import Add from './islands/x-add.jsx'
        export default ({ start, name }) => {
          const n = signal(Number(start))
          return <><Add n={n} name={name} client:load /><Add n={n} name={name + '2'} client:load /></>
        }`,
    }).link('@preact/signals')
    const pages = await createMiddleware({ components: site.path('components') })
    const origin = await listen((request, response) => {
      if (request.url === '/turbo.js') return response.end(LIBRARIES.turbo)
      const answer = () => withHead(`${head}<script src="/turbo.js"></script>`, body(request.url))
      pages.node(request, response, () =>
        request.url.endsWith('.ico')
          ? response.end()
          : response.setHeader('content-type', 'text/html').end(answer()),
      )
    })
    return open(`${origin}/?id=1`)
  }
  const buttons = (tab) =>
    until(tab, '[...document.querySelectorAll("button")].map((each) => each.textContent).join()')

  test('so a morph brings its own value', async () => {
    let start = 1
    const tab = await openShop(
      '<meta name="turbo-refresh-method" content="morph">',
      () => `<x-pair name="a" start="${start}" />`,
    )
    await awake(tab, 2)
    start = 11
    await tab.evaluate('Turbo.visit(location.href, { action: "replace" })')
    await buttons(tab).toBe('11,11')
    await awake(tab, 2)
    await tab.click('.a')
    await buttons(tab).toBe('12,12')
  })

  test('and a permanent island shares nothing with the next page', async () => {
    const kept = (content) => `<div id="kept" data-turbo-permanent>${content}</div>`
    const tab = await openShop('', (url) =>
      url.endsWith('1') ? kept('<x-pair name="a" start="1" />') : `${kept('')}<x-pair name="b" start="50" />`,
    )
    await awake(tab, 2)
    await tab.evaluate('Turbo.visit("/?id=2")')
    await awake(tab, 4)
    await tab.click('.b')
    await buttons(tab).toBe('1,1,51,51')
  })
})
