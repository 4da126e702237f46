// Each target has `input` with a `check` of it, and short `piece`s that are repeated and given to `run`.
import assert from 'node:assert/strict'
import fc from 'fast-check'
import { parseFragment } from 'parse5'
import { h } from 'preact'
import { renderToString } from 'preact-render-to-string'
import { Replaceable } from 'restream'
import { Tokenizer } from '../../build/scan/html/tokenizer.js'
import { Keys } from '../../build/scan/keys.js'
import { scan } from '../../build/scan/scanner.js'
import { competent, createRenderer } from '../../dist/index.js'
import { parseJsx } from '../../dist/jsx/index.js'
import { toVNodes } from '../../dist/markup/index.js'
import { cut, foreignTree, joined, markdown as markdownText, numbered, tagSoup } from '../support/generate.js'
import { commonmarkHtml, parse5StartTags } from '../support/oracles.js'

const NAMES = ['x-a', 'x-b']
const keys = new Keys(NAMES)
const Box = ({ children, f }) => h('b', null, f, children)
const components = { 'x-a': Box, 'x-b': Box }
const renderer = createRenderer(components, { onError() {} })
const words = (...list) => fc.constantFrom(...list)

/** A short stretch of a generated text. */
const stretchOf = (text) =>
  fc.tuple(text, fc.nat(), fc.nat(24)).map(([all, at, length]) => all.substr(at % (all.length + 1), length))

async function streamed(chunks, format) {
  const parts = []
  for await (const part of ReadableStream.from(chunks).pipeThrough(renderer.stream({ format })))
    parts.push(part)
  return Buffer.concat(parts).toString()
}

const everyEntryPoint = (format) => async (text) => {
  await renderer.render(text, { format })
  await streamed(text.match(/.{1,512}/gs) ?? [], format)
  await new Replaceable(competent({ 'x-a': ({ children }) => children[0] }, { format, onFail() {} })).reduce(
    text,
  )
  if (format === 'html') toVNodes(text, { components, onError() {} })
}

async function checkStream(text, places, format) {
  assert.equal(
    await streamed(cut(Buffer.from(text), places), format),
    (await renderer.render(text, { format })).html,
  )
}

export const html = {
  input: fc.tuple(fc.oneof(tagSoup, tagSoup, foreignTree), fc.array(fc.nat())),
  async check([text, places]) {
    const offsets = []
    new Tokenizer(keys, 'registered', (tag) => tag.closing || offsets.push(tag.start)).write(text)
    assert.deepEqual(offsets, parse5StartTags(text, NAMES))
    await checkStream(text, places, 'html')
    renderToString(toVNodes(text, { components, onError() {} }))
  },
  piece: fc.oneof(
    stretchOf(tagSoup),
    stretchOf(foreignTree),
    joined([words('<x-a>', '</x-a>', '<x-b>', '<i slot=f>', '<p>', '</i>', '<svg>', ' ', '\n')], 3),
  ),
  run: everyEntryPoint('html'),
}

const numbersIn = (text, format) =>
  scan(text, { keys, format, voids: true })
    .elements.filter(({ closed }) => closed)
    .map(({ start }) => /n\d+/.exec(text.slice(start))[0])

export const markdown = {
  input: fc.tuple(markdownText.map(numbered), fc.array(fc.nat())),
  async check([text, places]) {
    // Front matter is not CommonMark's, and commonmark.js refuses the tabs that the specification allows in links.
    if (!/^---|][:(].*\t/s.test(text))
      assert.deepEqual(numbersIn(text, 'markdown'), numbersIn(commonmarkHtml(text), 'html'))
    await checkStream(text, places, 'markdown')
  },
  piece: stretchOf(markdownText),
  run: (text) => everyEntryPoint('markdown')(`${text}<x-a/>`),
}

const attributeText = joined(
  [words(..."ab-==\"'' /\t\n\r&#;<é", 'A', '&amp;', '&copy', '&#x41', '&lt', 'b=', ' c="', '\f', '🙂')],
  20,
)
let seen
const spy = createRenderer({
  'x-a': (props) => {
    seen = props
  },
})

