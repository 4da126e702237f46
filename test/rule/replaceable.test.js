// Our `Replaceable.replace` skips the stream's bytes. restream's own is the oracle.
import { createRequire } from 'node:module'
import { Replaceable } from 'competent'
import fc from 'fast-check'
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
  (stream) => stream.write('ab'),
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
