// `server:defer`, `server:timeout` and `server:fallback`. test/site/deferred.test.js has them in a browser.
import { createRenderer } from 'competent'
import { useMeta } from 'competent/component'
import { expect, test, vi } from 'vitest'
import { deferred } from '../support/helpers.js'

const signals = []
const renderer = createRenderer({
  'x-slow': async ({ children, on = 'gate' }) => {
    const { data, signal } = useMeta()
    signals.push(signal)
    await data[on]
    return <b>{children}</b>
  },
  'x-fail': () => JSON.parse('{'),
  'x-props': (props) => Object.keys(props).join(),
})
const FALLBACK = '<i slot="fallback"><x-props a /></i>'
const SHOWN = '<i slot="fallback">a</i>'
const never = new Promise(() => {})

/** Streams these chunks. `text` grows as the output comes. */
function stream(chunks, options) {
  const reader = ReadableStream.from(chunks)
    .pipeThrough(renderer.stream(options))
    .pipeThrough(new TextDecoderStream())
    .getReader()
  const self = { text: '', reader }
  self.done = (async () => {
    for (let next = await reader.read(); !next.done; next = await reader.read()) self.text += next.value
    return self.text
  })()
  return self
}

test('components that finish together leave in one chunk', async () => {
  const gate = deferred()
  const output = ReadableStream.from(['<x-slow>a</x-slow>'.repeat(50)]).pipeThrough(
    renderer.stream({ data: { gate: gate.promise } }),
  )
  setTimeout(gate.resolve, 10)
  const chunks = []
  for await (const chunk of output) chunks.push(Buffer.from(chunk).toString())
  expect(chunks).toEqual(['<b>a</b>'.repeat(50)])
})

test.each([
  [`<x-fail server:fallback>${FALLBACK}lost</x-fail>`, SHOWN, /<x-fail> failed/],
  ['<x-fail server:defer>lost</x-fail>', '', /<x-fail> failed/],
  [`<x-slow server:timeout="5">${FALLBACK}lost</x-slow>`, SHOWN, /within 5 ms \(server:timeout\)/],
])('the fallback stands in for %s, and onError is told', async (source, html, message) => {
  const onError = vi.fn(() => 'ignored')
  expect((await renderer.render(source, { data: { gate: never }, onError })).html).toBe(html)
  expect(onError.mock.calls).toMatchObject([[{ message: expect.stringMatching(message) }]])
})

test('with no onError, the failure is logged', async () => {
  const log = vi.spyOn(console, 'error').mockImplementation(() => {})
  expect((await renderer.render(`<x-fail server:fallback>${FALLBACK}</x-fail>`)).html).toBe(SHOWN)
  expect(log.mock.calls).toEqual([[expect.stringContaining('<x-fail> failed')]])
  log.mockRestore()
})

test('the slot is ours only beside one of our attributes, and render waits in place', async () => {
  const source = `<x-props server:other>${FALLBACK}</x-props>|<x-props server:defer>${FALLBACK}</x-props>|<x-slow server:defer>${FALLBACK}a</x-slow>`
  expect((await renderer.render(source, { data: {} })).html).toBe('server:other,fallback||<b>a</b>')
})

test.each(['server:timeout', 'server:timeout="0"', 'server:timeout="2s"', 'server:defer="false"'])(
  '%s is a located error',
  async (written) => {
    await expect(renderer.render(`\n<x-props ${written} />`, { filename: 'a.html' })).rejects.toThrow(
      /a\.html:2:1: .*It takes/,
    )
  },
)

test('a stream sends results as they finish, before the end of the body, however the input is cut', async () => {
  const source = `<body><x-slow server:defer>${FALLBACK}1</x-slow><x-slow server:defer on="other">2</x-slow><p>rest</p></body>\n</html>\n`
  for (const chunks of [[source], [...source]]) {
    const [gate, other] = [deferred(), deferred()]
    const output = stream(chunks, { data: { gate: gate.promise, other: other.promise } })
    await expect
      .poll(() => output.text)
      .toMatch(/<\?start name="competent-c1"><i.*<\?end><p>rest<\/p><script.*<\/script>$/s)
    other.resolve()
    await expect.poll(() => output.text).toContain('<b>2</b>')
    gate.resolve()
    expect((await output.done).split('</script>')[1]).toBe(
      '<template for="competent-c3"><b>2</b></template><!----><template for="competent-c1"><b>1</b></template><!----></body>\n</html>\n',
    )
  }
})

test('a part that is not slow is written in place, with no script', async () => {
  expect(await stream(['<x-props server:defer a /></body>']).done).toBe('a</body>')
})

test('a pending part is aborted when the reader leaves', async () => {
  const output = stream(['<x-slow server:defer />'], { data: { gate: never } })
  await expect.poll(() => output.text).toContain('</script>')
  await output.reader.cancel()
  await expect.poll(() => signals.at(-1).aborted).toBe(true)
})

test('pending parts count toward limits.held', async () => {
  const chunks = Array(20).fill('<x-slow server:defer></x-slow>')
  await expect(stream(chunks, { data: { gate: never }, limits: { held: 10 } }).done).rejects.toThrow(
    'limits.held',
  )
})
