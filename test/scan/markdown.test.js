import { expect, test } from 'vitest'
import { Keys } from '../../src/scan/keys.js'
import { scan } from '../../src/scan/scanner.js'
import { check, markdown, numbered } from '../support/generate.js'
import { commonmarkHtml } from '../support/oracles.js'

const keys = new Keys(['x-a'])
const numbers = (text, format) =>
  scan(text, { keys, format, voids: true }).elements.map(({ start }) =>
    Number(/n(\d+)/.exec(text.slice(start))[1]),
  )

test.each([
  ['> hi <x-a/> & bye\n\n```\n<x-a/>\n```\n`<x-a/>`', [0]],
  ['- a\n\n      <x-a/>\n\n  <x-a/>', [1]],
  ['> ~~~\n> <x-a/>\n<x-a/>', [1]],
  ['\\<x-a/> \\\\<x-a/>', [1]],
  ['``a`<x-a/>`` <x-a b="`"/> `', [1]],
  ['a\n    <x-a/>', [0]],
  ['<div>\n    `<x-a/>`\n</div>', [0]],
  ['[<x-a/>](<x-a/> "<x-a/>") ![<x-a/>](b)', [0]],
  ['[r]: <x-a/>\n<x-a/>', [1]],
  ['\uFEFF---\r\ntitle: <x-a/>\r\n---\r\n<x-a/>', [1]],
  ['+++\nt = "<x-a/>"\n+++\n<x-a/>', [1]],
  ['---\n<x-a/>', [0]],
  ['[r]: <x-a/>\t', []],
  ['a <!-- <x-a/> --> <script><x-a/></script>', []],
])('finds the tags of %j', (text, expected) => {
  expect(numbers(numbered(text), 'markdown')).toEqual(expected)
})

test('finds a tag exactly where commonmark.js passes it through', () => {
  check(
    markdown.map(numbered),
    (text) => {
      expect(numbers(text, 'markdown')).toEqual(numbers(commonmarkHtml(text), 'html'))
    },
    10_000,
  )
})

// With a pattern that backtracks, this would not end.
test('a long line that is nearly a rule is read', () => {
  expect(numbers(`***${' '.repeat(2_000_000)}<x-a n1/>`, 'markdown')).toEqual([1])
})
