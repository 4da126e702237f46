import { rmSync } from 'node:fs'
import { gzipSync } from 'node:zlib'
import { getRequestListener } from '@hono/node-server'
import compression from 'compression'
import express from 'express'
import { Hono } from 'hono'
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest'
import { createMiddleware } from '../../dist/server/index.js'
import { shows, styleOf, useBrowser, visit } from '../support/browser.js'
import { installed, page, project, temporaryFolder } from '../support/project.js'
import { ask, listen, originOf, startWorker } from '../support/servers.js'
import { FILES, PAGE, SECRET } from './shop.js'

const newPage = useBrowser()
const site = project(FILES, temporaryFolder())
const HTML = { 'content-type': 'text/html; charset=utf-8' }
const squeeze = compression({ threshold: 0 })
const send = (_, response) => response.send(PAGE)
const inHono = (middleware) =>
  getRequestListener(
    (request) => middleware.fetch(request, () => new Hono().get('/', (c) => c.html(PAGE)).fetch(request)),
    { overrideGlobalObjects: false },
  )
const gzipping = () =>
  listen((_, response) =>
    response.writeHead(200, { ...HTML, 'content-encoding': 'gzip' }).end(gzipSync(PAGE)),
  )

let pages
beforeAll(async () => {
  pages = await createMiddleware({ components: site.path('components') })
})
afterAll(async () => {
  await pages.close()
  rmSync(site.dir, { recursive: true })
})

async function bundled() {
  const copy = project(FILES)
  expect(await copy.cli('bundle')).toMatchObject({ code: 0, stderr: '' })
  expect(JSON.stringify(copy.contents('dist/public'))).not.toContain(SECRET)
  rmSync(copy.path('components'), { recursive: true })
  return copy
}

async function live(components = site.path('components')) {
  const middleware = await createMiddleware({ components, dev: true })
  onTestFinished(middleware.close)
  return middleware
}

const withSourceMaps = (text) =>
  text + [...text.matchAll(/base64,([\w+/=]+)/g)].map(([, data]) => Buffer.from(data, 'base64'))

test.each(
  Object.entries({
    'Express, with compression before us': () => listen(express().use(squeeze, pages.node, send)),
    'Express, with compression after us': () => listen(express().use(pages.node, squeeze, send)),
    Hono: () => listen(inHono(pages)),
    'node:http': () =>
      listen((request, response) =>
        pages.node(request, response, () => response.writeHead(200, HTML).end(PAGE)),
      ),
    'the bundle in workerd': async () => {
      const copy = await bundled()
      copy.write({
        'worker.js': `import pages from './dist/server/index.js'
          const origin = () => new Response(${JSON.stringify(PAGE)}, { headers: ${JSON.stringify(HTML)} })
          export default { fetch: (request) => pages.fetch(request, origin) }`,
      })
      return startWorker(copy, 'worker.js', 'dist/server/index.js')
    },
    'the bundle in Express': async () => {
      const bundle = await import((await bundled()).path('dist/server/index.js'))
      return listen(express().use(bundle.createMiddleware({ data: () => ({ stock: 5 }) }).node, send))
    },
    'the proxy, before a server that gzips': async () =>
      originOf(site.start(`proxy ${await gzipping()} --json --port 0`)),
    'dev in Hono': async () => listen(inHono(await live())),
  }),
)('%s: the islands wake and are styled, and the secret stays', async (_, start) => {
  const tab = await newPage()
  const bodies = []
  tab.on('response', (response) => bodies.push(response.text()))
  const complaints = await visit(tab, await start())
  await shows(tab, '#account').toBe('12')
  await shows(tab, '#width').toBe('800')
  await shows(tab, '#price').toBe('browser')
  await styleOf(tab, '#stock button', 'top').toBe('1px')
  await tab.click('#stock button')
  await shows(tab, '#stock button').toBe('n=6')
  await styleOf(tab, '#stock button', 'top').toBe('2px')
  expect(complaints).toEqual([])
  expect(withSourceMaps((await Promise.all(bodies)).join())).not.toContain(SECRET)
})

