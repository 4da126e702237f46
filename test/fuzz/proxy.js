// The proxy is not noticed: an exchange through it equals the same exchange made directly, and its process lives.
import assert from 'node:assert/strict'
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import zlib from 'node:zlib'
import fc from 'fast-check'
import { chunked, exchange, headOf, parseAnswer } from '../support/raw-http.js'

/** The headers that may differ. */
const HOP_BY_HOP =
  'connection|keep-alive|proxy-(connection|authenticate|authorization)|te|trailer|transfer-encoding|upgrade'
const IN_REQUEST = new RegExp(`^(${HOP_BY_HOP}|accept-encoding|x-forwarded-(for|proto|host|port))$`)
const IN_ANSWER = new RegExp(`^(${HOP_BY_HOP}|date)$`)
const IN_PAGE = /^(content-length|content-range|etag|last-modified|accept-ranges|vary|x-accel-buffering)$/

const some = (headers) => fc.array(fc.constantFrom(...headers), { maxLength: 5 })
const rarely = (usual, ...odd) =>
  fc.oneof(
    { weight: 8, arbitrary: fc.constantFrom(...usual) },
    { weight: 1, arbitrary: fc.constantFrom(...odd) },
  )
const EITHER_WAY = [
  ['X-A', '1'],
  ['x-a', '2, 3'],
  ['X-Empty', ''],
  ['X-Latin', 'caf\xe9\tau lait'],
  ['X-Long', 'a'.repeat(3000)],
  ['__proto__', 'x'],
  ['constructor', 'x'],
  ['Trailer', 'X-Sum'],
  ['Keep-Alive', 'timeout=5'],
  ['Proxy-Connection', 'close'],
  ['Upgrade', 'h2c'],
  ['Connection', 'X-A'],
  ['Connection', 'content-length, upgrade'],
  ['Via', '1.1 other'],
  ['Cache-Control', 'no-transform'],
]
const body = rarely(
  ['', 'a', '<p>caf\xc3\xa9 \xff</p>', '\0\x1f\x8b\r\n\r\n'.repeat(900)],
  '<p>a</p>'.repeat(150_000),
)
const trailers = fc.constantFrom(
  [],
  [],
  [['X-Sum', '1']],
  [
    ['X-Sum', '\xe9'],
    ['x-sum', '2'],
  ],
)

const request = fc.record({
  method: fc.constantFrom(...'GET GET GET HEAD POST PUT DELETE PATCH OPTIONS TRACE PROPFIND'.split(' ')),
  target: rarely(
    ['/', '/a/../b?c=%zz&d=/../', '//a//b', '/%2e%2E/%00', '/a;b#c', '/a\\b|{}', '/_competent/none.js'],
    '/\xe9',
    '/a b',
    'a',
  ),
  version: fc.constantFrom('1.1', '1.1', '1.1', '1.0'),
  headers: some([
    ...EITHER_WAY,
    ['Cookie', 'a=1'],
    ['Cookie', 'b=2'],
    ['TE', 'trailers'],
    ['Expect', '100-continue'],
    ['Range', 'bytes=0-'],
    ['Accept-Encoding', 'zstd, gzip;q=0.5'],
    ['If-None-Match', '"1", W/"2"'],
    ['X-Forwarded-Host', '[::'],
    ['X-Forwarded-Proto', 'gopher'],
    ['Authorization', 'Basic YTpi'],
    ['Max-Forwards', '0'],
  ]),
  odd: rarely([[]], [['Bad Name', 'a']], [['X-Nul', 'a\0b']], [['Content-Length', '-1']]),
  framing: fc.constantFrom('none', 'none', 'length', 'chunked'),
  body,
  trailers,
})

