// One application behind each entry point.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { rmSync } from 'node:fs'
import { createServer } from 'node:http'
import { Readable } from 'node:stream'
import { buffer, text } from 'node:stream/consumers'
import { pipeline } from 'node:stream/promises'
import { setTimeout } from 'node:timers/promises'
import {
  brotliCompressSync,
  brotliDecompressSync,
  deflateRawSync,
  deflateSync,
  gunzipSync,
  gzipSync,
  inflateSync,
} from 'node:zlib'
import compression from 'compression'
import express from 'express'
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest'
import { WebSocket, WebSocketServer } from 'ws'
import { createMiddleware } from '../../dist/server/index.js'
import { freePort } from '../support/ports.js'
import { CLI, COUNTER, page, project, temporaryFolder } from '../support/project.js'
import { ask, listen, open, originOf } from '../support/servers.js'

const site = project(
  {
    'components/x-a.jsx': 'export default ({ name = "é€中" }) => <b>{name}</b>',
    'components/x-id.jsx': "import { useId } from 'preact/hooks'\nexport default () => <b id={useId()} />",
    'components/x-styled.jsx': "import './a.css'\nexport default () => <b />",
    'components/a.css': 'b { top: 0 }',
    'components/x-bad.jsx': 'export default () => { throw new Error("no luck") }',
    'components/x-title.jsx': `import { Head } from 'competent/component'
      export default () => <Head><title>Mine</title></Head>`,
    'components/x-who.jsx': `import { useMeta } from 'competent/component'
      export default async () => {
        const { data } = useMeta()
        await new Promise((resolve) => setTimeout(resolve, data.who % 17))
        return data.who
      }`,
    'components/x-hang.jsx': `import { writeFileSync } from 'node:fs'
      import { useMeta } from 'competent/component'
      export default ({ note }) => {
        useMeta().signal.onabort = () => writeFileSync(note, 'aborted')
        return new Promise(() => {})
      }`,
    'components/islands/x-counter.tsx': COUNTER,
  },
  temporaryFolder(),
)
const HTML = 'text/html; charset=utf-8'
const SOURCE = '<p>ü <x-a name="1" /></p>'
const RENDERED = '<p>ü <b>1</b></p>'
const BYTES = Buffer.from([137, 80, 0, 255, ...Buffer.from('<x-a/>')])
const VALIDATORS = { etag: '"1"', 'last-modified': 'Sat, 01 Jan 2000 00:00:00 GMT' }

/** What the application does next. */
let respond
const reply = (status, headers, body) => {
  respond = (_, response) => {
    const length = body ? { 'content-length': Buffer.byteLength(body) } : {}
    response.writeHead(status, { 'content-type': HTML, ...length, ...headers }).end(body)
  }
}
const begin = (type, start) =>
  new Promise((resolve) => {
    respond = (_, response) =>
      response.writeHead(200, { 'content-type': type }).write(start, () => resolve(response))
  })
const application = (request, response) => respond(request, response)

/** The least that joins the Fetch API to Node. */
const viaFetch = (upstream) => async (incoming, response) => {
  const left = new AbortController()
  response.on('close', () => left.abort())
  const { method, url } = incoming
  const headers = { ...incoming.headers, connection: 'keep-alive' }
  const body = method === 'POST' ? incoming : undefined
  const request = new Request(upstream + url, {
    method,
    headers,
    body,
    duplex: 'half',
    redirect: 'manual',
    signal: left.signal,
  })
  const answer = await pages.fetch(request, () => fetch(request))
  response.writeHead(answer.status, [...answer.headers].flat())
  await pipeline(answer.body ?? [], response).catch(() => {})
}

const endings = []
const atEnd = (ending) => endings.push(ending)
const origins = {}
const logged = vi.spyOn(console, 'error').mockImplementation(() => {})
let pages
let upstream

