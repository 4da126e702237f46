// Pages that a Markdown converter has made, or is still to read.
import { HtmlRenderer, Parser } from 'commonmark'
import { createRenderer } from 'competent'
import { raw } from 'competent/component'
import fc from 'fast-check'
import MarkdownIt from 'markdown-it'
import { parseFragment } from 'parse5'
import { describe, expect, test } from 'vitest'
import { checkAsync } from '../support/generate.js'
import { failure, render } from '../support/helpers.js'
import { converted, converterComponents, documents, expectIntact, streamed } from '../support/paragraphs.js'

const Tabs = ({ tabs, children }) => [
  tabs.map(({ children: content, ...rest }) => [JSON.stringify(rest).replaceAll('"', ''), content]),
  children,
]
Tabs.collect = { tabs: 'x-tab' }
const components = {
  'x-a': ({ children }) => <div>{children}</div>,
  'x-i': ({ children }) => <i>{children}</i>,
  'x-late': async () => <hr />,
  'x-button': () => (
    <button>
      <div />
    </button>
  ),
  'x-slots': ({ a, children }) => (
    <section>
      [{a}]{children}
    </section>
  ),
  'x-tabs': Tabs,
}

describe('paragraphs', () => {
  test.each([
    ['<p><x-a></x-a></p>', '<div></div>'],
    ['<p>\n<x-i/> <x-late/>\n</p>!', '\n<i></i> <hr/>\n!'],
    [
      '<p><x-i>a</x-i></p><p><x-i/><x-i/></p><p><x-button/></p>',
      '<p><i>a</i></p><p><i></i><i></i></p><p><button><div></div></button></p>',
    ],
    ['<p><x-a></p><p>One</p><p></x-a></p>', '<div><p>One</p></div>'],
    ['<p><x-a>One</p><p>Two</x-a></p>', '<div><p>One</p><p>Two</p></div>'],
    [
      '<p>Say <x-a>One</p>\n<p>Two</x-a> more</p>',
      '<p>Say </p><div><p>One</p>\n<p>Two</p></div><p> more</p>',
    ],
    ['<x-a><p>One\n</x-a></p>', '<div><p>One\n</p></div>'],
    [
      '<p><x-a></p><p></x-a> <x-a></p><p><x-a/></p><p></x-a> <x-a/></p>',
      '<div></div> <div><div></div></div> <div></div>',
    ],
    ['<x-a><p>One</x-a><p>Two</p>', '<div><p>One</div><p>Two</p>'],
    ['<p class="a"><x-i/></p><p>a <x-i/></p>', '<p class="a"><i></i></p><p>a <i></i></p>'],
    ['<x-slots><p><span slot="a">One</span></p></x-slots>', '<section>[<span slot="a">One</span>]</section>'],
    [
      '<p><x-slots>\n<template slot="a"></p><p>One</p><p></template></p><p>Two</x-slots></p>',
      '<section>[<p>One</p>]\n<p>Two</p></section>',
    ],
    ['<p><x-tabs>\n<x-tab label="a"></p>\n<p>One</p>\n<p></x-tab>\n</x-tabs></p>', '{label:a}\n<p>One</p>\n'],
    [
      '<p><x-tabs> <x-tab n=1>a</x-tab> <x-tab n=2></p><p>b</p><p></x-tab></x-tabs></p>',
      '{n:1}a{n:2}<p>b</p>',
    ],
  ])('%j, whole or cut anywhere', async (source, expected) => {
    const renderer = createRenderer(components)
    expect((await renderer.render(source)).html).toBe(expected)
    expect(await streamed(renderer, [...source])).toBe(expected)
    for (let at = 0; at < source.length; at++)
      expect(await streamed(renderer, [source.slice(0, at), source.slice(at)])).toBe(expected)
  })

  test('an error has its place in the page as it was written', async () => {
    const Bad = () => Promise.reject(new Error('no'))
    const error = await failure(
      render({ ...components, 'x-bad': Bad }, '<p><x-a></p><p>One <x-bad/></x-a></p>'),
    )
    expect(error.column).toBe(20)
  })
})

