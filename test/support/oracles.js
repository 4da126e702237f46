// What other parsers make of the same input.
import { Parser as Commonmark } from 'commonmark'
import { Parser } from 'parse5'

/** The offsets of the start tags that parse5's tokenizer gives its tree builder. */
export function parse5StartTags(html, names) {
  const offsets = new Set()
  class Spy extends Parser {
    onStartTag(token) {
      if (names.includes(token.tagName)) offsets.add(token.location.startOffset)
      super.onStartTag(token)
    }
  }
  Spy.parse(html, { sourceCodeLocationInfo: true, scriptingEnabled: false })
  return [...offsets]
}

/** What commonmark.js passes through as HTML. An image's description is text. */
export function commonmarkHtml(markdown) {
  const walker = new Commonmark().parse(markdown).walker()
  let html = ''
  let images = 0
  for (let step = walker.next(); step; step = walker.next()) {
    const { type, literal } = step.node
    if (type === 'image') images += step.entering ? 1 : -1
    if (type.startsWith('html_') && images === 0) html += `${literal}\n`
  }
  return html
}