function startProxy(target) {
  const child = spawn(process.execPath, [CLI, 'proxy', target, '--json', '--port', '0'], { cwd: site.dir })
  atEnd(() => child.kill())
  return originOf(child)
}

beforeAll(async () => {
  const data = async ({ url }) => ({ who: /who=(\d+)/.exec(url)?.[1] })
  pages = await createMiddleware({ components: site.path('components'), data })
  const server = createServer(application)
  new WebSocketServer({ server }).on('connection', (socket) =>
    socket.on('message', (text) => socket.send(`${text}!`)),
  )
  upstream = await listen(server, atEnd)
  origins.node = await listen(
    (request, response) => pages.node(request, response, () => application(request, response)),
    atEnd,
  )
  origins.fetch = await listen(viaFetch(upstream), atEnd)
  origins.proxy = await startProxy(upstream)
})
afterAll(async () => {
  for (const ending of endings) ending()
  await pages.close()
  rmSync(site.dir, { recursive: true })
})

const DECODERS = { gzip: gunzipSync, deflate: inflateSync, br: brotliDecompressSync }
const decoded = ({ headers, bytes }) => `${DECODERS[headers['content-encoding']]?.(bytes) ?? bytes}`

describe.each(['node', 'fetch', 'proxy'])('%s', (entryPoint) => {
  const get = (options, path = '/') => ask(origins[entryPoint], path, options)

  test.each([200, 404, 500])(
    'a page of status %i keeps its cookies, and gets a length and a validator of its own',
    async (code) => {
      reply(code, { ...VALIDATORS, 'set-cookie': ['a=1', 'b=2'], 'x-own': 'kept' }, SOURCE)
      const { status, headers, text } = await get()
      expect([status, text, headers['set-cookie'], headers['x-own']]).toEqual([
        code,
        RENDERED,
        ['a=1', 'b=2'],
        'kept',
      ])
      expect([headers.etag, headers['last-modified'], headers['content-length']]).toEqual([
        expect.stringMatching(/^W\/".{28}"$/),
        undefined,
        '18',
      ])
      const again = await get({ headers: { 'if-none-match': `"other", ${headers.etag}` } })
      expect([again.status, again.text]).toEqual(code === 200 ? [304, ''] : [code, RENDERED])
    },
  )

  test('HEAD has no body, and not the length of the source', async () => {
    reply(200, VALIDATORS, SOURCE)
    const { status, headers, text } = await get({ method: 'HEAD' })
    expect([status, text, headers['content-length'], headers.etag]).toEqual([200, '', undefined, undefined])
  })

  test.each([
    ['204', 204, {}, ''],
    ['304', 304, {}, ''],
    ['a range of text', 206, { 'content-range': 'bytes 0-25/99', 'content-type': 'text/plain' }, SOURCE],
    ['an image', 200, { 'content-type': 'image/png' }, BYTES],
    ['JSON', 200, { 'content-type': 'application/json' }, '"<x-a/>"'],
    ['a download', 200, { 'content-disposition': 'attachment' }, SOURCE],
  ])('%s passes untouched', async (_, status, headers, body) => {
    reply(status, { ...VALIDATORS, ...headers }, body)
    const response = await get()
    expect(response).toMatchObject({ status, headers: VALIDATORS, bytes: Buffer.from(body) })
    expect(response.headers.location).toBe(headers.location)
  })

  test.each([
    ['gzip', gzipSync],
    ['br', brotliCompressSync],
  ])('%s is read, and what is no page stays readable', async (coding, compress) => {
    const options = { headers: { 'accept-encoding': coding } }
    reply(200, { 'content-encoding': coding }, compress(SOURCE))
    expect(decoded(await get(options))).toBe(RENDERED)
    reply(200, { 'content-encoding': coding, 'content-type': 'application/json' }, compress('"<x-a/>"'))
    expect(decoded(await get(options))).toBe('"<x-a/>"')
  })

  test.each([
    ['text/html; charset=ISO-8859-1', 'caf\xe9<x-a name="\xfc"/>', 'caf\xe9<b>\xfc</b>'],
    ['text/html', '<meta charset=koi8-r><x-a/>\xc1', '<meta charset=koi8-r><b>&#233;&#8364;&#20013;</b>\xc1'],
    ['text/html; charset=Shift_JIS', '\x83\x5c<x-a/>', '\x83\x5c<b>&#233;&#8364;\x92\x86</b>'],
    ['text/html; charset=Shift_JIS', '\xfb\xfc\xee\xe0\x81', '\xfb\xfc\xee\xe0\x81'],
    ['text/html; charset=EUC-KR', '<x-a name="\x8c\x63"/>', '<b>\x8c\x63</b>'],
    ['text/html', '\xe9t\xe9<x-a name="a"/>', '\xe9t\xe9<b>a</b>'],
  ])('%s: %j leaves in its own encoding', async (type, source, expected) => {
    reply(200, { 'content-type': type }, Buffer.from(source, 'latin1'))
    const { headers, bytes } = await get()
    expect([headers['content-type'], bytes.toString('latin1')]).toEqual([type, expected])
  })

  test.each([
    ['text/event-stream', 'data: <x-a/>\n\n', 'data: <x-a/>'],
    [HTML, SOURCE, '<b>1</b>'],
  ])('%s arrives before it ends', async (type, start, expected) => {
    const begun = begin(type, start)
    const response = await open(origins[entryPoint], '/')
    expect(`${await once(response, 'data')}`).toContain(expected)
    ;(await begun).end()
  })

  test('a range that is the whole page is rendered', async () => {
    reply(206, { 'content-range': 'bytes 0-25/26' }, SOURCE)
    const { status, headers, text } = await get({ headers: { range: 'bytes=0-' } })
    expect([status, headers['content-range'], text]).toEqual([200, undefined, RENDERED])
  })

  test('a page of known length has one title, however it is compressed or cut', async () => {
    const noise = Buffer.from(crypto.getRandomValues(new Uint8Array(30_000))).toString('hex')
    const source = Buffer.from(page(`${noise}<x-title/>`))
    for (const [bytes, coding] of [[source], [gzipSync(source), { 'content-encoding': 'gzip' }]]) {
      respond = (_, response) => {
        response.writeHead(200, { 'content-type': HTML, 'content-length': bytes.length, ...coding })
        response.write(bytes.subarray(0, 999), () => setImmediate(() => response.end(bytes.subarray(999))))
      }
      expect(decoded(await get()).match(/<title>.*?</g)).toEqual(['<title>Mine<'])
    }
  })

  test.each([
    ["script-src 'nonce-a+/=' 'strict-dynamic'", '', ' nonce="a+/="'],
    ["default-src 'nonce-a'; script-src-elem 'nonce-b'; script-src 'nonce-c'", '', ' nonce="b"'],
    ["img-src *, default-src 'nonce-a'", '', ' nonce="a"'],
    ["default-src 'nonce-a'; script-src 'self'", '', ''],
    ["script-src 'nonce-\"><i>'", '', ''],
    ['img-src *', '<meta property="csp-nonce" nonce="m">', ' nonce="m"'],
    ['img-src *', '<!-- <meta property="csp-nonce" nonce="m"> -->', ''],
  ])('under %s and %j, our tags alone get the nonce', async (policy, meta, attribute) => {
    reply(
      200,
      { 'content-security-policy': policy },
      `<!doctype html>${meta}<body><script></script><x-counter client:load/>`,
    )
    const tags = (await get()).text
      .match(/<(?:script|link).*?>/g)
      .map((tag) => tag.replace(/ (?:src|href)=".*?"/, ''))
    expect(new Set(tags)).toEqual(
      new Set([
        `<script type="module" async${attribute}>`,
        `<link rel="modulepreload"${attribute}>`,
        '<script>',
      ]),
    )
  })

  test('a page whose headers are flushed may still come in one end', async () => {
    let finish
    respond = (_, response) => {
      response.writeHead(200, { 'content-type': HTML }).flushHeaders()
      finish = () => response.end(SOURCE)
    }
    const opening = open(origins[entryPoint], '/')
    // The test's own adapter for the Fetch API flushes nothing.
    await (entryPoint === 'fetch' ? expect.poll(() => finish).toBeDefined() : opening)
    finish()
    expect(await text(await opening)).toBe(RENDERED)
  })

  test('an upload arrives whole', async () => {
    const body = Buffer.alloc(3_000_000, BYTES)
    respond = async (request, response) => response.end(`${body.equals(await buffer(request))}`)
    expect((await get({ method: 'POST', body })).text).toBe('true')
  })

  test('an application that dies halfway gives no whole page', async () => {
    const begun = begin(HTML, SOURCE)
    const response = await open(origins[entryPoint], '/')
    ;(await begun).destroy()
    await expect(text(response)).rejects.toThrow('aborted')
  })

  test('a client that leaves cancels the component and the application', async () => {
    const begun = begin(HTML, `<p>a</p><x-hang note="${site.path(entryPoint)}"/><p>b</p>`)
    const response = await open(origins[entryPoint], '/')
    const closed = once(await begun, 'close')
    response.destroy()
    await closed
    await expect.poll(() => site.list('.')).toContain(entryPoint)
  })

  test('a component that fails is left out, and the page goes on', async () => {
    reply(200, {}, '<x-bad/><x-a client:load/><x-a name="1"/>')
    expect(await get()).toMatchObject({ status: 500, text: '<b>1</b>' })
  })

  test('the head gets the script and Head, the script is immutable, and no path leaves the assets', async () => {
    reply(200, {}, page('<x-title/><x-counter client:idle/><x-counter client:idle/>'))
    const { text } = await get()
    const [, script] =
      /<head><title>Mine<\/title><script type="module" src="([^"]+)" async><\/script><\/head>/.exec(text)
    expect(text.split('<script').length).toBe(2)
    expect((await get({}, script)).headers).toMatchObject({
      'cache-control': expect.stringContaining('immutable'),
      'content-type': expect.stringContaining('javascript'),
    })
    const plain = await get({ headers: { 'accept-encoding': 'br;q=0' } }, script)
    for (const coding of ['gzip', 'br']) {
      const compressed = await get({ headers: { 'accept-encoding': `deflate, ${coding}` } }, script)
      expect(compressed.headers).toMatchObject({
        'content-encoding': coding,
        vary: 'Accept-Encoding',
        'access-control-allow-origin': '*',
      })
      expect(decoded(compressed)).toBe(plain.text)
    }
    reply(404, {}, 'none')
    for (const path of ['../components/x-a.jsx', '..%2fcomponents/x-a.jsx', '%2e%2e/components/x-a.jsx', '%'])
      expect((await get({}, `/_competent/${path}`)).text).toBe('none')
  })
})

