import { Readable } from 'node:stream'
import { pipeline } from 'node:stream/promises'
import { createRenderer } from 'competent'
import { Head, raw, useMeta } from 'competent/component'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { checkAsync, cut, joined, markdown, tagSoup } from '../support/generate.js'
import { deferred, failure, settle } from '../support/helpers.js'

const renderer = createRenderer({
  'x-a': ({ t, children }) => [<i key="i" title={t} />, raw('\n'), children],
  'x-b': async ({ children }) => <b>{children}</b>,
  'x-gone': () => useMeta().removeLine(),
})
const bytes = (text) => new TextEncoder().encode(text)

async function through(stream, chunks) {
  const parts = []
  for await (const part of ReadableStream.from(chunks).pipeThrough(stream)) parts.push(part)
  return Buffer.concat(parts).toString()
}

/** A stream that the test writes to, and all that has come out of it. */
function open(components, options) {
  const stream = createRenderer(components).stream(options)
  const result = { text: '', writer: stream.writable.getWriter(), reader: stream.readable.getReader() }
  result.done = (async () => {
    for (let next = await result.reader.read(); !next.done; next = await result.reader.read()) {
      result.text += Buffer.from(next.value)
    }
  })()
  return result
}

test('gives the same when cut at every byte, or between the halves of a character', async () => {
  const source = '\uFEFFé<x-a t="🙂">語</x-a>🙂\r\n  <x-gone/>!'
  const expected = '\uFEFFé<i title="🙂"></i>\n語🙂!'
  expect(
    await through(
      renderer.stream(),
      [...bytes(source)].map((byte) => Uint8Array.of(byte)),
    ),
  ).toBe(expected)
  expect(await through(renderer.stream(), source.split(''))).toBe(expected)
})

test.each([333, 4099, 65_536])('locates errors far into a stream, in chunks of %i bytes', async (size) => {
  const page = bytes(`${'<p>é, 語</p>\r\n'.repeat(20_000)}${'語, '.repeat(30_000)}<x-bad />\n`.repeat(2))
  const chunks = []
  for (let at = 0; at < page.length; at += size) chunks.push(page.subarray(at, at + size))
  const failing = createRenderer({ 'x-bad': () => Promise.reject(new Error('bad')) })
  const html = await through(failing.stream({ onError: ({ line, column }) => `[${line}:${column}]` }), chunks)
  expect(html.match(/\[.*?\]/g)).toEqual(['[20001:90001]', '[40002:90001]'])
})

const extras = fc.constantFrom(
  '\n <x-gone/>',
  '<x-a client:load>',
  '</x-a>',
  '<x-b>',
  '</x-b>',
  '語',
  '\r',
  '---\n',
)
test.each([
  ['html', tagSoup],
  ['markdown', markdown],
])('any cutting of %s gives the output, and the errors, of render', (format, text) =>
  checkAsync(
    fc.tuple(joined([text, extras, extras], 6), fc.array(fc.nat(), { maxLength: 30 })),
    async ([source, places]) => {
      const options = { format, onError: ({ line, column }) => `[${line}:${column}]` }
      // An open tag fails the whole page, so most pages get end tags.
      const closed = source + '\n\n</x-a></x-b>'.repeat(places.length % 8)
      const outcome = (result) => result.catch(({ line, column }) => `failed at ${line}:${column}`)
      expect(await outcome(through(renderer.stream(options), cut(bytes(closed), places)))).toBe(
        await outcome(renderer.render(closed, options).then(({ html }) => html)),
      )
    },
  ),
)

test('is a TransformStream that Node streams can use', async () => {
  const stream = renderer.stream()
  let text = ''
  await pipeline(Readable.from(['a<x-', 'b/>c']), stream, async (parts) => {
    for await (const part of parts) text += Buffer.from(part)
  })
  expect(stream).toBeInstanceOf(TransformStream)
  expect(text).toBe('a<b></b>c')
})

test('sends what is before a slow component at once, and starts later ones meanwhile', async () => {
  const gate = deferred()
  let started = 0
  const stream = open({
    'x-slow': () => {
      started++
      return gate.promise
    },
  })
  await stream.writer.write('before<x-slow/>between')
  await stream.writer.write('<x-slow/>after')
  await settle()
  expect([stream.text, started]).toEqual(['before', 2])
  gate.resolve('.')
  await Promise.all([stream.writer.close(), stream.done])
  expect(stream.text).toBe('before.between.after')
})

test.each([
  ['a slow reader', ''],
  ['a slow component', '<x-slow/>'],
])('%s slows the source', async (_, first) => {
  let pulled = 0
  const source = new ReadableStream({
    pull: (controller) => controller.enqueue((pulled++ ? '' : first) + 'a'.repeat(65_536)),
  })
  const reader = source
    .pipeThrough(createRenderer({ 'x-slow': () => deferred().promise }).stream())
    .getReader()
  reader.read()
  await settle(50)
  expect(pulled).toBeLessThan(10)
  await reader.cancel()
})

test.each([
  ['the reader cancels', ({ reader }) => reader.cancel('why')],
  [
    'the reader cancels after the input has ended',
    async ({ reader, writer }) => {
      writer.close().catch(() => {})
      await settle()
      await reader.cancel('why')
    },
  ],
  ['the source aborts', ({ writer }) => writer.abort('why')],
  ['the signal aborts', (_, controller) => controller.abort('why')],
])("a component's signal aborts when %s", async (_, act) => {
  let signal
  const Slow = () => {
    signal = useMeta().signal
    return deferred().promise
  }
  const controller = new AbortController()
  const stream = open({ 'x-slow': Slow }, { signal: controller.signal })
  stream.done.catch(() => {})
  await stream.writer.write('<x-slow/>')
  await act(stream, controller)
  await settle()
  expect(signal.reason).toBe('why')
})

test('an error reaches the reader with its place, while the input is still open', async () => {
  const stream = open({ 'x-bad': () => Promise.reject(new Error('no')) })
  await stream.writer.write('a\nb\n  c')
  await stream.writer.write('<x-bad/>')
  expect((await failure(stream.done)).message).toBe(
    '<input>:3:4: <x-bad> failed: no\n  3 |   c<x-bad/>\n    |    ^',
  )
})

test('holds an element up to limits.elementSize, and nothing else', async () => {
  const options = { limits: { elementSize: 100 } }
  const element = (size) => `<x-b>${'a'.repeat(size - 11)}</x-b>`
  const long = 'a'.repeat(1000)
  const others = `<script>${long}</script><!--${long}--><i a="${long}">`
  expect(await through(renderer.stream(options), [...others, ...element(100)])).toBe(
    `${others}<b>${'a'.repeat(89)}</b>`,
  )
  for (const chunks of [[element(101)], [...`\n<x-b>${long}`], [...`<x-b a="${long}`]]) {
    await expect(through(renderer.stream(options), chunks)).rejects.toThrow(
      '<x-b> is not closed within limits.elementSize (100)',
    )
  }
  await expect(through(renderer.stream({ ...options, format: 'markdown' }), [...long])).rejects.toThrow(
    'limits.elementSize',
  )
})

test('writes what Head holds in place, once', async () => {
  const Styled = () => (
    <p>
      <Head>
        <link href="a" />
      </Head>
    </p>
  )
  expect(await through(createRenderer({ 'x-s': Styled }).stream(), ['<head></head>', '<x-s/><x-s/>'])).toBe(
    '<head></head><link href="a"/><p></p><p></p>',
  )
})
