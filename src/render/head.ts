import { attributeOf, outline, type Span } from '../scan/html/outline.js'
import { Tokenizer } from '../scan/html/tokenizer.js'
import { NO_KEYS } from '../scan/keys.js'

/** The tags that do not end a `head` whose end tag is left out (HTML 13.2.6.4.4). */
const IN_HEAD = /^(?:html|head|base|link|meta|noscript|script|style|template|title)$/
const STEP = 2048
/** Nothing may go before a BOM or a doctype. */
const PROLOG = /^(?:\s|<!--(?:(?!-->).)*-->|<\?[^>]*>)*<!doctype[^>]*>|^\uFEFF/is
const LONGEST_PROLOG = 65_536

/** What `Head` components have put in, each distinct element once. */
export class HeadElements {
  /** A title or a named `meta` is kept under what it sets, so the last one wins. The rest are under their text. */
  readonly #elements = new Map<string, string>()

  /** Adds the elements of `html`, and returns those that are new. */
  add(html: string): string {
    let fresh = ''
    for (const span of outline(html)) {
      const element = html.slice(span.start, span.end)
      const id = subject(html, span) ?? element
      if (this.#elements.get(id) !== element) fresh += element
      this.#elements.set(id, element)
    }
    return fresh
  }

  toString(): string {
    return [...this.#elements.values()].join('')
  }

  /** The page with these at the end of its head, in place of those they replace. */
  placeIn(html: string, head: HeadRange): string {
    const content = html.slice(head.start, head.end)
    let kept = ''
    let from = 0
    for (const span of outline(content)) {
      if (!this.#elements.has(subject(content, span) ?? content.slice(span.start, span.end))) continue
      kept += content.slice(from, span.start)
      from = span.end
    }
    return html.slice(0, head.start) + kept + content.slice(from) + this.toString() + html.slice(head.end)
  }
}

function subject(html: string, span: Span): string | undefined {
  if (span.name === 'title') return 'title'
  if (span.name !== 'meta') return undefined
  const name = attributeOf(html, span, 'name') ?? attributeOf(html, span, 'property')
  return name && `meta ${name.toLowerCase()}`
}

/** The content of a page's head. */
export interface HeadRange {
  start: number
  end: number
  /** If false, there is no `<head>`, and this is what a browser would put in the head that it implies. */
  written: boolean
}

export function findHead(html: string): HeadRange {
  let end = PROLOG.exec(html.slice(0, LONGEST_PROLOG))?.[0].length ?? 0
  let start = end
  let written = false
  let done = false
  /** A tag that belongs in the body has been seen. An end tag of the head may still follow. */
  let left = false
  let depth = 0
  const tokenizer = new Tokenizer(NO_KEYS, 'all', (tag) => {
    const name = tag.name.toLowerCase()
    if (name === 'template' || name === 'noscript') depth += tag.closing ? -1 : 1
    if (done || depth > 0) return
    if (name === 'head' && tag.closing) {
      end = tag.start
      done = true
      return
    }
    left ||= !IN_HEAD.test(name) || (name === 'html' && tag.closing)
    done = left && (!written || name === 'body')
    if (left) return
    end = tag.end
    if (!written && (name === 'head' || name === 'html')) start = tag.end
    written ||= name === 'head'
  })
  for (let from = 0; from < html.length && !done; from += STEP) tokenizer.write(html.slice(from, from + STEP))
  return { start, end, written }
}