export const attributes = {
  input: attributeText,
  async check(text) {
    const source = `<x-a ${text} '" ></x-a>`
    const [element] = parseFragment(source).childNodes
    seen = undefined
    await spy.render(source, { onError() {} })
    const ours =
      seen &&
      Object.entries(seen).map(([name, value]) => [
        name.replace(/[A-Z]/g, (c) => c.toLowerCase()),
        value === true ? '' : value,
      ])
    assert.deepEqual(
      ours && Object.fromEntries(ours),
      element && Object.fromEntries(element.attrs.map(({ name, value }) => [name, value])),
    )
  },
  piece: fc.oneof(
    stretchOf(attributeText),
    words(' :a="', '[', 'a.', ' client:visible="', '1', ' style="', '(', 'a:'),
  ),
  async run(text) {
    await everyEntryPoint('html')(`<x-a ${text}"/>`)
    toVNodes(`<p ${text}">`, { library: { createElement: h }, onError() {} })
  },
}

const { expression } = fc.letrec((tie) => {
  const of = (write, count) =>
    fc.tuple(...Array(count).fill(tie('expression'))).map((parts) => write(...parts))
  const name = words(
    'constructor',
    '__proto__',
    'prototype',
    'call',
    'bind',
    'length',
    'name',
    'props',
    'type',
    'a',
    'valueOf',
  )
  const method = words(
    ...'map filter reduce flatMap toSorted concat join flat repeat padEnd split replaceAll at slice push'.split(
      ' ',
    ),
  )
  return {
    expression: fc.oneof(
      { maxDepth: 5, depthSize: 'large' },
      words(
        'x',
        'y',
        'list',
        'user',
        'spy',
        'Card',
        '1',
        '99999',
        '"ab"',
        '"constr"',
        '"uctor"',
        'globalThis',
        'null',
        '<i/>',
      ),
      fc.tuple(tie('expression'), name).map(([a, key]) => `(${a})?.${key}`),
      fc
        .tuple(tie('expression'), method, tie('expression'), fc.boolean())
        .map(([a, key, b, arrow]) => `(${a}).${key}(${arrow ? '(x, y) => ' : ''}(${b}))`),
      of((a, b) => `(${a})[${b}]`, 2),
      of((a, b) => `(${a} + ${b})`, 2),
      of((a, b) => `[${a}, ...${b}]`, 2),
      of((a, b) => `({ [${a}]: 1, ...${b} })`, 2),
      of((a, b) => `<p title={${a}}>{${b}}</p>`, 2),
      of((a) => `spy(${a})`, 1),
    ),
  }
})
const FORBIDDEN = new Set([
  globalThis,
  ...[Object, Function, Array, String, Number].flatMap((type) => [type, type.prototype]),
])
let leaked = false
const bindings = {
  list: [1, 2, [3]],
  user: { a: 'a' },
  Card: Box,
  spy(value) {
    leaked ||=
      FORBIDDEN.has(value) || (typeof value === 'function' && value !== Box && value !== bindings.spy)
    return value
  },
}

function interpret(source) {
  const onError = (error) => {
    if (!(error.line >= 1) || /call stack|Invalid (string|array) length/.test(error.message)) throw error
  }
  return parseJsx(source, { bindings, onError })
}

export const expressions = {
  input: fc.tuple(expression, fc.nat(), words('', '', '', '', '', '}', '<', '`', '/')),
  async check([text, at, noise]) {
    leaked = false
    renderToString(
      interpret(`{spy(${text.slice(0, at % text.length)}${noise}${text.slice(at % text.length)})}`),
    )
    assert.ok(!leaked, 'a built-in was reached')
  },
  piece: fc.oneof(
    stretchOf(expression),
    words('{', '}', '<i/>', '{1}', '{x.y}', '&amp;', ' a', '<i', '/>', '\n', '`', '/', '(', ' '),
  ),
  run: interpret,
}
