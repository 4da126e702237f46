// Generated pages, shaped like documentation: many attributes, scripts, comments and non-ASCII text.

const HEAD = `<!doctype html><html lang="en"><head><meta charset="utf-8"><title>Reference – Überblick</title>
<link rel="stylesheet" href="../static/main.css"><style>a[href^="http"]>code{color:#06c}</style>
<script>if (1 < 2 && window.theme) document.write("<i>" + theme + "</i>")</script></head><body><main>\n`
const TAIL = '</main></body></html>\n'

const section = (n) => `<!-- item ${n} -->
<section id="method.item_${n}" class="method trait-impl" data-index="${n}">
<a class="src rightside" href="../src/core/iter/mod.rs.html#${n}-${n + 9}" title="Source of item ${n}">Source</a>
<h4 class="code-header">fn <a href="#method.item_${n}" class="fn">item_${n}</a>&lt;T&gt;(self, other: <a class="struct" href="struct.Range.html" title="struct core::ops::Range">Range</a>&lt;T&gt;)</h4>
<div class="docblock"><p>Returns the élément at <code>index</code> — or <code>None</code> if it is out of range. 範囲外の場合は何も返しません。</p>
<ul><li>It takes constant time.</li><li>It <em>never</em> panics.</li></ul></div>
${n % 10 ? '' : `<script type="application/json">{"item":${n},"html":"<b>x</b>"}</script>\n`}</section>\n`

export const cardProps = (n) => ({ title: `Card ${n}`, href: `/cards/${n}` })
export const cardText = (n) => `About the café, part ${n}`
const card = (n) => `<x-card title="Card ${n}" href="/cards/${n}">${cardText(n)}</x-card>\n`

/** A page of about so many bytes, with the instances spread evenly. */
export function makePage(bytes, instances) {
  const parts = [HEAD]
  let size = HEAD.length
  const add = (text) => {
    parts.push(text)
    size += Buffer.byteLength(text)
  }
  const steps = Math.max(instances, 1)
  for (let n = 0; n < steps; n++) {
    if (instances > 0) add(card(n))
    while (size < (bytes * (n + 1)) / steps) add(section(parts.length))
  }
  // Through bytes, as a page that is read from a file is.
  return Buffer.from(parts.join('') + TAIL).toString()
}

/** The same card, for any `createElement`. */
export const makeCard =
  (h) =>
  ({ title, href, children }) =>
    h('article', { class: 'card' }, h('h2', null, title), h('p', null, children), h('a', { href }, 'More'))

/** Puts cards before ten of a real page's paragraphs. */
export function withCards(html) {
  const step = Math.ceil(html.split('<p>').length / 11)
  let seen = 0
  let count = 0
  const page = html.replaceAll('<p>', (tag) =>
    ++seen % step || count === 10
      ? tag
      : `<x-card title="Card ${count}" href="/cards/${count}">${cardText(count++)}</x-card>${tag}`,
  )
  return [page, count]
}

export const COUNTER = `import { useState } from 'preact/hooks'
export default function Counter({ start = 0 }) {
  const [count, setCount] = useState(start)
  return <button onClick={() => setCount(count + 1)}>Clicks {count}</button>
}`
