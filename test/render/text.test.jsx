// Text stays text: parse5 finds the same elements and attributes for a hostile string as for a harmless one.
import { runInNewContext } from 'node:vm'
import { signal } from '@preact/signals'
import { competent, createRenderer, Replaceable } from 'competent'
import { Head, raw, useMeta } from 'competent/component'
import { Jsx } from 'competent/jsx'
import { Markup } from 'competent/markup'
import MarkdownIt from 'markdown-it'
import { parse } from 'parse5'
import { describe, expect, test } from 'vitest'
import { failure, render } from '../support/helpers.js'
import { CONTEXTS, hostileStrings, IMG, PLACES, pageWith } from '../support/hostile.jsx'

function shapeOf({ tagName, attrs = [], childNodes = [], content }) {
  const inner = (content?.childNodes ?? childNodes).filter((node) => node.tagName).map(shapeOf)
  return `${tagName}[${attrs.map(({ name }) => name)}](${inner})`
}
const shapesOf = (html) => [true, false].map((scriptingEnabled) => shapeOf(parse(html, { scriptingEnabled })))

function textIn(node, tag) {
  if (node.tagName === tag) return node.childNodes.map(({ value }) => value).join('')
  return node.childNodes?.map((child) => textIn(child, tag)).find((text) => text !== undefined)
}

const strings = hostileStrings(30)

describe.each(Object.keys(PLACES))('%s', (place) => {
  test('has the same elements for any string, in each context', async () => {
    for (const [name, context] of Object.entries(CONTEXTS)) {
      const harmless = shapesOf(await pageWith(place, context, 'tea'))
      for (const text of strings)
        expect(shapesOf(await pageWith(place, context, text)), `${name}: ${text}`).toEqual(harmless)
    }
  })

  test('has the same elements after a Markdown converter', async () => {
    const converted = async (text) =>
      shapesOf(new MarkdownIt({ html: true }).render(await pageWith(place, '\n\n@\n\n', text, 'markdown')))
    const harmless = await converted('tea')
    for (const text of strings.filter((each) => !each.includes('`')))
      expect(await converted(text), text).toEqual(harmless)
  })
})

describe.each(['@', '<svg>@</svg>'])('in %s', (context) => {
  const scriptOf = async (code) =>
    textIn(
      parse(await render({ 'x-a': () => <script>{code}</script> }, context.replace('@', '<x-a/>'))),
      'script',
    )

  test('a script and its JSON keep their strings', async () => {
    const texts = []
    for (const text of strings) {
      runInNewContext(textIn(parse(await pageWith('script', context, text)), 'script'), { window: { texts } })
      expect(JSON.parse(textIn(parse(await pageWith('json', context, text)), 'script'))).toEqual({ text })
    }
    expect(texts).toEqual(strings)
  })

  test.each([
    'var a = 1, b = 2, lt = 3; [a<b, a<<b, a<!b, a<this.c, a<typeof b, a&lt, a&&lt]',
    '"<a></a>".replace(/</g, "&lt;").replace(/<\\/?a>/, "")',
    '/(?<tag><a>)\\k<tag>(?<!b)/u.exec("<a><a>").groups.tag',
    // biome-ignore lint/suspicious/noTemplateCurlyInString: it is a script's source
    '[`<b>${1<Infinity}</b>`, "\\<b", "\\\\<b", /[<a]/.test("<")] // <b>',
  ])('%s means the same', async (code) => {
    expect(JSON.stringify(runInNewContext(await scriptOf(code)))).toBe(JSON.stringify(runInNewContext(code)))
  })
})

test('code that no parser could misread is written as it is', async () => {
  const [js, css] = ['if (a < b && c > "d&e") f(\'<\')', 'a[b="c"] > d { & .e { top: url(f?g=1&h=2) } }']
  const both = () => [<script>{js}</script>, <style>{css}</style>]
  const expected = `<script>${js}</script><style>${css}</style>`
  expect(await render({ 'x-a': both }, '<x-a/>')).toBe(expected)
  const rule = competent({ 'x-a': both }, { sep: '' })
  expect(await Replaceable.replace(new Replaceable(rule), '<x-a/>')).toBe(expected)
})

test('a script takes numbers, fragments, signals, slots and raw markup', async () => {
  const Script = ({ children }) => (
    <script>{[1, false, <>"{'a'}"</>, signal('"b"'), children, raw('"<c>"'), '"</script>"']}</script>
  )
  expect(await render({ 'x-a': Script }, '<x-a>"&amp;"</x-a>')).toBe(
    '<script>1"a""b""&amp;""<c>""\\x3c/script>"</script>',
  )
})

test.each([
  [<script type="text/template">{'<b>'}</script>, 'has no way to escape "<b"'],
  [<style>{[<Head />]}</style>, 'a component in a <style>'],
])('where no spelling is safe, it is a failure', async (vnode, problem) => {
  const { message } = await failure(render({ 'x-a': () => vnode }, '<x-a/>'))
  expect(message).toContain('<input>:1:1: <x-a> failed')
  expect(message).toContain(problem)
})

