import { BUNDLE_URL } from '../../src/shared/record.js'
import type { Sheet } from './types.js'

/** All elements share one constructed stylesheet for each text. `default-src 'self'` allows those, unlike `style` elements. */
const made = new Map<string, CSSStyleSheet>()
const orders = new WeakMap<CSSStyleSheet, number>()

function adopt(root: DocumentOrShadowRoot, order: number, css: string, base: string): void {
  if (!css) return
  let sheet = made.get(css)
  if (!sheet) {
    sheet = new CSSStyleSheet()
    // A constructed stylesheet would take relative URLs from the page. An unquoted URL cannot hold brackets or quotes.
    const escaped = base.replace(/['()]/g, (char) => `%${char.charCodeAt(0).toString(16)}`)
    sheet.replaceSync(css.replaceAll(BUNDLE_URL, () => escaped))
    made.set(css, sheet)
    orders.set(sheet, order)
  }
  const all = [...root.adoptedStyleSheets]
  if (all.includes(sheet)) return
  const at = all.findIndex((other) => (orders.get(other) ?? -1) > order)
  all.splice(at < 0 ? all.length : at, 0, sheet)
  root.adoptedStyleSheets = all
}

/** Applies a component's stylesheets to the tree that holds `node`. */
export function adoptSheets(node: Node, sheets: Sheet[], base: string): void {
  for (const [order, css, forDocument] of sheets) {
    adopt(node.getRootNode() as ShadowRoot, order, css, base)
    adopt(document, order, forDocument, base)
  }
}
