import { tagsIn } from './outline.js'

const PROLOG = /^(?:\s|<!--(?:(?!-->).)*-->|<\?[^>]*>)*/s
const OPENS_PAGE = /^<(?:!doctype|html|head|body|title|meta)[\s>]/i
const OF_PAGE = /<(?:!doctype|html|head|body|title)[\s>]/i

export const withoutProlog = (start: string): string => start.replace(PROLOG, '')

/** Tells a page from a fragment, or from a file such as a search engine's token. The `title` of an `svg` does not count. */
export function isWholePage(html: string): boolean {
  const start = withoutProlog(html)
  if (OPENS_PAGE.test(start)) return true
  let depth = 0
  for (const { name, closing, selfClosing } of OF_PAGE.test(start) ? tagsIn(start) : []) {
    if (/^svg$/i.test(name) && !selfClosing) depth += closing ? -1 : 1
    if (depth <= 0 && !closing && OF_PAGE.test(`<${name}>`)) return true
  }
  // A server's notice, or front matter, may stand before a doctype.
  return /^[ \t]*<!doctype/im.test(start)
}