const answer = fc.record({
  interim: fc.array(fc.constantFrom(102, 103, 103, 199), { maxLength: 2 }),
  status: rarely(
    ['200', '200', '200', '201', '204', '206', '301', '304', '404', '500', '599', '999'],
    '099',
    '000',
    '101',
    '20',
  ),
  reason: fc.constantFrom('OK', 'Fine, thanks', '', 'caf\xe9'),
  type: fc.constantFrom(
    'text/plain',
    'application/json',
    'image/png',
    'text/html',
    'text/html; charset="bogus',
  ),
  coding: rarely(['', '', '', 'gzip', 'br', 'deflate'], 'compress', 'gzip, br'),
  headers: some([
    ...EITHER_WAY,
    ['Set-Cookie', 'a=1; Domain=127.0.0.1'],
    ['Set-Cookie', 'b=2'],
    ...['/login', '?page=2', '../a', 'http://', '//', 'http://[', 'https://other.test/\xe9', ''].map(
      (url) => ['Location', url],
    ),
    ['ETag', '"0"'],
    ['Content-Range', 'bytes 3-9/99'],
    ['Content-Disposition', 'attachment; filename="\xe9.txt"'],
    ['Content-Security-Policy', "script-src 'nonce-a\"b'"],
  ]),
  odd: rarely([[]], [['Bad Name', 'a']], [['X-Nul', 'a\0b']], [['Content-Length', 'x']]),
  framing: fc.constantFrom('length', 'length', 'chunked', 'close'),
  body,
  trailers,
  /** The share of the answer's bytes that is sent. */
  share: rarely([1], 0, 0.1, 0.5, 0.9),
})

export const input = fc.record({ request, answer })
export const batch = 100

const COMPRESS = {
  gzip: zlib.gzipSync,
  deflate: zlib.deflateSync,
  br: (bytes) => zlib.brotliCompressSync(bytes, { params: { 1: 1 } }),
}
const DECOMPRESS = { gzip: zlib.gunzipSync, deflate: zlib.inflateSync, br: zlib.brotliDecompressSync }
const through = (codec, text) => codec?.(Buffer.from(text, 'latin1')).toString('latin1') ?? text

function framed(first, headers, { framing, trailers }, content, sendsBody = true) {
  const own = { length: [['Content-Length', content.length]], chunked: [['Transfer-Encoding', 'chunked']] }[
    framing
  ]
  const rest = framing === 'chunked' ? chunked(content, trailers) : framing === 'none' ? '' : content
  return headOf(first, [...headers, ...(own ?? [])]) + (sendsBody ? rest : '')
}

function answerText(given, method) {
  const { interim, status, reason, type, coding, headers, odd, share } = given
  const all = [['Content-Type', type], ...(coding ? [['Content-Encoding', coding]] : []), ...headers, ...odd]
  const hasBody = method !== 'HEAD' && status !== '204' && status !== '304'
  const text =
    interim
      .map((code) => headOf(`HTTP/1.1 ${code} Soon`, [['Link', '</a.css>; rel=preload, odd']]))
      .join('') +
    framed(`HTTP/1.1 ${status} ${reason}`, all, given, through(COMPRESS[coding], given.body), hasBody)
  return text.slice(0, text.length * share)
}

let script
/** The request that the upstream got last. */
let seen
function onRequest(incoming) {
  let text = ''
  incoming.setEncoding('latin1').on('data', (part) => {
    text += part
  })
  incoming.on('end', () => {
    const { method, url, rawHeaders, rawTrailers } = incoming
    const headers = rawHeaders.flatMap((name, at) => (at % 2 ? [] : [[name, rawHeaders[at + 1]]]))
    seen = { method, url, headers, body: text, trailers: rawTrailers }
    incoming.socket.end(answerText(script, method), 'latin1')
  })
}

let started
async function start() {
  const upstream = createServer({ maxHeaderSize: 65_536 }, onRequest)
    .on('checkContinue', onRequest)
    .on('checkExpectation', onRequest)
  await once(upstream.listen(0, '127.0.0.1'), 'listening')
  const direct = `http://127.0.0.1:${upstream.address().port}`
  const cwd = mkdtempSync(join(tmpdir(), 'competent-fuzz-'))
  mkdirSync(join(cwd, 'components'))
  writeFileSync(join(cwd, 'components/x-a.js'), "export default () => 'a'")
  const command = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url))
  const child = spawn(process.execPath, [command, 'proxy', direct, '--json', '--port', '0'], {
    cwd,
    stdio: ['ignore', 'pipe', 'ignore'],
  })
  const { url: proxy } = JSON.parse(await once(child.stdout, 'data'))
  return { upstream, direct, child, proxy, cwd }
}

export async function close() {
  const { upstream, child, cwd } = await started
  child.kill('SIGKILL')
  upstream.close().closeAllConnections()
  rmSync(cwd, { recursive: true })
}

