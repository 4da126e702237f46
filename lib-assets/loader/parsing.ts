/** Workarounds for the browser's HTML parser. */

import { rangeStart } from '../../src/shared/record.js'
import { unshadowed } from '../../src/shared/unshadowed.js'
import type { Island } from '../shared/types.js'

/** While the page is being parsed, an element is whole once something follows it. A deferred part is parsed in before its `<?end>`. */
export function hasArrived(node: Node | null): unknown {
  const next = node && unshadowed(node).nextSibling
  return (
    unshadowed(document).readyState !== 'loading' ||
    (next ? next.nodeName !== 'end' : node && hasArrived(unshadowed(node).parentNode))
  )
}

/**
 * Where a page leaves out `<body>` or `<tbody>`, the parser puts an island's opening comment before the implied
 * element. This moves the comment inside.
 */
export function reunite(island: Island): void {
  const { head, body, documentElement } = unshadowed(document)
  const { marker, record } = island
  const parent = marker.parentNode as Element
  if (!record.range || (parent !== head && island.topNodes()[0])) return
  const isRows = parent !== head && parent !== body
  const before = isRows ? [parent.previousSibling] : [...unshadowed(document).childNodes, ...head.childNodes]
  const start = before.findIndex((node) => node?.nodeValue === rangeStart(record.seed ?? record.id))
  if (start < 0) return
  const own = before.slice(start, before.indexOf(marker) + 1 || undefined)
  ;(isRows ? parent : body).prepend(...(own.filter((node) => node !== documentElement) as Node[]))
}

/**
 * Called with no options, Chromium 156's `parseHTMLUnsafe` drops comments, which the standard does not. htmx
 * parses all that it swaps in that way, and islands need their comments.
 */
export function keepParsedComments(): void {
  const parse = Document.parseHTMLUnsafe as ((html: string, options?: object) => Document) | undefined
  // No feature test comes first, since a page that demands Trusted Types would report the test as a violation.
  // `Reflect.set` does not throw on a page that has frozen `Document`.
  if (parse) Reflect.set(Document, 'parseHTMLUnsafe', (html: string, options = {}) => parse(html, options))
}
