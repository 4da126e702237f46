import { createRenderer, RenderError } from 'competent'
import { raw, useMeta } from 'competent/component'
import { describe, expect, test, vi } from 'vitest'
import { deferred, failure, render, settle } from '../support/helpers.js'
import { secondPreact } from '../support/second-preact.js'

const Pass = ({ children }) => children
const thrower = (value) => () => {
  throw value
}
const firstLine = async (promise) => (await failure(promise)).message.split('\n')[0]

test('an error says what, where and what to do', async () => {
  const source = '<p>\r\n  <x-chart src="sales.csv">\r\n</p>'
  const error = await failure(render({ 'x-chart': Pass }, source, { filename: 'docs/index.html' }))
  expect(error).toBeInstanceOf(RenderError)
  expect(error).toMatchObject({ key: 'x-chart', filename: 'docs/index.html', line: 2, column: 3 })
  expect(error.message).toBe(
    [
      'docs/index.html:2:3: <x-chart> is never closed. Add </x-chart>, or write <x-chart />.',
      '  2 |   <x-chart src="sales.csv">',
      '    |   ^',
    ].join('\n'),
  )
})

test.each([
  [new Error('boom'), 'boom'],
  ['text', 'text'],
  [null, 'null'],
  [undefined, 'undefined'],
  [{ code: 7 }, '{"code":7}'],
  [Symbol('s'), 'Symbol(s)'],
])('a component that throws or rejects with %s', async (thrown, shown) => {
  for (const component of [thrower(thrown), async () => thrower(thrown)()]) {
    const error = await failure(render({ 'x-a': Pass, 'x-b': component }, '<x-a> <x-b/></x-a>'))
    expect(error.message).toContain(`<input>:1:7: <x-b> failed: ${shown}\n`)
    expect(error.cause).toBe(thrown)
  }
})

test.each([
  ['<x-a :n="{a}"/>', '<x-a> failed: :n="{a}" is not JSON or in data'],
  ['<x-a :n="a.b"/>', '<x-a> failed: :n="a.b" is not JSON or in data'],
  ['<x-a :n="constructor"/>', 'is not JSON or in data'],
  [`<x-a :__proto__='{}'/>`, '__proto__ cannot be a prop.'],
  ['<x-a client:hover/>', '<x-a> has the unknown trigger client:hover. Use one of client:load,'],
  ['<x-a client:media/>', '<x-a> has client:media with no query.'],
  ['<x-a client:visible="2em"/>', 'The margin takes px or %'],
  ['<x-o/>', '<x-o> failed: it returned an object that is not a vnode'],
  ['\n<x-w/>', '<input>:2:1: <x-o> failed: it returned an object'],
])('%j is refused', async (source, message) => {
  const components = { 'x-a': Pass, 'x-o': () => ({}), 'x-w': () => <x-o /> }
  expect(await firstLine(render(components, source, { data: {} }))).toContain(message)
})

test('bad arguments are refused at once', async () => {
  expect(() => createRenderer({ 'x-a': undefined })).toThrow(
    'The component for <x-a> must be a function or a class',
  )
  expect(() => createRenderer({}, { concurrency: 0 })).toThrow('concurrency must be a number above 0')
  expect(() => createRenderer({}, { format: 'md' })).toThrow('format must be "html" or "markdown"')
  expect(() => createRenderer({}, { idPrefix: '-->' })).toThrow('idPrefix may hold')
  await expect(render({}, new Uint8Array())).rejects.toThrow('render takes a string')
})

test('a second copy of Preact is named as the cause', async () => {
  const { useState } = await secondPreact()
  expect(await firstLine(render({ 'x-a': () => useState(0)[0] }, '<x-a/>'))).toContain(
    'a second copy of Preact',
  )
})