test.each([
  "<script>a = 'R&amp;D &lt;3'</script>",
  "<script>b.innerHTML = '&lt;img src=x onerror=c()>'</script>",
  "<style>a::after { content: '&amp;' }</style>",
])('a slot and raw() keep the bytes of %s', async (html) => {
  const components = { 'x-layout': ({ children }) => <main>{children}</main>, 'x-raw': () => raw(html) }
  expect(await render(components, `<x-layout>${html}</x-layout><x-raw/>`)).toBe(`<main>${html}</main>${html}`)
})

describe('in a page whose encoding lacks a character', () => {
  async function latin1(vnode) {
    const headers = { 'content-type': 'text/html; charset=iso-8859-1' }
    const response = createRenderer({ 'x-a': () => vnode }).transform(new Response('<x-a/>', { headers }))
    return Buffer.from(await response.arrayBuffer()).toString('latin1')
  }
  const json = JSON.stringify({ city: 'Łódź 😀', path: '\\Ł' })

  test.each([
    <script type="application/ld+json">{json}</script>,
    <script type="application/ld+json" dangerouslySetInnerHTML={{ __html: json }} />,
  ])('JSON gets its own escapes', async (vnode) => {
    expect(JSON.parse(textIn(parse(await latin1(vnode)), 'script'))).toEqual(JSON.parse(json))
  })

  test('so does CSS, and text gets a reference', async () => {
    expect(await latin1([<style>{'a{content:"Łó"}'}</style>, 'Łó'])).toBe(
      '<style>a{content:"\\141 ó"}</style>&#321;ó',
    )
  })

  test('a script of another type fails', async () => {
    expect((await failure(latin1(<script type="text/plain">Ł</script>))).message).toMatch(
      /^<input>:1:1: .*"Ł".*UTF-8/,
    )
  })
})

describe.each([
  ['Markup', (html, options) => <Markup html={html} {...options} />],
  ['Jsx', (html, options) => <Jsx source={html.replace(/ :text=/g, ' bind:text=')} {...options} />],
])('%s', (_, show) => {
  const Say = ({ text }) => <q>{text}</q>
  const Tabs = Object.assign(({ tabs, title }) => [title, tabs.map(({ text }) => text)], {
    collect: { tabs: 'x-tab' },
  })
  const data = { session: { token: 'SECRET' } }
  const page = (vnode) =>
    render({ 'x-post': () => vnode, 'x-say': Say, 'x-tabs': Tabs, img: () => 'SECRET' }, '<x-post/>', {
      data,
    })

  test('drops base, meta and the attributes of an island, unless it is trusted', async () => {
    const html = '<base href="/a"/><meta http-equiv="refresh" content="0"/><p ISLAND="" data-island="{}"></p>'
    expect(await page(show(html))).toBe('<p></p>')
    expect(await page(show(html, { trusted: true }))).toMatch(/^<base.*<meta.*<p island/i)
  })

  test.each([
    '<x-say :text="session.token"></x-say>',
    '<x-say :text="session.token" client:load="" data-competent-values="0"></x-say>',
    '<img src="a"/>',
  ])('does not reach the components of the page: %s', async (html) => {
    for (const vnode of [show(html, { components: {} }), <x-say text={show(html)} />]) {
      const result = await page(vnode)
      expect(result).toContain(html.slice(0, 5))
      expect(result).not.toMatch(/SECRET|data-island|competent-inert/)
    }
  })

  test('is neither collected nor a slot of a tag around it', async () => {
    const html = '<x-tab :text="session.token"></x-tab><b slot="title">SECRET</b>'
    expect(await page(<x-tabs>{show(html)}</x-tabs>)).toBe('')
  })

  test('leaves the tags of its own components to be rendered', async () => {
    const components = { 'x-own': ({ children }) => <x-say text={<>{children}!</>} /> }
    expect(await page(show('<x-own><x-say text="a"></x-say></x-own>', { components }))).toBe(
      '<q><x-say text="a"></x-say>!</q>',
    )
  })

  test('does not reach the components of the rule', async () => {
    const rule = competent({ 'x-post': () => show('<x-say></x-say>'), 'x-say': () => 'SECRET' })
    expect(await Replaceable.replace(new Replaceable(rule), '<x-post/>')).toBe('<x-say></x-say>')
  })
})

test('Markup makes no element of what a style in a noscript holds', async () => {
  const html = `<noscript><style></noscript>${IMG}</style></noscript><plaintext>`
  for (const shape of shapesOf(`${await render({ 'x-a': () => <Markup html={html} /> }, '<x-a/>')}<hr>`)) {
    expect(shape).not.toContain('img')
    expect(shape).toContain('hr')
  }
})

test('the list of islands has only what their children rendered', async () => {
  const components = {
    'x-box': ({ children }) => <div>{children}</div>,
    'x-pay': async ({ children }) => (useMeta().data ? children : 'Pay'),
  }
  const { exported } = await createRenderer(components).render(
    '<x-box client:load>A <x-pay>SECRET</x-pay></x-box><x-box client:load>B</x-box>',
  )
  expect(exported.map(({ children }) => children)).toEqual([['A Pay'], ['B']])
})
