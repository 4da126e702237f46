import { parseJsx } from 'competent/jsx'
import { attributesToProps, Markup, toVNodes } from 'competent/markup'
import fc from 'fast-check'
import { parseFragment } from 'parse5'
import { renderToString } from 'preact-render-to-string'
import React from 'react'
import { renderToStaticMarkup } from 'react-dom/server'
import { describe, expect, test, vi } from 'vitest'
import { check, joined } from '../support/generate.js'

const html = (source, options) => renderToString(<Markup html={source} {...options} />)

/** parse5's tree, without comments and with attributes in no order. */
function tree(parent) {
  const nodes = []
  for (const node of (parent.content ?? parent).childNodes) {
    if (node.nodeName === '#comment') continue
    if (node.nodeName === '#text')
      nodes.push((typeof nodes.at(-1) === 'string' ? nodes.pop() : '') + node.value)
    else
      nodes.push([
        node.tagName,
        Object.fromEntries(node.attrs.map(({ name, value }) => [name.toLowerCase(), value])),
        tree(node),
      ])
  }
  return nodes
}

test('valid trusted HTML goes through vnodes and parses to the same tree', () => {
  const text = fc.constantFrom(
    'a',
    ' ',
    '\n',
    '\r\n',
    '&amp;',
    '&amp;lt;',
    '&copy',
    '&#x1F642;',
    'é',
    '> "',
    '{a}',
    '<!-- c -->',
  )
  const attributes = fc
    .subarray([
      ' class="a b"',
      " title='&quot;>'",
      ' hidden',
      ' data-X=1',
      ' style="a:url(data:b;c)"',
      ' onclick="a()"',
      ' lang=""',
      ' key=k',
      ' draggable=false',
      ' aria-hidden=true',
    ])
    .map((list) => list.join(''))
  const wrap = (names, content) =>
    fc
      .tuple(fc.constantFrom(...names), attributes, content)
      .map(([name, list, inner]) => `<${name}${list}>${inner}</${name}>`)
  const { flow } = fc.letrec((tie) => ({
    phrasing: joined(
      [
        text,
        text,
        fc.oneof({ maxDepth: 3 }, text, wrap(['b', 'SPAN', 'my-tag', 'label'], tie('phrasing'))),
        fc.constantFrom(
          '<br>',
          '<img alt="" src=a/>',
          '<input type=checkbox checked disabled=disabled value="">',
          '<textarea>\n\n&lt;<b></textarea>',
          '<select><optgroup label=a><option selected>a<option value="">b<optgroup label=b></select>',
          '<script>a<b&&"<i>"</script>',
          '<svg viewBox="0 0 1 1"><clipPath id="a"/><use xlink:href="#a"/><title>&amp;</title><foreignObject><i>a</i></foreignObject></svg>',
          '<math><mi>a</mi></math>',
          '<ruby>a<rp>(<rt>b<rp>)</ruby>',
          '<video controls muted><source src=a></video>',
        ),
      ],
      4,
    ),
    flow: joined(
      [
        tie('phrasing'),
        fc.oneof(
          { maxDepth: 3 },
          fc.constant('<style>a>b{c:"&amp;<"}</style>'),
          wrap(['p', 'h1', 'pre'], tie('phrasing')),
          wrap(['div', 'template', 'blockquote'], tie('flow')),
          tie('flow').map((inner) => `<ul><li><p>a<li>${inner}</ul>`),
          tie('flow').map(
            (inner) =>
              `<table><caption>a<col><thead><tr><th>b<tbody><tr><td>${inner}<td><p>c<tr><td></table>`,
          ),
        ),
      ],
      4,
    ),
  }))
  check(
    flow,
    (source) => {
      expect(tree(parseFragment(html(source, { trusted: true })))).toEqual(tree(parseFragment(source)))
    },
    500,
  )
})

