/** Where tags for a page's head go. */
import { frontMatterLength } from '../render/front-matter.js'
import { findHead, HeadElements } from '../render/head/head.js'
import type { Format } from '../scan/scanner.js'

/** Puts tags at the end of a page's head. In Markdown they are a block of their own, at the end. */
export function addToHead(page: string, tags: string, format: Format): string {
  if (!tags) return page
  if (format === 'markdown') return `${page}${page.endsWith('\n') ? '\n' : '\n\n'}${tags}\n`
  const start = frontMatterLength(page)
  const at = start + findHead(page.slice(start)).end
  return page.slice(0, at) + tags + page.slice(at)
}

/** Puts what `Head` holds in a page that has no `<head>` tag, replacing its title as if it had. */
export function withHead(page: string, elements: string, format: Format): string {
  if (format === 'markdown' || frontMatterLength(page) > 0) return addToHead(page, elements, format)
  const head = new HeadElements()
  head.add(elements)
  return head.placeIn(page, findHead(page))
}
