// Each renders the same card in a page, and returns the page.
import { createRequire } from 'node:module'
import enhance from '@enhance/ssr'
import parse, { domToReact } from 'html-react-parser'
import { HTMLRewriter } from 'html-rewriter-wasm'
import { Parser } from 'htmlparser2'
import * as preact from 'preact'
import { renderToString } from 'preact-render-to-string'
import { competent, createRenderer, Replaceable } from '../dist/index.js'
import { flat } from './measure.js'
import { makeCard } from './pages.js'

const require = createRequire(import.meta.url)
const { Replaceable: Restream } = require('restream')
const { h } = preact
export const Card = makeCard(h)

function htmlparser2(page) {
  let html = ''
  let from = 0
  let open
  const parser = new Parser({
    onopentag(name, props) {
      if (name === 'x-card') open = { props, start: parser.startIndex, content: parser.endIndex + 1 }
    },
    onclosetag(name) {
      if (name !== 'x-card') return
      html +=
        page.slice(from, open.start) +
        flat(renderToString(h(Card, open.props, page.slice(open.content, parser.startIndex))))
      from = parser.endIndex + 1
    },
  })
  parser.end(page)
  return html + page.slice(from)
}

/** It cannot see an element's content, so the card is written around it. */
export async function lolHtml(bytes) {
  const chunks = []
  const rewriter = new HTMLRewriter((chunk) => chunks.push(chunk))
  rewriter.on('x-card', {
    element(element) {
      const props = { title: element.getAttribute('title'), href: element.getAttribute('href') }
      const [before, after] = renderToString(h(Card, props, '\0')).split('\0')
      element.before(before, { html: true }).after(after, { html: true }).removeAndKeepContent()
    },
  })
  await rewriter.write(bytes)
  await rewriter.end()
  rewriter.free()
  return Buffer.concat(chunks)
}

export const reactParserOptions = {
  library: preact,
  replace: (node) =>
    node.name === 'x-card' ? h(Card, node.attribs, domToReact(node.children, reactParserOptions)) : undefined,
}

const enhanced = enhance({
  elements: {
    'x-card': ({ html, state: { attrs } }) =>
      html`<article class="card"><h2>${attrs.title}</h2><p><slot></slot></p><a href="${attrs.href}">More</a></article>`,
  },
})

const byRule = (rule, Class) => (page) => Class.replace(new Class(rule), page)
const rules = [
  competent({ 'x-card': Card }),
  require('competent38')({ 'x-card': makeCard(require('preact8').h) }),
]
const renderer = createRenderer({ 'x-card': Card })

export const ours = {
  createRenderer: async (page) => (await renderer.render(page)).html,
  rule: byRule(rules[0], Replaceable),
  "rule, restream's class": byRule(rules[0], Restream),
}

export const peers = {
  htmlparser2,
  'lol-html': async (page) => (await lolHtml(Buffer.from(page))).toString(),
  'html-react-parser': (page) => renderToString(parse(page, reactParserOptions)),
  enhance: (page) => enhanced`${page}`,
  'competent 3.8': byRule(rules[1], Restream),
}
