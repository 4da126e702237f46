import { decodeHTMLAttribute } from 'entities/decode'
import { escapeAttribute } from 'entities/escape'
import { VOID } from '../../scan/html/names.js'
import { attributeOf, outline, type Span } from '../../scan/html/outline.js'

/** An element's own id, unless it has none or an empty one. */
export function idOf(html: string, span: Span | undefined): string | undefined {
  return (span && decodeHTMLAttribute(attributeOf(html, span, 'id') ?? '')) || undefined
}

/** Gives an element an id if one is given, and then the `attributes`, which start with a space. */
export function addAttributes(html: string, span: Span, id: string | undefined, attributes = ''): string {
  const end = html.slice(0, span.contentStart - (span.selfClosing ? 2 : 1)).trimEnd().length
  const idAttribute = id === undefined ? '' : ` id="${escapeAttribute(id)}"`
  // The first of two attributes of one name counts, so the new `id` goes before an empty one.
  const at = idAttribute && attributeOf(html, span, 'id') !== undefined ? span.nameEnd : end
  return html.slice(0, at) + idAttribute + html.slice(at, end) + attributes + html.slice(end)
}

/** The markup for an element that `skipRender` keeps. It gets an end tag, since a browser would ignore `/>`. */
export function keptElement(startTag: string, content: string): string {
  const [span] = outline(startTag)
  if (VOID.has(span.name)) return startTag
  const open = span.selfClosing ? `${startTag.slice(0, -2).trimEnd()}>` : startTag
  return `${open}${content}</${startTag.slice(1, span.nameEnd)}>`
}
