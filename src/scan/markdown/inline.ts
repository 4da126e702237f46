import { DELIMITED, matchAt, tagEnd } from './html.js'
import { isEscape, linkTailEnd } from './links.js'

const AUTOLINK =
  /<(?:[A-Za-z][A-Za-z0-9.+-]{1,31}:[^\0- <>]*|[\w.!#$%&'*+/=?^`{|}~-]+@[A-Za-z0-9][A-Za-z0-9.-]*)>/y
const BACKTICKS = /`+/y

export const blank = (length: number): string => ' '.repeat(length)

/** Blanks all of a paragraph or heading but its raw HTML, which is looked for from `from` on. */
export function maskInline(text: string, from: number): string {
  let masked = ''
  if (text.includes('<', from)) {
    for (const [start, end] of new InlineReader(text).read(from)) {
      masked += blank(start - masked.length) + text.slice(start, end)
    }
  }
  return masked + blank(text.length - masked.length)
}

/** Reads from left to right, since whichever of a code span, a tag and a link's tail starts first wins. */
class InlineReader {
  readonly #text: string
  readonly #html: [start: number, end: number][] = []
  readonly #brackets: { start: number; image: boolean }[] = []
  /** Links do not nest, so a `[` before the last link opens none. */
  #lastLink = -1
  /** Closers that the rest of the text lacks, so that none is searched for twice. */
  readonly #missing = new Set<string>()
  /** For each length, the runs of backticks that lie ahead, the nearest last. */
  readonly #runs = new Map<number, number[]>()

  constructor(text: string) {
    this.#text = text
    for (const run of [...text.matchAll(/`+/g)].reverse()) {
      const starts = this.#runs.get(run[0].length) ?? []
      this.#runs.set(run[0].length, starts)
      starts.push(run.index)
    }
  }

  read(from: number): [start: number, end: number][] {
    const special = /[\\`<[\]]|!\[/g
    special.lastIndex = from
    for (let match = special.exec(this.#text); match; match = special.exec(this.#text)) {
      special.lastIndex = Math.max(special.lastIndex, this.#consume(match[0], match.index))
    }
    return this.#html
  }

  /** Returns the end of the construct that starts here, or -1 if this is plain text. */
  #consume(mark: string, start: number): number {
    if (mark === '\\') return isEscape(this.#text, start) ? start + 2 : -1
    if (mark === '`') return this.#codeSpan(start)
    if (mark === '<') return this.#angle(start)
    if (mark === ']') return this.#closeBracket(start)
    this.#brackets.push({ start, image: mark === '![' })
    return -1
  }

  #codeSpan(start: number): number {
    const end = matchAt(BACKTICKS, this.#text, start)
    const starts = this.#runs.get(end - start) ?? []
    while (starts.length > 0 && starts[starts.length - 1] < end) starts.pop()
    return starts.length > 0 ? starts[starts.length - 1] + end - start : end
  }

  #angle(start: number): number {
    const autolink = matchAt(AUTOLINK, this.#text, start)
    if (autolink >= 0) return autolink
    const end = Math.max(tagEnd(this.#text, start), this.#delimited(start))
    if (end >= 0) this.#html.push([start, end])
    return end
  }

  #delimited(start: number): number {
    for (const [open, close] of DELIMITED) {
      const from = matchAt(open, this.#text, start)
      if (from < 0 || this.#missing.has(close)) continue
      const index = this.#text.indexOf(close, from)
      if (index >= 0) return index + close.length
      this.#missing.add(close)
    }
    return -1
  }

  #closeBracket(index: number): number {
    const open = this.#brackets.pop()
    if (!open || (!open.image && open.start < this.#lastLink)) return -1
    const end = linkTailEnd(this.#text, index + 1)
    if (end < 0) return -1
    if (!open.image) this.#lastLink = index
    // An image's description becomes its `alt` text.
    else while ((this.#html.at(-1)?.[0] ?? -1) > open.start) this.#html.pop()
    return end
  }
}
