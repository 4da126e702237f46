import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { readAttributes } from '../../src/scan/html/attributes.js'
import { Tokenizer } from '../../src/scan/html/tokenizer.js'
import { Keys } from '../../src/scan/keys.js'
import { Scanner, scan } from '../../src/scan/scanner.js'
import { check, cut, foreignTree, tagSoup } from '../support/generate.js'
import { parse5StartTags } from '../support/oracles.js'

const NAMES = ['x-a', 'x-b']
const options = (keys = NAMES) => ({ keys: new Keys(keys), format: 'html', voids: true })
const found = ({ text, elements }) =>
  elements.map(({ start, end, closed }) => (closed ? '' : 'open ') + text.slice(start, end))

function startTags(chunks, report = 'registered') {
  const offsets = []
  const tokenizer = new Tokenizer(
    new Keys(NAMES),
    report,
    (tag) => tag.key && !tag.closing && offsets.push(tag.start),
  )
  for (const chunk of chunks) tokenizer.write(chunk)
  return offsets
}

test.each([
  ['<x-a/><x-a n="2" />tail', ['<x-a/>', '<x-a n="2" />']],
  ['<x-b>1<x-b>2</x-b>3</x-b>', ['<x-b>1<x-b>2</x-b>3</x-b>', '<x-b>2</x-b>']],
  ['<x-a b=c/>d</x-a>', ['<x-a b=c/>d</x-a>']],
  ['<X-A></x-A >', ['<X-A></x-A >']],
  ['<x-a><x-b></x-a></x-b>', ['<x-a><x-b></x-a>', 'open <x-b>']],
  ['</x-a><x-a title="oops>', ['open <x-a']],
  ['<script><!--<script></script><x-a/></script><x-b/>', ['<x-b/>']],
  ['<template><x-a/></template><noscript><x-a/></noscript><pre><x-a/></pre>', ['<x-a/>', '<x-a/>', '<x-a/>']],
  ['<svg><title><x-a/></title><![CDATA[><x-b/>]]></svg><title><x-b/></title>', ['<x-a/>']],
  ['<div><svg></div><style><x-a/></style>', []],
  ['<plaintext></plaintext><x-a/>', []],
  ['<constructor></constructor><x-a-b/>', []],
  ['<Footer/><footer></footer><ui.card:v2/>', ['<Footer/>', '<ui.card:v2/>'], ['Footer', 'ui.card:v2']],
  ['<Title><x-a/></Title>', ['<Title><x-a/></Title>', '<x-a/>'], ['Title', 'x-a']],
  ['<img src=a><script/><img>', ['<img src=a>', '<script/>', '<img>'], ['img', 'script']],
])('finds the elements of %j, whole and a character at a time', (html, expected, keys) => {
  expect(found(scan(html, options(keys)))).toEqual(expected)
  const scanner = new Scanner(options(keys))
  const sources = html.split('').map((char) => {
    scanner.write(char)
    return scanner.take()
  })
  const all = [...sources.filter(Boolean), scanner.end()]
  expect(all.flatMap(found)).toEqual(expected)
  expect(all.map(({ text }) => text).join('')).toBe(html)
})

test('reads attributes as written, and keeps the first of one name', () => {
  expect(readAttributes(` aB="1" c='>' d=e/ f g = ""\r\nAB=2 =h />`)).toEqual([
    ['aB', '1'],
    ['c', '>'],
    ['d', 'e/'],
    ['f', true],
    ['g', ''],
    ['=h', true],
  ])
})

test('refuses a key that no tag can have', () => {
  expect(() => new Keys(['x a'])).toThrow('"x a" cannot be a key')
})

describe.each([
  ['tag soup', tagSoup],
  ['svg and math', foreignTree],
])('on generated %s', (_, html) => {
  test('finds the start tags that parse5 finds', () => {
    check(html, (text) => {
      expect(startTags([text])).toEqual(parse5StartTags(text, NAMES))
    })
  })

  test('finds the same however the text is cut, and without the fast path', () => {
    check(fc.tuple(html, fc.array(fc.nat())), ([text, places]) => {
      expect(startTags(cut(text, places))).toEqual(startTags([text], 'all'))
    })
  })
})

test('with thousands of keys, the same elements are found', () => {
  const many = new Keys(['x-a', 'Table', ...Array.from({ length: 20_000 }, (_, n) => `Icon${n}`)])
  const source =
    '<p><X-A><table></table><other-tag a="<x-a>"></other-tag><Table/><Icon19999/></x-a><!-- <x-a/> -->'
  expect(
    scan(source, { keys: many, format: 'html', voids: true }).elements.map(({ key, descendants }) => [
      key,
      descendants,
    ]),
  ).toEqual([
    ['x-a', 2],
    ['Table', 0],
    ['Icon19999', 0],
  ])
})