describe('the defaults', () => {
  const urls = [
    'javascript:1',
    'JaVaScRiPt:1',
    '&#106;avascript&colon;1',
    ' \x01javascript:1',
    'java&Tab;scr\nipt:1',
    'vbscript:1',
    'data:text/html,<b>',
  ]
  const names = [
    'href',
    'HREF',
    'src',
    'srcset',
    'action',
    'formaction',
    'xlink:href',
    'data',
    'poster',
    'ping',
    'cite',
    'background',
    'to',
    'from',
    'values',
  ]
  const Link = (props) => <a {...props} />

  test.each(names)('drop script URLs from %s', (name) => {
    for (const url of urls) {
      expect(
        html(`<a ${name}="${url}"></a><svg ${name}="${url}"></svg><x-a ${name}="${url}"/>`, {
          components: { 'x-a': Link },
        }),
      ).toBe('<a></a><svg></svg><a></a>')
    }
  })

  test('drop them from bound props and from lists of values', () => {
    expect(
      html(`<x-a :href='["javascript:1"]'/><svg values="a;javascript:1"/>`, { components: { 'x-a': Link } }),
    ).toBe('<a></a><svg></svg>')
  })

  test('drop scripts, handlers, srcdoc and names that set markup, in templates too', () => {
    const source =
      '<template><SCRIPT>1</SCRIPT><iframe srcdoc=a OnLoad=b innerHTML=c protocol=d "></iframe></template><a"b>'
    expect(html(source)).toBe('<template><iframe></iframe></template>')
  })

  test('keep other URLs, and text that only looks like one', () => {
    const source = '<img src="data:image/svg+xml,a" title="javascript: a guide"/><a href="/javascript:1"></a>'
    expect(html(source)).toBe(source)
  })
})

test('nesting past 256 is refused', () => {
  expect(html('<i>'.repeat(256))).toHaveLength(256 * 7)
  for (const depth of [257, 100_000])
    expect(() => toVNodes('<i>'.repeat(depth))).toThrow('Markup nests deeper than 256')
})

test('errors are thrown, or go to onError', () => {
  expect(() => toVNodes('<x-b/>', { allowUnknown: false })).toThrow('<x-b> is not a component')
  const onError = vi.fn()
  expect(html('a<x-a :n="{"/>b', { components: { 'x-a': () => 1 }, onError })).toBe('ab')
  expect(onError.mock.calls).toEqual([[new Error(':n="{" is not JSON or in data')]])
})

test('nothing gives nothing', () => {
  expect([toVNodes(undefined), toVNodes(''), parseJsx(null)]).toEqual([[], [], []])
})

test('attributesToProps', () => {
  const attributes = {
    class: 'a',
    disabled: '',
    value: 'v',
    onclick: '1',
    style: '--a-b: 1; font-size:2px;b:url(data:a;b)',
  }
  expect(attributesToProps(attributes, {}, 'input')).toEqual({
    class: 'a',
    disabled: true,
    defaultValue: 'v',
    style: attributes.style,
  })
  expect(attributesToProps(attributes, { library: React })).toEqual({
    className: 'a',
    disabled: true,
    value: 'v',
    style: { '--a-b': '1', fontSize: '2px', b: 'url(data:a;b)' },
  })
})

test("for React, a style's comments are dropped, and a custom element keeps class", () => {
  const style = 'top:0;/* left:1px; color:red; */content:"/* a */";b:url(/*.png);/* right:0'
  expect(attributesToProps({ style, class: 'a' }, { library: React }, 'my-element')).toEqual({
    class: 'a',
    style: { top: '0', content: '"/* a */"', b: 'url(/*.png)' },
  })
})

test('makes React elements, with no warning', () => {
  const error = vi.spyOn(console, 'error')
  const options = {
    library: React,
    components: { 'x-a': React.memo(({ userName }) => userName) },
    values: { v: React.createElement('hr') },
  }
  const source =
    '<label class="a" for="b" tabindex="1" style="margin-top: 0"><x-a userName="u"/>{v}<input value="c" maxlength="1"></label><svg stroke-width="1"></svg>'
  expect(renderToStaticMarkup(React.createElement(Markup, { html: source, ...options }))).toBe(
    '<label class="a" for="b" style="margin-top:0" tabindex="1">u<hr/><input maxLength="1" value="c"/></label><svg stroke-width="1"></svg>',
  )
  expect(renderToStaticMarkup(parseJsx('{[1, 2].map((n) => <i>{n}</i>)}', options))).toBe('<i>1</i><i>2</i>')
  expect(error).not.toHaveBeenCalled()
})
