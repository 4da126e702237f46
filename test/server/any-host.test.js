// The oracle for hosts: each generated answer, with and without the middleware.
import { rmSync } from 'node:fs'
import { brotliCompressSync, brotliDecompressSync, gunzipSync, gzipSync } from 'node:zlib'
import { createRenderer } from 'competent'
import fc from 'fast-check'
import { h } from 'preact'
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest'
import { createMiddleware } from '../../dist/server/index.js'
import { HOSTS } from '../support/hosts.js'
import { project, temporaryFolder } from '../support/project.js'

const site = project(
  {
    'components/x-now.jsx': 'export default ({ children }) => <b>é{children}</b>',
    'components/x-later.jsx': `export default async ({ children }) => {
      await new Promise(setImmediate)
      return <i>ü{children}</i>
    }`,
  },
  temporaryFolder(),
)
const renderer = createRenderer({
  'x-now': ({ children }) => h('b', null, 'é', children),
  'x-later': ({ children }) => h('i', null, 'ü', children),
})
const logged = vi.spyOn(console, 'error').mockImplementation(() => {})
const warned = vi.spyOn(process, 'emitWarning')
let pages
beforeAll(async () => {
  const limits = { instances: 50 }
  pages = await createMiddleware({ components: site.path('components'), data: () => ({}), limits })
})
afterAll(async () => {
  await pages.close()
  rmSync(site.dir, { recursive: true })
})

const HTML = 'text/html; charset=utf-8'
const CODINGS = { gzip: [gzipSync, gunzipSync], br: [brotliCompressSync, brotliDecompressSync] }
const PIECES = [
  'Café',
  '<p>à\r\n\r\n',
  '<x-now />',
  '<x-later>ñ<x-now /></x-later>',
  'long ß '.repeat(12_000),
]
const oneOf = fc.constantFrom
const ANSWERS = fc
  .sample(
    fc.record({
      status: oneOf(200, 200, 404, 500),
      type: oneOf(HTML, HTML, 'text/html; charset=iso-8859-1', 'application/json'),
      text: fc.array(oneOf(...PIECES), { maxLength: 5 }).map((pieces) => pieces.join('')),
      how: oneOf('end', 'end', 'writes', 'pipe', 'flush'),
      cuts: fc.integer({ min: 1, max: 4 }),
      coding: oneOf('', '', 'gzip', 'br'),
      hasLength: fc.boolean(),
      method: oneOf('GET', 'GET', 'GET', 'GET', 'HEAD'),
    }),
    { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 80) },
  )
  .map((answer) => {
    const { type, text, cuts, coding, hasLength } = answer
    const encoding = type.includes('8859') ? 'latin1' : 'utf8'
    const plain = Buffer.from(text, encoding)
    const bytes = CODINGS[coding]?.[0](plain, { params: { 1: 1 } }) ?? plain
    const size = Math.ceil(bytes.length / cuts)
    const headers = {
      'content-type': type,
      'cache-control': 'public, max-age=60',
      etag: '"source"',
      'set-cookie': 'a=1',
      ...(coding && { 'content-encoding': coding }),
      ...(hasLength && { 'content-length': `${bytes.length}` }),
    }
    const parts = Array.from({ length: cuts }, (_, at) => bytes.subarray(at * size, (at + 1) * size))
    return { ...answer, encoding, headers, parts }
  })

function seen({ status, headers, bytes }, encoding) {
  const decode = bytes.length > 0 && CODINGS[headers['content-encoding']]?.[1]
  return {
    status,
    type: headers['content-type'],
    cookie: `${headers['set-cookie']}`,
    cache: headers['cache-control'],
    hasOwnTag: headers.etag === '"source"',
    text: (decode ? decode(bytes) : bytes).toString(encoding),
  }
}

describe.each(Object.entries(HOSTS))('%s', (name, start) => {
  test('a page is what render gives, and any other answer is as without the middleware', async () => {
    const answerFor = (url) => ANSWERS[url.slice(1)]
    const [bare, ours] = await Promise.all(
      [null, pages].map((each) => start(each, answerFor, onTestFinished)),
    )
    logged.mockClear()
    warned.mockClear()
    for (const [index, { method, encoding, type, how }] of ANSWERS.entries()) {
      const expected = seen(await bare(`/${index}`, { method }), encoding)
      if (type.includes('html')) {
        const { html: text } = await renderer.render(expected.text)
        Object.assign(expected, { text, cache: 'private, max-age=60', hasOwnTag: false })
      }
      const response = await ours(`/${index}`, { method })
      const label = `answer ${index}: ${method}, ${type}, ${how}`
      expect(seen(response, encoding), label).toEqual(expected)
      const length = method === 'GET' && response.headers['content-length']
      if (length) expect(Number(length), label).toBe(response.bytes.length)
    }
    expect([...logged.mock.calls, ...warned.mock.calls]).toEqual([])
  })

  const answering = (answer) =>
    start(
      pages,
      () => ({
        status: 200,
        how: 'end',
        ...answer,
        headers: { 'content-type': HTML, ...answer.headers },
        parts: answer.parts.map((part) => Buffer.from(part)),
      }),
      onTestFinished,
    )

  test("a visitor's own validator gives 304", async () => {
    const get = await answering({ headers: { etag: '"source"' }, parts: ['<x-now />'] })
    const { etag } = (await get('/')).headers
    const again = await get('/', { headers: { 'if-none-match': etag } })
    expect([etag, again.status, again.headers.etag, again.bytes.length]).toEqual([
      expect.stringMatching(/^W\/".{28}"$/),
      304,
      etag,
      0,
    ])
    expect(warned.mock.calls).toEqual([])
  })

  test('a page that fails is a 502, or is cut off once it has begun', async () => {
    const tooMany = '<x-now />'.repeat(51)
    const whole = await (await answering({ headers: { etag: '"source"' }, parts: [tooMany] }))('/')
    expect([whole.status, whole.headers.etag, `${whole.bytes}`]).toEqual([
      502,
      undefined,
      expect.stringMatching(/^The server behind.*\n$/),
    ])
    const parts = [...Array(200).fill('<p>Text'), tooMany]
    const outcome = await (await answering({ how: 'pipe', parts }))('/').then(
      ({ status }) => status,
      () => 'cut off',
    )
    // Hono's stream may end before its headers have gone, and one adapter answers for a function that fails.
    expect({ Hono: [502, 'cut off'], '@codegenie/serverless-express': [500] }[name] ?? ['cut off']).toContain(
      outcome,
    )
  })

  test.each(['end', 'pipe'])('a range of a page, sent by %s, is refused', async (how) => {
    const headers = { 'content-range': 'bytes 1-6/99', 'content-length': '6' }
    const response = await (await answering({ status: 206, how, headers, parts: ['hid', 'den'] }))('/')
    expect([response.status, response.headers['content-range'], `${response.bytes}`]).toEqual([
      416,
      undefined,
      expect.not.stringContaining('hid'),
    ])
  })
})
