// Our `Replaceable.replace` skips the stream's bytes. restream's own is the oracle.
import { createRequire } from 'node:module'
import { Readable } from 'node:stream'
import { competent, Replaceable } from 'competent'
import fc from 'fast-check'
import { h } from 'preact'
import { expect, test } from 'vitest'

const { Replaceable: Original } = createRequire(new URL('../../package.json', import.meta.url))('restream')

/** Each gets a log, and gives a rule's replacement. */
const REPLACEMENTS = [
  () => '[$&]',
  () => '\uD83D',
  () => (match, at, input) => `${match.length}:${at}:${input.length}`,
  () => async (match) => match.toUpperCase(),
  () => () => undefined,
  () => () => {
    throw new Error('thrown')
  },
  () => () => Promise.reject(new Error('rejected')),
  () =>
    function (match) {
      this.brake()
      return match
    },
  () =>
    function (match) {
      this.push('pushed')
      return match
    },
  (log) =>
    function (match) {
      this.emit('own', match)
      this.once('data', (chunk) => log.push(['late data', chunk]))
      return match
    },
]

const SETUPS = [
  () => {},
  ...['own', 'data', 'error', 'finish', 'end'].map((event) => (stream, log) => {
    stream.on(event, (value) => log.push([event, value?.message ?? value]))
  }),
  (stream) => stream.setEncoding('hex'),
  (stream) => Object.assign(stream, { _flush: (done) => done(null, 'flushed') }),
]

const text = fc
  .array(fc.constantFrom('a', 'b', '\n', 'é', '🙂', '\uD83D', '\uDE42', '\uFEFF', '\0'))
  .map((all) => all.join(''))
const cases = fc.record({
  rules: fc.array(
    fc.tuple(fc.constantFrom(/a/g, /b+/, /^|$/g, /\uDE42/g, /\uFFFD/g), fc.nat(REPLACEMENTS.length - 1)),
    { maxLength: 3 },
  ),
  setup: fc.oneof(fc.constant(0), fc.nat(SETUPS.length - 1)),
  options: fc.constantFrom(undefined, undefined, undefined, { objectMode: true }),
  input: fc.oneof(text, text, text.map(Buffer.from)),
})

async function outcome(Class, { rules, setup, options, input }) {
  const log = []
  const stream = new Class(
    rules.map(([re, at]) => ({ re, replacement: REPLACEMENTS[at](log) })),
    options,
  )
  SETUPS[setup](stream, log)
  const result = await Class.replace(stream, input).catch(({ message }) => ({ message }))
  await new Promise(setImmediate)
  return { result, log: log.map(String).sort(), ended: stream.readableEnded, destroyed: stream.destroyed }
}

test('generated rules and input give the same result, events and end', async () => {
  const property = fc.asyncProperty(cases, async (each) => {
    expect(await outcome(Replaceable, each)).toEqual(await outcome(Original, each))
  })
  await fc.assert(property, { seed: 41, numRuns: 3000 })
})

test("its instances and restream's count as each other's, and a subclass has its own", () => {
  class Own extends Replaceable {}
  const all = [Original, Replaceable, Own]
  expect(all.map((Made) => all.map((Class) => new Made([]) instanceof Class))).toEqual([
    [true, true, false],
    [true, true, false],
    [true, true, true],
  ])
})

test('piped input gives the same result wherever it is cut', async () => {
  const bytes = Buffer.from('é<x-a>🙂</x-a>é')
  const rule = competent({ 'x-a': ({ children }) => `[${children}]` })
  for (let at = 0; at <= bytes.length; at++) {
    const source = Readable.from([bytes.subarray(0, at), bytes.subarray(at)])
    expect(await Replaceable.replace(new Replaceable(rule), source)).toBe('é[🙂]é')
  }
})

test.each([
  ['emits an error', (stream) => stream.emit('error', new Error('broken')), 'broken'],
  ['destroys the stream', (stream) => stream.destroy(new Error('broken')), 'broken'],
  ['destroys it with no error', (stream) => stream.destroy(), 'Premature close'],
])('replace rejects at once if a rule that never ends %s', async (_, fail, message) => {
  async function replacement() {
    await null
    fail(this)
    await new Promise(() => {})
  }
  for (const input of ['a', Buffer.from('a'), Readable.from(['a'])])
    await expect(Replaceable.replace(new Replaceable({ re: /a/, replacement }), input)).rejects.toThrow(
      message,
    )
})

test('replace rejects if its source fails', async () => {
  const source = new Readable({ read: () => source.destroy(new Error('unreadable')) })
  await expect(Replaceable.replace(new Replaceable([]), source)).rejects.toThrow('unreadable')
})

test.each([
  [({ href }) => h('a', { href }, href), '<a href="?a=1&amp;b=&lt;é">?a=1&amp;b=&lt;é</a>'],
  [({ href }) => h('b', null, href.split('=')[1]), '<b>1&amp;b</b>'],
  [({ href }) => h('b', { dangerouslySetInnerHTML: { __html: href } }), '<b>?a=1&amp;b=&lt;&eacute;</b>'],
  [({ href }) => `<a href="${href}">`, '<a href="?a=1&amp;b=&lt;&eacute;">'],
])('under the rule, an attribute means what it meant in the HTML: %s', async (component, expected) => {
  const stream = new Replaceable(competent({ 'x-a': component }))
  expect(await Replaceable.replace(stream, '<x-a href="?a=1&amp;b=&lt;&eacute;" />')).toBe(expected)
})

test('the browser gets an attribute decoded if the server has shown it as text, and not if as markup', async () => {
  const exported = []
  const Card = ({ title, html, export: exportIt }) =>
    exportIt() ?? h('p', { title, dangerouslySetInnerHTML: { __html: html } })
  const rule = competent({ 'x-a': Card }, { markExported: (_, __, props) => exported.push(props) })
  await Replaceable.replace(new Replaceable(rule), '<x-a title="R&amp;D" html="&lt;img>" />')
  expect(exported).toEqual([{ title: 'R&D', html: '&lt;img>' }])
})