test.each([
  ['GET', { range: 'bytes=0-3' }, 206],
  ['GET', { range: 'Bytes=0-3' }, 206],
  ['GET', { range: 'bytes=0-3', 'if-range': '"old"' }, 200],
  ['GET', { range: 'bytes=0-3', 'if-range': VALIDATORS['last-modified'] }, 200],
  ['HEAD', { range: 'bytes=0-3' }, 200],
  ['HEAD', { range: 'bytes=999999-' }, 200],
])('%s of an asset with %j gives %i', async (method, headers, status) => {
  reply(200, {}, '<x-counter client:load />')
  const [, script] = /src="(.*?)"/.exec((await ask(origins.node, '/')).text)
  expect((await ask(origins.node, script, { method, headers })).status).toBe(status)
})

test.each([
  ['bytes=1-', '/index'],
  ['bytes=0-3,4-', '/index'],
  ['bytes=0-9', '/'],
  ['bytes=0-9', '/index.html?a'],
])('the range %s of the page %s never gives its source', async (range, path) => {
  const files = project({ 'index.html': '<x-a name="1">hidden</x-a>' })
  const statics = express.static(files.dir, { extensions: ['html'] })
  // Express answers multiple ranges with the whole file, where nginx does this.
  const multiple = ({ headers }, response, next) =>
    headers.range?.includes(',') ? response.status(206).type('multipart/byteranges').end('hidden') : next()
  const behind = await listen(express().use(multiple, statics))
  const servers = [express().use(pages.node, multiple, statics), viaFetch(behind)]
  const answers = []
  for (const origin of await Promise.all([...servers.map((each) => listen(each)), startProxy(behind)])) {
    const { status, text } = await ask(origin, path, { headers: { range } })
    answers.push(status === 416 && !text.includes('hidden') ? 'refused' : text)
  }
  const inMiddleware = range === 'bytes=1-' ? 'refused' : '<b>1</b>'
  expect(answers).toEqual([inMiddleware, inMiddleware, '<b>1</b>'])
})

