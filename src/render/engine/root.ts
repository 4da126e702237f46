import { decodeHTMLAttribute } from 'entities/decode'
import { escapeAttribute } from 'entities/escape'
import { VOID } from '../../scan/html/names.js'
import { attributeOf, outline, type Span } from '../../scan/html/outline.js'

/** Adds attributes, given with a space in front, at the end of an element's start tag. */
export function addAttributes(html: string, span: Span, attributes: string): string {
  const at = html.slice(0, span.contentStart - (span.selfClosing ? 2 : 1)).trimEnd().length
  return html.slice(0, at) + attributes + html.slice(at)
}

/** An element's own id, unless it has none or an empty one. */
export function idOf(html: string, span: Span | undefined): string | undefined {
  return (span && decodeHTMLAttribute(attributeOf(html, span, 'id') ?? '')) || undefined
}

/** Gives an id to an element that has none. */
export function addId(html: string, span: Span, id: string): string {
  const attribute = ` id="${escapeAttribute(id)}"`
  // The first of two attributes of one name counts, so the new `id` goes before an empty one.
  if (attributeOf(html, span, 'id') === undefined) return addAttributes(html, span, attribute)
  return html.slice(0, span.nameEnd) + attribute + html.slice(span.nameEnd)
}

/** The markup for an element that `skipRender` keeps. It gets an end tag, since a browser would ignore `/>`. */
export function keptElement(startTag: string, content: string): string {
  const [span] = outline(startTag)
  if (VOID.has(span.name)) return startTag
  const open = span.selfClosing ? `${startTag.slice(0, -2).trimEnd()}>` : startTag
  return `${open}${content}</${startTag.slice(1, span.nameEnd)}>`
}
