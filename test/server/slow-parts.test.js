// Slow and failing parts through the proxy, a worker's bundle and a build, and data for one response.
import { once } from 'node:events'
import { createGunzip, gzipSync } from 'node:zlib'
import { expect, onTestFinished, test } from 'vitest'
import { createMiddleware } from '../../dist/server/index.js'
import { shows, useBrowser } from '../support/browser.js'
import { COUNTER, project } from '../support/project.js'
import { ask, listen, open, originOf, startWorker } from '../support/servers.js'

const newPage = useBrowser()
const FILES = {
  'components/x-never.jsx': 'export default () => new Promise(() => {})',
  'components/x-name.jsx':
    "import { useMeta } from 'competent/component'\nexport default () => useMeta().data.name",
}
const PAGE =
  '<!doctype html><body><x-never server:defer><i slot="fallback">wait</i></x-never><p>rest</p></body>'
const HTML = { 'content-type': 'text/html; charset=utf-8' }

/** The part never ends, so this is what comes before it. The script that it links must be served. */
async function expectStart(origin, body) {
  let text = ''
  while (!text.includes('</script>')) text += (await once(body, 'data'))[0]
  expect(text).toMatch(/<\?start name=.*wait.*<\?end><p>rest<\/p><script/)
  expect((await ask(origin, /src="(.*?)"/.exec(text)[1])).text).toContain('MutationObserver')
}

test.each(['proxy', 'dev --proxy'])(
  '%s sends all before a deferred part, compressed too',
  async (command) => {
    const upstream = await listen((_, response) =>
      response.writeHead(200, { ...HTML, 'content-encoding': 'gzip' }).end(gzipSync(PAGE)),
    )
    const origin = await originOf(project(FILES).start(`${command} ${upstream} --json --port 0`))
    const response = await open(origin, '/', { headers: { 'accept-encoding': 'gzip' } })
    expect(response.headers['content-encoding']).toBe('gzip')
    await expectStart(origin, response.pipe(createGunzip()))
    response.destroy()
  },
)

test("so does a worker's bundle", async () => {
  const site = project({
    ...FILES,
    'worker.js': `import pages from './dist/server/index.js'
      export default { fetch: (request) => pages.fetch(request, () => new Response(${JSON.stringify(PAGE)}, { headers: ${JSON.stringify(HTML)} })) }`,
  })
  await site.cli('bundle')
  const origin = await startWorker(site, 'worker.js', 'dist/server/index.js')
  const response = await open(origin, '/')
  await expectStart(origin, response)
  response.destroy()
})

test('in a build, a fallback is a warning and the page is not skipped, and an unknown attribute is a hint', async () => {
  const site = project({
    ...FILES,
    'site/a.html': '\n<x-never server:timeout="5" server:late><i slot="fallback">wait</i></x-never>',
  })
  await site.build('--incremental')
  expect(await site.build('--incremental')).toMatchObject({
    skipped: 0,
    failures: [],
    warnings: [{ line: 2, message: expect.stringMatching(/server:timeout.*Its fallback stands in/) }],
    hints: [{ message: expect.stringContaining('server:late') }],
  })
  expect(site.read('dist/a.html')).toBe('\n<i slot="fallback">wait</i>')
})

test.each([false, true])(
  'with dev %s, the data of pages.fetch is for that response alone, and makes it private',
  async (dev) => {
    const pages = await createMiddleware({
      components: project(FILES).path('components'),
      data: { name: 'all' },
      vary: [],
      dev,
    })
    onTestFinished(() => pages.close())
    const app = () => new Response('<x-name />', { headers: { ...HTML, 'cache-control': 'public' } })
    const get = async (options) => {
      const response = await pages.fetch(new Request('http://localhost/'), app, options)
      return [await response.text(), response.headers.get('cache-control')]
    }
    expect([await get({ data: { name: 'Ada' } }), await get()]).toEqual([
      ['Ada', 'private'],
      ['all', 'public'],
    ])
  },
)

test('under dev, an island hydrates before a deferred part has come, and a fallback gets no overlay', async () => {
  const source = PAGE.replace('<p>', '<x-counter client:load /><x-fail server:fallback /><p>')
  const upstream = await listen((_, response) => response.writeHead(200, HTML).end(source))
  const site = project({
    ...FILES,
    'components/x-counter.tsx': COUNTER,
    'components/x-fail.js': 'export default () => a.b',
  })
  const tab = await newPage()
  await tab.goto(await originOf(site.start(`dev --proxy ${upstream} --json --port 0`)), {
    waitUntil: 'commit',
  })
  await tab.waitForSelector('[data-island-awake]')
  await tab.click('button')
  await shows(tab, 'button').toBe('n=1')
  expect(await tab.$('vite-error-overlay')).toBe(null)
})
