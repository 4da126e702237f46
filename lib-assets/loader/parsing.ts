/** Workarounds for the browser's HTML parser. */

/** While the page is being parsed, an element is whole once something follows it. */
export const hasArrived = (node: Node | null): unknown =>
  document.readyState !== 'loading' || (node && (node.nextSibling || hasArrived(node.parentNode)))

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
