/** The headings of a page, for a table of contents. */
import { decodeHTML, decodeHTMLAttribute } from 'entities/decode'
import type { Heading } from '../common/host.js'
import { attributeIn } from './html/attributes.js'
import { tagsIn } from './html/outline.js'
import { MarkdownMask } from './markdown/blocks.js'
import { labelOf, plainText } from './markdown/plain-text.js'
import type { Format } from './scanner.js'

/** The elements whose content is not shown. */
const HIDDEN = /^(?:template|script|style)$/

/** A heading at an offset of the page. Its text still has character references. */
type Found = Heading & { at: number }

/** `markup` has the tags of `text` at the same offsets. */
function htmlHeadings(text: string, markup: string): Found[] {
  const found: Found[] = []
  let open: Found | undefined
  let hiddenDepth = 0
  let from = 0
  for (const tag of tagsIn(markup)) {
    const name = tag.name.toLowerCase()
    if (open && hiddenDepth === 0) open.text += text.slice(from, tag.start).replace(/<!--.*?-->/gs, '')
    from = tag.end
    if (HIDDEN.test(name))
      hiddenDepth = Math.max(0, hiddenDepth + (tag.closing ? -1 : tag.selfClosing ? 0 : 1))
    if (hiddenDepth > 0) continue
    if (open && name === 'br') open.text += ' '
    if (!/^h[1-6]$/.test(name)) continue
    // The end tag of any level ends a heading.
    open = undefined
    if (tag.closing) continue
    const id = decodeHTMLAttribute(attributeIn(markup.slice(tag.start + '<h1'.length, tag.end), 'id') ?? '')
    open = { at: tag.start, level: Number(name[1]), text: '', id: id || undefined }
    found.push(open)
  }
  return found
}

function markdownHeadings(text: string): Found[] {
  const labels = new Set(Array.from(text.matchAll(/^[ >]*\[([^[\]]+)\]:/gm), ([, label]) => labelOf(label)))
  const found: Found[] = []
  let markup = ''
  const mask = new MarkdownMask((part) => {
    markup += part
  })
  mask.onHeading = (level, inline) =>
    found.push({ at: markup.length, level, text: plainText(inline.trim(), labels), id: undefined })
  mask.write(text)
  mask.end()
  return [...found, ...htmlHeadings(text, markup)].sort((a, b) => a.at - b.at)
}

/** Gives GitHub's slug for each text in turn. A repeated one gets a number. */
function slugger(): (text: string) => string {
  const repeats = new Map<string, number>()
  return (text) => {
    const base = text
      .toLowerCase()
      .replace(/[^\p{Alphabetic}\p{M}\p{Nd}\p{Pc} -]/gu, '')
      .replaceAll(' ', '-')
    let slug = base
    while (repeats.has(slug)) {
      repeats.set(base, (repeats.get(base) as number) + 1)
      slug = `${base}-${repeats.get(base)}`
    }
    repeats.set(slug, 0)
    return slug
  }
}

export function headingsIn(page: string, format: Format): Heading[] {
  const slugOf = format === 'markdown' ? slugger() : undefined
  return (slugOf ? markdownHeadings(page) : htmlHeadings(page, page)).map(({ level, text, id }) => {
    const shown = decodeHTML(text.replace(/[ \t]*[\r\n][ \t]*/g, '\n'))
    const slug = slugOf?.(shown)
    return { level, text: shown.replace(/[\t\n\f\r ]+/g, ' ').trim(), id: id ?? slug }
  })
}
