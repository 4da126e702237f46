import { brotliCompressSync, deflateSync, gzipSync } from 'node:zlib'
import { createRenderer } from 'competent'
import { expect, test } from 'vitest'
import { listen } from '../support/servers.js'

const renderer = createRenderer({ 'x-a': ({ children }) => <b>{children}</b> })
const SOURCE = '<p>Ünï 中 <x-a>é</x-a></p>'.repeat(3)
const RENDERED = SOURCE.replaceAll('x-a>', 'b>')
const byteByByte = (bytes, headers) =>
  new Response(ReadableStream.from([...bytes].map((byte) => Uint8Array.of(byte))), {
    headers: { 'content-type': 'text/html', ...headers },
  })

test.each([
  ['gzip', gzipSync],
  ['deflate', deflateSync],
  ['br', brotliCompressSync],
  ['identity', Buffer.from],
])('%s is read, also if fetch has decoded it already', async (coding, compress) => {
  for (const bytes of [compress(SOURCE), Buffer.from(SOURCE)]) {
    const response = renderer.transform(byteByByte(bytes, { 'content-encoding': coding }))
    expect([response.headers.get('content-encoding'), await response.text()]).toEqual([null, RENDERED])
  }
})

test.each(['text/html', 'text/html; charset=utf-16'])(
  'UTF-16 as %s leaves as UTF-8 with its mark',
  async (type) => {
    const response = renderer.transform(
      byteByByte(Buffer.from(`\uFEFF${SOURCE}`, 'utf16le'), { 'content-type': type }),
    )
    expect(Buffer.from(await response.arrayBuffer()).toString()).toBe(`\uFEFF${RENDERED}`)
    expect(response.headers.get('content-type')).not.toContain('16')
  },
)

test('what is no page is the same response', () => {
  for (const response of [Response.json('<x-a/>'), new Response(null, { status: 304 })])
    expect(renderer.transform(response)).toBe(response)
})

test('a failure errors the body, and cancels the source', async () => {
  let isCancelled = false
  const body = new ReadableStream({
    start: (controller) => controller.enqueue(Buffer.from('<x-a client:never/> ')),
    cancel: () => {
      isCancelled = true
    },
  })
  const response = renderer.transform(new Response(body, { headers: { 'content-type': 'text/html' } }))
  await expect(response.text()).rejects.toThrow('unknown trigger')
  expect(isCancelled).toBe(true)
})

test.each([
  ['zstd', Buffer.from],
  ['gzip, br', (text) => brotliCompressSync(gzipSync(text))],
])('a page that fetch has decoded from %s is rendered', async (coding, compress) => {
  // A `fetch` that reads zstd gets one raw block (RFC 8878). Any other gets what that one would hand over.
  const inFrame = (bytes) =>
    Buffer.from([
      0x28,
      0xb5,
      0x2f,
      0xfd,
      0x20,
      bytes.length,
      (bytes.length << 3) | 1,
      bytes.length >> 5,
      0,
      ...bytes,
    ])
  const readsZstd = Number.parseInt(process.versions.node, 10) >= 24
  const body = coding === 'zstd' && readsZstd ? inFrame(compress(SOURCE)) : compress(SOURCE)
  const origin = await listen((_, response) =>
    response.writeHead(200, { 'content-type': 'text/html', 'content-encoding': coding }).end(body),
  )
  const response = renderer.transform(await fetch(origin))
  expect([response.headers.get('content-encoding'), await response.text()]).toEqual([null, RENDERED])
})
