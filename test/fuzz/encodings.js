// Bytes to bytes: the same as decoding, rendering the string and encoding again, by another library's tables.
import assert from 'node:assert/strict'
import { TextDecoder } from '@exodus/bytes/encoding.js'
import { createMultibyteEncoder } from '@exodus/bytes/multi-byte.js'
import { createSinglebyteEncoder } from '@exodus/bytes/single-byte.js'
import fc from 'fast-check'
import { h } from 'preact'
import { createRenderer } from '../../dist/render/index.js'
import { cut } from '../support/generate.js'

export const MULTI_BYTE = ['big5', 'euc-jp', 'euc-kr', 'gb18030', 'gbk', 'shift_jis']
export const SINGLE_BYTE = [
  ...[2, 3, 4, 5, 6, 7, 8, '8-i', 10, 13, 14, 15, 16].map((part) => `iso-8859-${part}`),
  ...[874, 1250, 1251, 1252, 1253, 1254, 1255, 1256, 1257, 1258].map((page) => `windows-${page}`),
  ...['ibm866', 'koi8-r', 'koi8-u', 'macintosh', 'x-mac-cyrillic'],
]
/** Among them: trail bytes that are a backslash, a backtick and A0, and a character of four bytes. */
const CHARACTERS = [...'éàü€“ßЖяאกλ\u00a0\u3000表ソ～〜チ―語功똠한亜熙ｱ🙂']

export const decode = (bytes, encoding) => new TextDecoder(encoding, { ignoreBOM: true }).decode(bytes)

function encoderOf(encoding) {
  if (encoding === 'utf-8') return Buffer.from
  return (SINGLE_BYTE.includes(encoding) ? createSinglebyteEncoder : createMultibyteEncoder)(encoding)
}

export function has(char, encoding) {
  try {
    return decode(encoderOf(encoding)(char), encoding) === char
  } catch {
    return false
  }
}

export function encode(text, encoding) {
  const spelled = text.replace(/\P{ASCII}/gu, (char) =>
    has(char, encoding) ? char : `&#${char.codePointAt(0)};`,
  )
  return Buffer.from(encoderOf(encoding)(spelled))
}

/** Each shows the characters that it was given, and writes some that most encodings lack. */
export const components = (create) => ({
  'x-a': ({ t = '', children }) => create('b', { title: t }, encodeURIComponent(t), 'é語🙂', children),
  'x-b': async ({ children, side }) => create('div', null, side, children),
})
export const renderer = createRenderer(components(h))

const words = fc
  .array(fc.constantFrom(...CHARACTERS, ...CHARACTERS, ' ', '\n', '\n\n', 'a', '1', '`', '\\'), {
    maxLength: 6,
  })
  .map((chars) => chars.join(''))
const { element } = fc.letrec((tie) => ({
  element: fc
    .tuple(fc.nat(5), words, fc.oneof({ maxDepth: 2 }, words, tie('element')), words)
    .map(([kind, value, inner, after]) => {
      const t = value.replace(/[\n`\\]/g, '')
      return [
        `<x-a t="${t}">${inner}${after}</x-a>`,
        `<x-a t='${t}'/>`,
        `<x-a t=a${t.replaceAll(' ', '')} >${inner}</x-a>`,
        `<x-b>${after}<i slot="side">${t}</i>${inner}</x-b>`,
        `<x-b>${t}</p><p>${inner}</x-b>`,
        `<x-a t="${t}" client:never>${after}</x-a>`,
      ][kind]
    }),
}))
const around = fc.constantFrom('<p>', '</p>', '<!--', '-->', '<i title="', '">', '<script>', '</script>')

export const input = fc.record({
  encoding: fc.oneof(fc.constantFrom('utf-8', 'iso-2022-jp', ...MULTI_BYTE), fc.constantFrom(...SINGLE_BYTE)),
  parts: fc.array(fc.oneof(words, words, element, element, around), { maxLength: 10 }),
  strays: fc.array(fc.tuple(fc.uint8Array({ min: 128, maxLength: 4 }), element), { maxLength: 3 }),
  places: fc.array(fc.nat(), { maxLength: 20 }),
  inHeader: fc.boolean(),
  format: fc.constantFrom('html', 'html', 'markdown'),
})

export const pageOf = ({ encoding, parts }) =>
  encode(
    `<meta charset="${encoding}">\n\n${parts.join('').replace(/\P{ASCII}/gu, (char) => (has(char, encoding) ? char : '?'))}.`,
    encoding,
  )

const onError = ({ line, column }) => `[${line}:${column}]`
/** A tag that is never closed ends the page, at the same place in either form. */
function unclosed(error) {
  if (!/never closed/.test(error.message)) throw error
  return Buffer.from(`unclosed at ${error.line}:${error.column}`)
}
const collect = async (stream) => Buffer.from(await new Response(stream).arrayBuffer())

export async function check({ encoding, parts, strays, places, inHeader, format }) {
  const type = `text/html${inHeader ? `; charset=${encoding}` : ''}`
  async function expectBytes(bytes, expected, options) {
    const chunks = () => ReadableStream.from(cut(bytes, places))
    const response = new Response(chunks(), { headers: { 'content-type': type } })
    const results = [await collect(renderer.transform(response, options).body).catch(unclosed)]
    if (encoding === 'utf-8')
      results.push(await collect(chunks().pipeThrough(renderer.stream(options))).catch(unclosed))
    for (const result of results) assert.equal(result.toString('latin1'), expected.toString('latin1'))
  }
  const rendered = async (bytes, options) =>
    renderer.render(decode(bytes, encoding), options).then(({ html }) => encode(html, encoding), unclosed)
  const page = pageOf({ encoding, parts })
  await expectBytes(page, await rendered(page, { format, onError }), { format, onError })

  // Bytes that are no characters stay as they are too. ISO-2022-JP is decoded whole.
  if (encoding === 'iso-2022-jp') return
  const options = { onError: () => '!' }
  const pairs = strays.map(([bytes, text]) => [
    bytes,
    pageOf({ encoding, parts: [text.replaceAll('p>', 'i>')] }),
  ])
  const start = pageOf({ encoding, parts: [] })
  const expected = await Promise.all(
    pairs.map(async ([bytes, part]) => [bytes, await rendered(part, options)]),
  )
  await expectBytes(
    Buffer.concat([start, ...pairs.flat()]),
    Buffer.concat([start, ...expected.flat()]),
    options,
  )
}

export const piece = fc.constantFrom('表', 'a ', '\n', '<x-a t="表">', '</x-a>', '<x-a client:never/>', '<p>')
export const run = (text) =>
  renderer
    .transform(
      new Response(encode(text, 'shift_jis'), { headers: { 'content-type': 'text/html; charset=sjis' } }),
      {
        onError,
      },
    )
    .arrayBuffer()
    .catch(unclosed)