test.each(['node', 'fetch', 'proxy'])(
  '%s: no coding is asked for that cannot be read',
  async (entryPoint) => {
    respond = ({ headers }, response) => response.end(headers['accept-encoding'])
    const headers = { 'accept-encoding': 'zstd, gzip;q=0.5, br, *' }
    expect((await ask(origins[entryPoint], '/', { headers })).text).toBe('gzip;q=0.5, br')
  },
)

test('the log says what failed, and why a component cannot be an island', async () => {
  logged.mockClear()
  reply(200, {}, '<x-bad/>\n<x-a client:load/>')
  await ask(origins.node, '/shop?token=1')
  expect(logged.mock.calls.flat()).toEqual([
    expect.stringContaining('/shop:1:1: <x-bad> failed: no luck'),
    expect.stringMatching(/^\/shop:2:1: <x-a> cannot be an island.*folder islands/),
  ])
})

test.each(['node', 'fetch'])('%s: 200 overlapping requests each see their own data', async (entryPoint) => {
  reply(200, {}, '<x-who/>,<x-who/>')
  const numbers = [...Array(200).keys()]
  const texts = await Promise.all(
    numbers.map(async (n) => (await ask(origins[entryPoint], `/?who=${n}`)).text),
  )
  expect(texts).toEqual(numbers.map((n) => `${n},${n}`))
})

