import { once } from 'node:events'
import { existsSync, readFileSync } from 'node:fs'
import { createInterface } from 'node:readline'
import { expect, onTestFinished, test } from 'vitest'
import { createMiddleware } from '../../../dist/server/index.js'
import { shows, useBrowser, visit } from '../../support/browser.js'
import { COUNTER, page, project } from '../../support/project.js'
import { ask, listen } from '../../support/servers.js'

const newPage = useBrowser()

test('files and assets have their media types and ranges, in the middleware too', async () => {
  const site = project({
    'components/x-a.jsx': "import url from './b.mp3'\nexport default () => url",
    'components/b.mp3': '0123456789'.repeat(500),
    'site/index.html': '<x-a/>',
    'site/a.mp3': '0123456789',
    'site/a.vtt': '',
    'site/a.webmanifest': '{}',
  })
  const { url } = await site.dev()
  const pages = await createMiddleware({ components: site.path('components') })
  onTestFinished(pages.close)
  const server = await listen((request, response) => pages.node(request, response, () => response.end()))
  const [asset] = /\/_competent.*mp3/.exec((await ask(url, '/')).text)
  const get = async (origin, path, range) => {
    const { status, headers, text } = await ask(origin, path, { headers: range && { range } })
    return [status, headers['content-type'], headers['content-range'], text]
  }
  expect(await get(url, '/a.vtt')).toEqual([200, 'text/vtt; charset=utf-8', undefined, ''])
  expect(await get(url, '/a.webmanifest')).toEqual([200, 'application/manifest+json', undefined, '{}'])
  expect(await get(url, '/a.mp3', 'bytes=2-4')).toEqual([206, 'audio/mpeg', 'bytes 2-4/10', '234'])
  expect(await get(url, '/a.mp3', 'bytes=10-')).toEqual([416, 'audio/mpeg', 'bytes */10', ''])
  for (const origin of [url, server])
    expect(await get(origin, asset, 'bytes=-2')).toEqual([206, 'audio/mpeg', 'bytes 4998-4999/5000', '89'])
})

const SITE = { 'components/x-a.tsx': COUNTER, 'site/index.html': page('<x-a client:load/>') }

test.each(['', '--proxy'])(
  'dev %s --host listens there, warns, and answers the names that are allowed',
  async (flag) => {
    const site = project({
      ...SITE,
      'competent.config.js': "export default { vite: { server: { allowedHosts: ['.box.test'] } } }",
    })
    const upstream = await listen((_, response) =>
      response.writeHead(200, { 'content-type': 'text/html' }).end(SITE['site/index.html']),
    )
    const child = site.start(`dev ${flag && `${flag} ${upstream}`} --host 127.0.0.2 --port 0`)
    const [[warning], lines] = await Promise.all([
      once(child.stderr, 'data'),
      createInterface(child.stdout)[Symbol.asyncIterator](),
    ])
    let url
    while (!url) url = /http:\/\/127.0.0.2:\d+/.exec((await lines.next()).value)?.[0]
    expect(`${warning}`).toContain('not for production')
    const statusFor = async (host) => (await ask(url, '/', { headers: { host } })).status
    expect(await Promise.all(['a.box.test', 'localhost:1', 'other.test'].map(statusFor))).toEqual([
      200, 200, 403,
    ])
    const tab = await newPage()
    const sockets = []
    tab.on('websocket', (socket) => sockets.push(new URL(socket.url()).host))
    await tab.goto(url)
    await tab.click('button')
    await shows(tab, 'button').toBe('n=1')
    site.write({ 'components/x-a.tsx': COUNTER.replace('n=', 'm=') })
    await shows(tab, 'button').toBe('m=1')
    expect(sockets).toEqual([new URL(url).host])
  },
)

test('dev keeps no output folder, reports what a page has to say, and waits for components', async () => {
  const site = project({ 'site/index.html': page('<x-a start="three"></x-a>') })
  const { url, builds } = await site.dev()
  const tab = await newPage()
  expect(await visit(tab, url)).toEqual([])
  site.write({ 'components/x-a.tsx': COUNTER })
  await shows(tab, 'button').toBe('n=three')
  await expect.poll(() => builds.at(-1)?.warnings).toMatchObject([{ file: 'site/index.html', line: 1 }])
  expect(existsSync(site.path('dist'))).toBe(false)
})

test("--mode is Vite's mode", async () => {
  const site = project({
    'components/x-a.js':
      'export default () => [import.meta.env.MODE, import.meta.env.PUBLIC_A, import.meta.env.PROD].join()',
    '.env.staging': 'PUBLIC_A=a',
    'site/index.html': '<x-a/>',
  })
  await site.build('--mode staging')
  const served = await ask((await site.dev('--mode staging')).url, '/')
  expect([
    site.read('dist/index.html'),
    (await site.cli('render site/index.html --mode staging')).stdout,
    served.text,
  ]).toEqual(['staging,a,true', 'staging,a,true', expect.stringContaining('staging,a,false')])
})

test('an island shows an image that vite-imagetools makes', async () => {
  const site = project({
    'competent.config.js':
      "import { imagetools } from 'vite-imagetools'\nexport default { vite: { plugins: [imagetools()] } }",
    'components/x-a.jsx':
      "import url from './a.png?w=20&format=webp'\nexport default () => <img src={url} />",
    'components/a.png': readFileSync('docs/example.png'),
    'site/index.html': page('<x-a /><x-a client:only />'),
  }).link('vite-imagetools')
  const tab = await newPage()
  const complaints = await visit(tab, (await site.dev()).url)
  await expect.poll(() => tab.$$eval('img', (all) => all.map((each) => each.naturalWidth))).toEqual([20, 20])
  expect(complaints).toEqual([])
})