describe('onError', () => {
  const components = { 'x-a': Pass, 'x-bad': thrower(new Error('no')) }

  test('leaves the element out, or puts its string there', async () => {
    const source = '<x-a>1<x-bad a=1>2</x-bad>3</x-a>'
    expect(await render(components, source, { onError() {} })).toBe('13')
    expect(await render(components, source, { onError: async ({ key }) => `[${key}]` })).toBe('1[x-bad]3')
  })

  test('that throws fails the page, once', async () => {
    const onError = vi.fn(thrower('mine'))
    expect(await failure(render(components, '<x-a><x-bad/></x-a>', { onError }))).toBe('mine')
    expect(onError).toHaveBeenCalledOnce()
  })

  test('does not cover one unclosed tag before 20,000 closed ones', async () => {
    const source = `\n<x-a>${'<x-a>.</x-a>'.repeat(20_000)}`
    expect(await failure(render(components, source, { onError() {} }))).toMatchObject({ line: 2, column: 1 })
  })
})

describe('waiting', () => {
  function pending() {
    const gate = deferred()
    const Slow = () => {
      gate.signal = useMeta().signal
      return gate.promise
    }
    return { gate, components: { 'x-slow': Slow, 'x-bad': thrower(new Error('no')) } }
  }

  test('a component that never settles meets the timeout, and its signal aborts', async () => {
    const { gate, components } = pending()
    expect(await firstLine(render(components, '<x-slow/>', { timeout: 1 }))).toBe(
      '<input>:1:1: <x-slow> failed: it did not finish within 1 ms (the timeout option).',
    )
    expect(gate.signal.aborted).toBe(true)
  })

  test('the signal rejects with its reason, whatever onError says', async () => {
    const { gate, components } = pending()
    const controller = new AbortController()
    const result = render(components, '<x-slow/><x-slow/>', {
      signal: controller.signal,
      concurrency: 1,
      onError() {},
    })
    controller.abort('enough')
    expect(await failure(result)).toBe('enough')
    expect(gate.signal.reason).toBe('enough')
    expect(await failure(render(components, 'text', { signal: controller.signal }))).toBe('enough')
  })

  test('a rejection after the page has failed goes nowhere', async () => {
    const { gate, components } = pending()
    expect(await firstLine(render(components, '<x-slow/><x-bad/>'))).toContain('<x-bad> failed')
    expect(gate.signal.aborted).toBe(true)
    // Vitest fails the run on an unhandled rejection.
    gate.reject(new Error('late'))
    await settle()
  })
})

describe('limits', () => {
  const nested = (depth) => `${'<x-a>'.repeat(depth)}.${'</x-a>'.repeat(depth)}`

  test('depth holds at 256, and can be raised tenfold', async () => {
    expect(await render({ 'x-a': Pass }, nested(256))).toBe('.')
    expect(await firstLine(render({ 'x-a': Pass }, nested(257)))).toContain('<x-a> passes limits.depth (256)')
    expect(await render({ 'x-a': Pass }, nested(2560), { limits: { depth: 2560 } })).toBe('.')
  })

  test.each([
    ['sync', (markup) => () => raw(markup)],
    ['async', (markup) => async () => raw(markup)],
  ])('endless %s recursion fails the whole top-level element once, and names the chain', async (_, make) => {
    const onError = vi.fn()
    const components = { 'x-a': make('<x-b/><x-b/>'), 'x-b': make('<x-a/><x-a/>') }
    expect(await render(components, '(<x-a/>)', { onError })).toBe('()')
    expect(onError).toHaveBeenCalledOnce()
    expect(onError.mock.calls[0][0].message).toContain('limits.depth (256): x-a > x-b > x-a')
  })

  test('instances fails the page, whatever onError says', async () => {
    const options = { limits: { instances: 3 }, onError() {} }
    expect(await render({ 'x-a': Pass }, nested(3), options)).toBe('.')
    expect(await firstLine(render({ 'x-a': Pass }, nested(4), options))).toContain('passes limits.instances')
  })
})

test('an onError that returns no string leaves the element out, and an open tag fails the page all the same', async () => {
  const components = { 'x-pay': () => Promise.reject(new Error('no user')) }
  const options = { onError() {} }
  expect(await render(components, 'a<x-pay>HIDDEN</x-pay>b', options)).toBe('ab')
  expect((await failure(render(components, 'a<x-pay>HIDDEN', options))).message).toContain('is never closed')
})