test.each([
  ['alone', () => [pages.node]],
  ['after compression', () => [compression({ level: 0 }), pages.node]],
  ['before compression', () => [pages.node, compression()]],
])('%s: a slow reader slows the application, and then gets all', async (_, layers) => {
  let made = 0
  const noise = Buffer.from(crypto.getRandomValues(new Uint8Array(49_152))).toString('base64')
  function* parts() {
    for (; made < 400; made++) yield `<x-a name="1"/>${noise}`
  }
  const app = express().use(layers(), (_, response) => Readable.from(parts()).pipe(response.type('html')))
  const response = await open(await listen(app), '/', { headers: { 'accept-encoding': 'gzip' } })
  for (let before; before !== made; await setTimeout(150)) before = made
  expect(made).toBeLessThan(400)
  expect(decoded({ headers: response.headers, bytes: await buffer(response) }).length).toBe(
    400 * (noise.length + 8),
  )
})

const GZIP = gzipSync(SOURCE)
/** A gzip header with an extra field, a name and a comment. */
const FULL_HEADER = Buffer.from('1f8b081c0000000000030200414261006200', 'hex')

test.each([
  ['deflate without its checksum', 'deflate', [deflateSync(SOURCE).subarray(0, -4)]],
  ['gzip with every optional field', 'gzip', [FULL_HEADER, GZIP.subarray(10)]],
  ['gzip in two members', 'gzip', [gzipSync(SOURCE.slice(0, 9)), gzipSync(SOURCE.slice(9))]],
  ['Brotli and stray bytes', 'br', [brotliCompressSync(SOURCE), Buffer.from('\n')]],
  ['an empty body', 'gzip', [], ''],
])('%s is read, whole or byte by byte', async (_, coding, parts, expected = RENDERED) => {
  const [bytes, headers] = [Buffer.concat(parts), { 'content-type': HTML, 'content-encoding': coding }]
  reply(200, headers, bytes)
  for (const entryPoint of ['node', 'proxy'])
    expect(decoded(await ask(origins[entryPoint], '/'))).toBe(expected)
  const body = ReadableStream.from(Array.from(bytes, (byte) => Uint8Array.of(byte)))
  const response = await pages.fetch(new Request(upstream), () => new Response(body, { headers }))
  expect(await response.text()).toBe(expected)
})