/** The headers to compare, sorted by name. Repeats of a name keep their order. */
function compared(headers, mayDiffer, original = headers) {
  const named = original
    .filter(([name]) => name === 'Connection')
    .flatMap(([, value]) => value.toLowerCase().split(', '))
  return headers
    .map(([name, value]) => [name.toLowerCase(), value])
    .filter(
      ([name]) =>
        !mayDiffer.some((pattern) => pattern.test(name)) &&
        (name === 'content-length' || !named.includes(name)),
    )
    .sort(([a], [b]) => a.localeCompare(b))
}

export async function check({ request, answer }) {
  started ??= start()
  const { direct, proxy, child } = await started
  const { method, target, version, odd } = request
  const headers = [['Host', 'site.test'], ['Connection', 'close'], ...request.headers, ...odd]
  const framing = version === '1.0' && request.framing === 'chunked' ? 'length' : request.framing
  const text = framed(`${method} ${target} HTTP/${version}`, headers, { ...request, framing }, request.body)
  script = answer
  const ask = async (origin) => {
    seen = undefined
    return [await exchange(origin, text), seen]
  }
  const [[expectedText, expectedRequest], [gotText, gotRequest]] = [await ask(direct), await ask(proxy)]
  assert.equal(child.exitCode, null, 'the proxy has exited')
  const got = parseAnswer(gotText, method)
  // A connection that is closed with its upload unread may be reset before its 400 is read.
  if (!expectedRequest) return assert.deepEqual([got.status ?? 400, gotRequest], [400, undefined])

  const isAskedAgain = answer.status === '206' && answer.type.startsWith('text/html')
  // Where a request has no length, it may get one of 0.
  const inRequest = framing === 'none' ? [IN_REQUEST, /^content-length$/] : [IN_REQUEST]
  if (isAskedAgain) inRequest.push(/^range$/)
  assert.deepEqual(
    { ...gotRequest, headers: compared(gotRequest.headers, inRequest) },
    { ...expectedRequest, headers: compared(expectedRequest.headers, inRequest) },
  )
  if (answer.odd.length > 0 || Number(answer.status) < 200) return assert.equal(got.status, 502)
  const expected = parseAnswer(expectedText, method)
  const field = (name) => expected.headers?.find(([each]) => each === name)
  // This upstream answers with a range again when it is asked for the whole page.
  if (isAskedAgain && !field('Content-Disposition')) return assert.ok(got.status === 416 || !expected.isWhole)
  // A client of HTTP/1.0, or of a body with no framing, cannot be told that it stopped short.
  if (answer.share < 1 && (version === '1.0' || answer.framing === 'close')) return
  if (!expected.isWhole) return assert.ok(!got.isWhole || got.status === 502, 'a part looks whole')

  const isPage =
    answer.type.startsWith('text/html') &&
    /^(?:20[01]|301|[4-9]..)$/.test(answer.status) &&
    !field('Content-Disposition')
  if (isPage && /compress|,/.test(answer.coding))
    return assert.deepEqual(
      [got.status, /^The server|^$/.test(got.body)],
      [answer.status === '301' ? 301 : 502, true],
    )
  const comparable = ({ status, reason, headers, interim, body, trailers, isWhole }) => ({
    status,
    reason: expected.reason && reason,
    isWhole,
    headers: compared(headers, isPage ? [IN_ANSWER, IN_PAGE] : [IN_ANSWER], expected.headers),
    body: isPage && body ? through(DECOMPRESS[answer.coding], body) : body,
    ...(version === '1.1' && {
      interim: interim.map((each) => [each.status, each.headers]),
      trailers: isPage || trailers,
    }),
  })
  assert.deepEqual(comparable(got), comparable(expected))
  if (version === '1.0') assert.deepEqual(got.interim, [])
}

export const piece = fc.constantFrom('a', ', ', ';', '"', 'gzip', "'nonce-a' ", 'script-src ', '\t')
export async function run(text) {
  const value = text.slice(0, 10_000).trim()
  const headers = [
    'Connection',
    'Accept-Encoding',
    'If-None-Match',
    'Content-Security-Policy',
    'Cache-Control',
  ].map((name) => [name, value])
  script = { ...fc.sample(answer, { seed: 1 })[0], status: '200', type: 'text/html', headers }
  await exchange((await started).proxy, headOf('GET / HTTP/1.0', headers))
}
