import { frontMatterLength } from '../../scan/front-matter.js'
import { attributeOf, outline, type Span } from '../../scan/html/outline.js'
import { Tokenizer } from '../../scan/html/tokenizer.js'
import { NO_KEYS } from '../../scan/keys.js'
import type { Format } from '../../scan/scanner.js'

/** The tags that do not end a `head` whose end tag is left out (HTML 13.2.6.4.4). */
const IN_HEAD = /^(?:html|head|base|link|meta|noscript|script|style|template|title)$/
/** The page is tokenized in steps of this length, until its head has ended. */
const STEP = 256
/** Nothing may go before a BOM, front matter or a doctype. */
const PROLOG = /^(?:\s|<!--(?:(?!-->).)*-->|<\?[^>]*>)*<!doctype[^>]*>|^\uFEFF/is
const LONGEST_PROLOG = 65_536

/** The `meta` names that a page may repeat. */
const LISTED =
  /:(?:tag|author|alternate|actor|director|writer|see_also)$|^(?:citation_|dc\.|dcterms\.)|verification$/
/** The `meta` names that one `Head` may repeat. The group then replaces the page's. */
const GROUPED = /^meta (?:og|twitter):(?:image|video|audio)/

/** What `Head` components have put in, each distinct element once. */
export class HeadElements {
  /** `sets` is the element's `subject`, if a page can have only one such element. */
  #elements: Array<{ html: string; sets: string | undefined }> = []
  readonly #texts = new Set<string>()

  /**
   * Adds the elements of one `Head`, and returns the new ones. An element replaces earlier ones with the same subject.
   */
  add(html: string): string {
    let fresh = ''
    const own = new Set<string>()
    for (const span of outline(html)) {
      const element = { html: html.slice(span.start, span.end), sets: subject(html, span) }
      const { sets } = element
      const isNew = !this.#texts.has(element.html)
      if (isNew) fresh += element.html
      own.add(element.html)
      const replaced = (sets ? this.#elements : []).filter(
        (other) =>
          other.sets === sets &&
          (other.html === element.html || !(GROUPED.test(sets as string) && own.has(other.html))),
      )
      if (replaced.length > 0)
        this.#elements = this.#elements.flatMap((other) =>
          other === replaced[0] ? element : replaced.includes(other) ? [] : other,
        )
      else if (isNew) this.#elements.push(element)
      for (const other of replaced) this.#texts.delete(other.html)
      this.#texts.add(element.html)
    }
    return fresh
  }

  toString(): string {
    return this.#elements.map(({ html }) => html).join('')
  }

  /** Returns the page with these elements and then `tags` at the end of its head, and without the elements that they replace. */
  placeIn(html: string, tags = ''): string {
    const head = findHead(html)
    const content = html.slice(head.start, head.end)
    const subjects = new Set(this.#elements.map(({ sets }) => sets))
    let kept = ''
    let from = 0
    for (const span of this.#texts.size > 0 ? outline(content) : []) {
      const sets = subject(content, span)
      if (!(sets ? subjects.has(sets) : this.#texts.has(content.slice(span.start, span.end)))) continue
      kept += content.slice(from, span.start)
      from = span.end
    }
    return (
      html.slice(0, head.start) + kept + content.slice(from) + this.toString() + tags + html.slice(head.end)
    )
  }
}

/** Gives a whole page what `Head` holds, and our tags. In Markdown they are a block of their own, at the end. */
export function addToHead(page: string, elements: string, tags: string, format: Format): string {
  if (!(elements || tags)) return page
  if (format === 'markdown') return `${page}${page.endsWith('\n') ? '\n' : '\n\n'}${elements}${tags}\n`
  const head = new HeadElements()
  head.add(elements)
  return head.placeIn(page, tags)
}

/** Returns the page with these tags as the first in its body. A `body` tag that comes later only adds its attributes. */
export function atStartOfBody(html: string, tags: string): string {
  const { end } = findHead(html)
  const [between, body] = /^(?:\s*<\/head\s*>)?(\s*<body(?:"[^"]*"|'[^']*'|[^"'>])*>)?/i.exec(
    html.slice(end),
  ) as string[]
  return html.slice(0, end) + between + (body ? '' : '<body>') + tags + html.slice(end + between.length)
}

/** What an element sets, such as `title`, if a later element that sets the same is to replace it. */
function subject(html: string, span: Span): string | undefined {
  const read = (name: string): string | undefined => attributeOf(html, span, name)?.trim().toLowerCase()
  if (span.name === 'title' || span.name === 'base') return span.name
  if (span.name === 'link')
    return /^(?:canonical|manifest)$/.test(read('rel') ?? '') ? `link ${read('rel')}` : undefined
  const name = span.name === 'meta' ? (read('name') ?? read('property')) : undefined
  return name && !LISTED.test(name) ? `meta ${name} ${read('media') ?? ''} ${read('lang') ?? ''}` : undefined
}

/** Head elements without those of which a page has only one, such as its title. */
export const withoutSubjects = (html: string): string =>
  outline(html)
    .flatMap((span) => (subject(html, span) ? [] : html.slice(span.start, span.end)))
    .join('')

/** The content of a page's head. */
export interface HeadRange {
  start: number
  end: number
  /** If false, there is no `<head>`, and this is what a browser would put in the head that it implies. */
  written: boolean
  /** Whether the text goes on past the head. */
  isEnded: boolean
}

export function findHead(html: string): HeadRange {
  const skipped = frontMatterLength(html)
  let end = skipped + (PROLOG.exec(html.slice(skipped, skipped + LONGEST_PROLOG))?.[0].length ?? 0)
  let start = end
  let written = false
  let done = false
  /** A tag that belongs in the body has been seen. An end tag of the head may still follow. */
  let hasLeftHead = false
  let depth = 0
  const tokenizer = new Tokenizer(NO_KEYS, 'all', (tag) => {
    const name = tag.name.toLowerCase()
    if (name === 'template' || name === 'noscript') depth += tag.closing ? -1 : 1
    if (done || depth > 0 || tag.start < skipped) return
    if (name === 'head' && tag.closing) {
      end = tag.start
      done = true
      return
    }
    hasLeftHead ||= !IN_HEAD.test(name) || (name === 'html' && tag.closing)
    done = hasLeftHead && (!written || name === 'body')
    if (hasLeftHead) return
    end = tag.end
    if (!written && (name === 'head' || name === 'html')) start = tag.end
    written ||= name === 'head'
  })
  for (let from = 0; from < html.length && !done; from += STEP) tokenizer.write(html.slice(from, from + STEP))
  return { start, end, written, isEnded: done || hasLeftHead }
}