test.each([
  ['damaged gzip', 'gzip', [GZIP.subarray(0, 10), Buffer.alloc(40, 255)]],
  ['raw deflate', 'deflate', [deflateRawSync(SOURCE)]],
  ['gzip and stray bytes', 'gzip', [GZIP, Buffer.from('\n<!-- cached -->')]],
  ['gzip with a wrong checksum', 'gzip', [GZIP.subarray(0, -8), Buffer.alloc(8, 1)]],
])('%s gives 502', async (_, coding, parts) => {
  const [bytes, headers] = [Buffer.concat(parts), { 'content-encoding': coding }]
  reply(200, headers, bytes)
  const response = await pages.fetch(
    new Request(upstream),
    () => new Response(bytes, { headers: { ...headers, 'content-type': HTML } }),
  )
  expect([
    (await ask(origins.node, '/')).status,
    (await ask(origins.proxy, '/')).status,
    response.status,
  ]).toEqual([502, 502, 502])
})

test('a page that depends on the request is private, or varies by what data reads', async () => {
  const headers = {
    'content-type': HTML,
    'cache-control': 'public, max-age=600, s-maxage=9',
    'cdn-cache-control': 'max-age=9',
    vary: 'cookie',
  }
  const namesOf = (given) => [given['cache-control'], given['cdn-cache-control'], given.vary]
  reply(200, headers, SOURCE)
  for (const entryPoint of ['node', 'fetch'])
    for (const method of ['GET', 'HEAD'])
      expect(namesOf((await ask(origins[entryPoint], '/', { method })).headers)).toEqual([
        'private, max-age=600',
        undefined,
        'cookie',
      ])
  expect(namesOf((await ask(origins.proxy, '/')).headers)).toEqual(namesOf(headers))

  const options = {
    components: site.path('components'),
    data: ({ url }) => (url.endsWith('slow') ? new Promise(() => {}) : {}),
    timeout: 20,
  }
  await expect(createMiddleware({ ...options, vary: 'Cookie' })).rejects.toThrow('vary must be a list')
  const varying = await createMiddleware({ ...options, vary: ['Cookie', 'Accept-Language'] })
  atEnd(varying.close)
  const response = await varying.fetch(new Request(upstream), () => new Response(SOURCE, { headers }))
  expect(namesOf(Object.fromEntries(response.headers))).toEqual([
    headers['cache-control'],
    'max-age=9',
    'cookie, Accept-Language',
  ])
  const slow = await varying.fetch(new Request(`${upstream}/slow`), () => new Response(SOURCE, { headers }))
  expect([await response.text(), slow.status, logged.mock.lastCall[0]]).toEqual([
    RENDERED,
    500,
    expect.stringContaining('data failed: it did not finish within 20 ms'),
  ])
})

