/** The headings of a page, for a table of contents. */

import { decodeHTML, decodeHTMLAttribute } from 'entities/decode'
import GithubSlugger from 'github-slugger'
import type { Heading } from '../shared/host.js'
import { attributeOf, outline, readTags, type Span, tagAttribute } from './html/outline.js'
import { textContent, withoutComments } from './html/text.js'
import { type Tag, Tokenizer } from './html/tokenizer.js'
import { Keys } from './keys.js'
import { parseMarkdown } from './markdown/parse.js'
import { labelsIn, plainText } from './markdown/plain-text.js'
import type { Format } from './scanner.js'

/** The elements whose content is not shown. */
const HIDDEN = /^(?:template|script|style)$/

/** As keys, these are found without a look at the page's other tags. */
const OF_HEADINGS = new Keys(['h1', 'h2', 'h3', 'h4', 'h5', 'h6', 'template', 'script', 'style'])

/** A heading at an offset of the page. */
export type Found = Heading & { at: number }

/** Whether an element of a heading is no part of its text. A permalink is a link to the heading that holds no letter or digit. */
function isDecoration(markup: string, span: Span, id: string | undefined): boolean {
  const read = (name: string): string => decodeHTMLAttribute(attributeOf(markup, span, name) ?? '')
  const leadsHere =
    span.name === 'a' &&
    id !== undefined &&
    [id, encodeURI(id)].some((each) => read('href').endsWith(`#${each}`))
  return (
    read('aria-hidden').toLowerCase() === 'true' ||
    (leadsHere && !/[\p{L}\p{N}]/u.test(textContent(markup.slice(span.start, span.end))))
  )
}

/** The content of a heading without its decorations. `markup` has the tags of `text` at the same offsets. */
function shownText(text: string, markup: string, id: string | undefined): string {
  const hidden: Span[] = []
  const visit = (span: Span): void => {
    if (HIDDEN.test(span.name) || isDecoration(markup, span, id)) hidden.push(span)
    else span.children.forEach(visit)
  }
  outline(markup).forEach(visit)
  let [shown, from] = ['', 0]
  for (const { name, start, end } of readTags(markup)) {
    if (!hidden.some((span) => span.start < start && start < span.end)) shown += text.slice(from, start)
    if (name.toLowerCase() === 'br') shown += ' '
    from = end
  }
  return withoutComments(shown + text.slice(from))
}

function htmlHeadings(text: string, markup: string): Found[] {
  const found: Found[] = []
  let open: Tag | undefined
  let hiddenDepth = 0
  const close = (tag: Tag, end: number): void => {
    const id = decodeHTMLAttribute(tagAttribute(markup, tag, 'id') ?? '') || undefined
    const source = text.slice(tag.end, end)
    const shown = source.includes('<') ? shownText(source, markup.slice(tag.end, end), id) : source
    found.push({ at: tag.start, level: Number(tag.name[1]), text: shown, source: source.trim(), id })
  }
  const tags: Tag[] = []
  new Tokenizer(OF_HEADINGS, 'registered', (tag) => tags.push(tag)).write(markup)
  for (const tag of tags) {
    const name = tag.name.toLowerCase()
    if (HIDDEN.test(name))
      hiddenDepth = Math.max(0, hiddenDepth + (tag.closing ? -1 : tag.selfClosing ? 0 : 1))
    if (hiddenDepth > 0 || !/^h[1-6]$/.test(name)) continue
    // The end tag of any level ends a heading.
    if (open) close(open, tag.start)
    open = tag.closing ? undefined : tag
  }
  if (open) close(open, text.length)
  return found
}

function markdownHeadings(text: string): Found[] {
  const labels = labelsIn(text)
  const { markup, headings } = parseMarkdown(text)
  const found = headings.map(({ at, level, inline }) => {
    const source = inline.trim()
    return { at, level, text: plainText(source, labels), source, id: undefined }
  })
  return [...found, ...htmlHeadings(text, markup)].sort((a, b) => a.at - b.at)
}

export function headingsIn(page: string, format: Format): Found[] {
  const slugger = format === 'markdown' ? new GithubSlugger() : undefined
  return (slugger ? markdownHeadings(page) : htmlHeadings(page, page)).map(
    ({ at, level, text, source, id }) => {
      const shown = decodeHTML(text.replace(/[ \t]*[\r\n][ \t]*/g, '\n'))
      const slug = slugger?.slug(shown)
      return { at, level, text: shown.replace(/[\t\n\f\r ]+/g, ' ').trim(), source, id: id ?? slug }
    },
  )
}
