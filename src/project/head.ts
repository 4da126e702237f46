/** Where tags for a page's head go. */
import { findHead, HeadElements } from '../render/head/head.js'
import type { Format } from '../scan/scanner.js'

const FRONT_MATTER = /^\uFEFF?---[ \t]*\r?\n(?:.*\r?\n)*?---[ \t]*\r?\n/

/** Cuts a page where tags for its head go. In Markdown that is a block of its own at the end. */
export function splitAtHead(page: string, format: Format): [before: string, after: string] {
  if (format === 'markdown') return [page + (page.endsWith('\n') ? '\n' : '\n\n'), '\n']
  const start = FRONT_MATTER.exec(page)?.[0].length ?? 0
  const at = start + findHead(page.slice(start)).end
  return [page.slice(0, at), page.slice(at)]
}

export const addToHead = (page: string, tags: string, format: Format): string =>
  tags ? splitAtHead(page, format).join(tags) : page

/** Puts what `Head` holds in a page that has no `<head>` tag, replacing its title as if it had. */
export function withHead(page: string, elements: string, format: Format): string {
  if (format === 'markdown' || FRONT_MATTER.test(page)) return addToHead(page, elements, format)
  const head = new HeadElements()
  head.add(elements)
  return head.placeIn(page, findHead(page))
}