describe('collect', () => {
  test.each([
    ['<x-tabs/>', ''],
    [
      '<x-tabs><X-TAB a="&amp;" bind:n="1"/>rest<x-tab><x-i>a</x-i></x-tab></x-tabs>',
      '{a:&amp;,n:1}{}<i>a</i>rest',
    ],
    ['<x-tabs><x-tab n=1><x-tabs><x-tab n=2>a</x-tab></x-tabs></x-tab></x-tabs>', '{n:1}{n:2}a'],
    [`<x-tabs :tabs='[{"n":1}]'/>`, '{n:1}'],
  ])('%j', async (source, expected) => {
    expect(await render(components, source)).toBe(expected)
  })

  test('says what is wrong', async () => {
    expect((await failure(render(components, '<x-tabs><x-tab></x-tabs>'))).message).toContain('Add </x-tab>')
    const Wrong = Object.assign(() => null, { collect: ['x-tab'] })
    expect((await failure(render({ 'x-a': Wrong }, '<x-a/>'))).message).toContain("such as { tabs: 'x-tab' }")
  })
})

const CONVERTERS = [
  (text) => new HtmlRenderer().render(new Parser().parse(text)),
  (text) => new MarkdownIt({ html: true, linkify: true, typographer: true }).render(text),
]
const textOf = (node) => node.value ?? (node.childNodes ?? []).map(textOf).join('')

describe('output in Markdown', () => {
  test.each([
    [
      (text) => (
        <div>
          <pre>{text}</pre>
        </div>
      ),
      'a\n\n    b\n\n# c',
    ],
    [
      (text) => <span title={text}>{text}</span>,
      "__init__ *a* `b` [c](d) \\e ~~f~~ it's a--b... https://example.com\n\n- g  \n1. h",
    ],
    [(text) => <textarea>{text}</textarea>, 'a\n\n*b*'],
  ])('arrives as it was (%#)', async (make, text) => {
    const output = await render({ 'x-a': () => make(text) }, '> <x-a/>', { format: 'markdown' })
    for (const convert of CONVERTERS) expect(textOf(parseFragment(convert(output))).trim()).toBe(text)
  })

  test('a string is text, raw() and children stay Markdown, and ordinary text is written as it is', async () => {
    const writing = {
      'x-a': ({ children }) => [
        '*a*',
        <b key="b">
          Hello, snake_case. {raw('*b*')}
          {children}
        </b>,
      ],
      'x-b': ({ children }) => (
        <div>
          {'\n\n'}
          {children}
          {'\n\n'}
        </div>
      ),
    }
    expect(await render(writing, '<x-a>*c*</x-a>\n\n<x-b>*d*</x-b>', { format: 'markdown' })).toBe(
      '&#42;a&#42;<b>Hello, snake_case. *b**c*</b>\n\n<div>\n\n*d*\n\n</div>',
    )
  })
})

test('components in generated Markdown stay intact, converted before us or after us, and streams agree', async () => {
  const renderer = createRenderer(converterComponents)
  await checkAsync(
    fc.tuple(documents, fc.constantFrom(...CONVERTERS)),
    async ([document, convert]) => {
      const page = convert(document.text)
      const { html } = await renderer.render(page)
      expectIntact(html, document)
      expectIntact(await converted(renderer, document.blocks, convert), document)
      // Each cut at once, and each alone for a part of the pages.
      expect(await streamed(renderer, [...page])).toBe(html)
      for (let at = 0; page.length % 8 === 0 && at < page.length; at++)
        expect(await streamed(renderer, [page.slice(0, at), page.slice(at)])).toBe(html)
    },
    100,
  )
})

test('a stream agrees where the repair joins two unclosed paragraphs', async () => {
  const renderer = createRenderer(converterComponents)
  const source = '<p><x-pair/> <p><x-tabs><x-tabs></p></x-tab><i slot=a></x-tabs></x-tabs></p>'
  expect(await streamed(renderer, [...source])).toBe((await renderer.render(source)).html)
})