test('dev --proxy updates an island with its state, and gives the secret in no form', async () => {
  const own = project(FILES)
  const origin = await originOf(own.start(`dev --proxy ${await gzipping()} --json --port 0`))
  const tab = await newPage()
  await tab.goto(origin)
  await shows(tab, '#price').toBe('browser')
  await tab.click('#stock button')
  await shows(tab, '#stock button').toBe('n=6')
  const edit = (name, from, to) => own.write({ [name]: FILES[name].replace(from, to) })
  edit('components/islands/x-counter.tsx', 'n={', 'count={')
  await shows(tab, '#stock button').toBe('count=6')
  edit('components/x-account.tsx', 'KEY.length', '"edited"')
  await shows(tab, '#account').toBe('edited')

  const leaks = []
  for (const file of ['islands/x-price.tsx', '_keys.server.ts'])
    for (const root of ['', `/@fs${own.dir}`])
      for (const end of [
        '',
        '?raw',
        '?import&raw',
        '?url&inline',
        '?inline',
        '.map',
        '?t=1',
        '?worker',
        '?html-proxy',
        '/',
        '#a',
      ])
        for (const options of [
          {},
          { method: 'POST' },
          { headers: { accept: 'text/html', 'sec-fetch-dest': 'document' } },
        ]) {
          const path = `/__competent${root}/components/${file}${end}`
          if (withSourceMaps((await ask(origin, path, options)).text).includes(SECRET)) leaks.push(path)
        }
  expect(leaks).toEqual([])
  expect((await ask(origin, '/', { headers: { host: 'shop.example' } })).status).toBe(403)
})

test('two htmx fragments with islands join one page, wake, are styled and share no id', async () => {
  const loads = '<div hx-get="/part" hx-trigger="load"></div>'
  const app = express()
    .use(pages.node)
    .use('/htmx', express.static(`${installed('htmx.org')}/dist`))
    .get('/part', (_, response) => response.send('<x-counter start="1" client:load />'))
    .get('/', (_, response) => response.send(page(`<script src="/htmx/htmx.js"></script>${loads}${loads}`)))
  const tab = await newPage()
  const complaints = await visit(tab, await listen(app))
  for (const button of ['div:nth-of-type(1) button', 'div:nth-of-type(2) button']) {
    await styleOf(tab, button, 'top').toBe('1px')
    await tab.waitForSelector(`${button}[data-island-awake]`)
    await tab.click(button)
    await shows(tab, button).toBe('n=2')
  }
  expect(new Set(await tab.$$eval('button', (all) => all.map(({ id }) => id))).size).toBe(2)
  expect(complaints).toEqual([])
})

test('bundle replaces no file of the user, and says what ties it to this machine', async () => {
  const own = project({ 'components/x-a.js': 'export default () => __dirname', 'server/index.js': 'mine' })
  expect(await own.cli('bundle --out .')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('is not ours'),
  })
  expect(own.read('server/index.js')).toBe('mine')
  expect(await own.cli('bundle')).toMatchObject({
    code: 0,
    stderr: expect.stringContaining('files of this machine'),
  })
})

test("a bundle's new data does not inherit the vary of the options file", async () => {
  const own = project({ ...FILES, 'competent.config.js': 'export default { data: { stock: 1 }, vary: [] }' })
  await own.cli('bundle')
  const { createMiddleware: create } = await import(own.path('dist/server/index.js'))
  const cacheOf = async (options) => {
    const app = () => new Response('', { headers: { ...HTML, 'cache-control': 'public' } })
    return (await create(options).fetch(new Request('http://localhost/'), app)).headers.get('cache-control')
  }
  const data = () => ({})
  expect(await Promise.all([{}, { data }, { data, vary: [] }].map(cacheOf))).toEqual([
    'public',
    'private',
    'public',
  ])
})

test("dev --proxy shows a generator's edit that came while a component's edit reloaded the tab", async () => {
  const own = project({ 'components/x-a.jsx': "export default () => 'one'" })
  let text = 'old'
  // As with Hugo, the page that our reload fetches is still the old one, and the generator's signal is lost.
  let isEditPending = false
  const upstream = await listen(({ url }, response) => {
    response.writeHead(200, HTML).end(page(`<script data-livereload></script><x-a></x-a> ${text}`))
    if (isEditPending && url === '/') text = 'new'
  })
  const tab = await newPage()
  await tab.goto(await originOf(own.start(`dev --proxy ${upstream} --json --port 0`)))
  isEditPending = true
  own.write({ 'components/x-a.jsx': "export default () => 'two'" })
  await shows(tab, 'body').toBe('two new')
})