test.each(
  ['node', 'fetch'].flatMap((entryPoint) =>
    ['<x-a />', '<x-id />', '<x-styled />', '<x-title />', '<x-counter client:load />', '<x-who /><x-id />']
      .flatMap((body) => [`<p>${body}</p>`, page(body)])
      .map((source) => [entryPoint, source]),
  ),
)('%s: Vary names each request header that changes %s', async (entryPoint, source) => {
  reply(200, {}, source)
  // Node's own `fetch` would set `Sec-Fetch-Mode`, and none of these.
  const get = async (headers) => {
    const { text, headers: given } = await ask(origins[entryPoint], '/?who=1', { headers })
    return {
      text: text.replace(/c\w{8,14}-(?=\d)/g, 'random-'),
      vary: given.vary?.toLowerCase().split(', ') ?? [],
    }
  }
  const asked = {
    'hx-request': 'true',
    'hx-boosted': 'true',
    'turbo-frame': 'a',
    'sec-fetch-dest': 'document',
  }
  const changing = new Set()
  for (const others of [{}, { 'sec-fetch-dest': 'document' }, { 'hx-request': 'true' }])
    for (const [name, value] of Object.entries(asked)) {
      const answers = [await get(others), await get({ ...others, [name]: value })]
      if (answers[0].text === answers[1].text) continue
      changing.add(name)
      for (const { vary } of answers) expect(vary).toContain(name)
    }
  expect((await get({})).vary.length > 0).toBe(changing.size > 0)
})

test('a private page loses each targeted header for caches', async () => {
  const names = ['examplecdn-cache-control', 'akamai-cache-control', 'x-litespeed-cache-control']
  reply(200, Object.fromEntries(names.map((name) => [name, 'public, max-age=9'])), SOURCE)
  for (const entryPoint of ['node', 'fetch'])
    expect(
      Object.keys((await ask(origins[entryPoint], '/')).headers).filter((name) => names.includes(name)),
    ).toEqual([])
})

test('to the application, a response has its headers sent after writeHead, and has ended after end', async () => {
  const states = []
  respond = (_, response) => {
    for (const step of [
      () => response.writeHead(401, { 'content-type': HTML }),
      () => response.end(SOURCE),
    ]) {
      step()
      states.push([response.headersSent, response.writableEnded])
    }
  }
  expect((await ask(origins.node, '/')).text).toBe(RENDERED)
  expect(states).toEqual([
    [true, false],
    [true, true],
  ])
})

test('a page that compression has cut up is still read whole', async () => {
  const noise = Buffer.from(crypto.getRandomValues(new Uint8Array(60_000))).toString('hex')
  const app = express().use(pages.node, compression(), (_, response) =>
    response.send(page(`${noise}<x-title/>`)),
  )
  const response = await ask(await listen(app), '/', { headers: { 'accept-encoding': 'gzip' } })
  expect(decoded(response).match(/<title>.*?</g)).toEqual(['<title>Mine<'])
})

describe('the proxy', () => {
  test('passes a WebSocket on', async () => {
    const socket = new WebSocket(origins.proxy)
    await once(socket, 'open')
    socket.send('hello')
    expect(`${(await once(socket, 'message'))[0]}`).toBe('hello!')
    socket.close()
  })

  test('speaks to its upstream alone, and leads a redirect back to itself', async () => {
    const other = await listen((_, response) => response.end('other'))
    reply(302, { location: `${upstream}/next` }, 'upstream')
    const { host } = new URL(other)
    expect((await ask(origins.proxy, `${other}/`)).status).toBe(400)
    expect((await ask(origins.proxy, `//${host}/`, { headers: { host } })).text).toBe('upstream')
    expect((await ask(origins.proxy, '/')).headers.location).toBe(`${origins.proxy}/next`)
  })

  test('answers 502 while its upstream is down', async () => {
    const origin = await startProxy(`http://127.0.0.1:${await freePort()}`)
    expect([(await ask(origin, '/')).status, (await ask(origin, '/')).status]).toEqual([502, 502])
  })
})
