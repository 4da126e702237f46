import { VOID } from './html/names.js'
import { OpenStack } from './html/open-stack.js'
import { type Tag, Tokenizer } from './html/tokenizer.js'
import type { Keys } from './keys.js'
import { leadStart } from './lines.js'
import { type LineRole, MarkdownMask } from './markdown/blocks.js'
import { parseMarkdown } from './markdown/parse.js'
import { RolesNearHtml } from './markdown/roles.js'

export type Format = 'html' | 'markdown'

/** A registered element. Its offsets are into the text of its `Source`. */
export interface Element {
  key: string
  /** The element's number among all elements of the input, from 1. */
  ordinal: number
  start: number
  nameEnd: number
  contentStart: number
  contentEnd: number
  end: number
  /** If false, the element has no content, and `end` is the end of its start tag. */
  closed: boolean
  /** How many of the following elements in the list are inside this one. */
  descendants: number
  /** In Markdown, the marks and indent that continue the list or quote around the element. */
  prefix: string
  /** How many elements around it keep a link from taking effect, such as `template` and `svg`. */
  inertDepth: number
  isInTemplate: boolean
}

/** Text in which no element is cut, with its elements in document order. */
export interface Source {
  text: string
  /** The same text, but in Markdown all that is not HTML is blanked. */
  markup: string
  elements: Element[]
  /** In Markdown, the roles of the lines that are near HTML. */
  roles?: LineRole[] | undefined
}

export interface ScanOptions {
  keys: Keys
  format: Format
  /** Whether `<img>` and the like are whole without `/>`. */
  voids: boolean
  /** Called for a registered end tag that has no start. */
  onStrayEnd?: ((key: string, offset: number) => void) | undefined
}

const LONGEST_UNREAD = 2 ** 20

/** Pairs registered tags into elements. It resumes between chunks and gives out text as soon as it can. */
export class Scanner {
  readonly #keys: Keys
  readonly #voids: boolean
  readonly #onStrayEnd: ScanOptions['onStrayEnd']
  readonly #tokenizer: Tokenizer
  readonly #markdown: MarkdownMask | undefined
  readonly #open = new OpenStack<Element>()
  #elements: Element[] = []
  readonly #roles = new RolesNearHtml()
  #count = 0
  #prefix = ''
  /** The text that `take` has not returned yet, and its offset in the input. */
  #text = ''
  #markup = ''
  #offset = 0
  /** The offset up to which the text was last found to be whole. */
  #whole = 0
  /** Text after the last key is tokenized only when another key follows, which on most pages is never. */
  #unread = ''
  /** In Markdown, the last offset at which no block and no element is open, and so where the text can be cut. */
  #fresh = 0

  constructor({ keys, format, voids, onStrayEnd }: ScanOptions) {
    this.#onStrayEnd = onStrayEnd
    this.#keys = keys
    this.#voids = voids
    this.#tokenizer = new Tokenizer(keys, 'registered', (tag) => this.#pair(tag))
    if (format !== 'markdown') return
    this.#markdown = new MarkdownMask((markup, prefix) => {
      this.#prefix = prefix
      this.#markup += markup
      if (markup.includes('<')) this.#roles.noteHtml()
      this.#tokenizer.write(markup)
    })
    this.#markdown.onLine = (role) => {
      this.#roles.add(role)
      if (role.isFresh) this.#noteFresh(role.start)
    }
  }

  /** The number of characters that wait for something to end. */
  get waiting(): number {
    return this.#offset + this.#text.length - this.#whole
  }

  /** The number of elements that wait for something to end. */
  get waitingElements(): number {
    return this.#elements.length
  }

  /** The key and the offset, in `heldText`, of the element that is waited for. */
  get waitingFor(): { key: string | undefined; start: number; heldText: string } {
    const key = this.#open.bottom?.key ?? this.#tokenizer.unfinished?.key
    return { key, start: this.#whole - this.#offset, heldText: this.#text }
  }

  write(chunk: string): void {
    this.#text += chunk
    if (this.#markdown) this.#markdown.write(chunk)
    else this.#writeHtml(chunk)
    this.#noteFresh(this.#markdown?.clearAt)
  }

  /** Returns the text before the first element that is still open, if there is any. */
  take(): Source | undefined {
    let whole = this.#open.bottom?.start ?? (this.#unread ? this.#unreadSettled() : this.#tokenizer.settled)
    // An element's output is fitted into the blocks around it, so those are given out together. A long one with no element is not held.
    if (this.#markdown && (this.#elements.length > 0 || whole - this.#fresh < LONGEST_UNREAD))
      whole = Math.min(whole, this.#fresh)
    if (whole <= this.#whole) return undefined
    this.#whole = whole
    // The line end before an element is held with the element, because `removeLine` may drop it.
    return this.#cut(leadStart(this.#text, whole - this.#offset, 0))
  }

  /** Returns the rest of the text. */
  end(): Source {
    this.#markdown?.end()
    const tag = this.#tokenizer.unfinished
    if (tag?.key && !tag.closing) this.#add(tag, tag.key, tag.start + 1 + tag.name.length)
    return this.#cut(this.#text.length)
  }

  #noteFresh(offset: number | undefined): void {
    if (offset === undefined || offset > this.#tokenizer.settled) return
    const before = this.#elements.findLast(({ start }) => start < offset)
    if ((this.#open.bottom?.start ?? offset) >= offset && (before?.end ?? 0) <= offset) this.#fresh = offset
  }

  #writeHtml(chunk: string): void {
    this.#unread += chunk
    const tagsEnd = this.#isIdle ? this.#keys.endOfTagsIn(this.#text) : 0
    if (tagsEnd > 0) this.#tokenize(this.#text.length - tagsEnd)
    if (!this.#isIdle || this.#unread.length > LONGEST_UNREAD) this.#tokenize(0)
  }

  get #isIdle(): boolean {
    return this.#open.size === 0 && !this.#tokenizer.unfinished?.key && !this.#onStrayEnd
  }

  /** Tokenizes all but the last `left` characters. */
  #tokenize(left: number): void {
    const length = Math.max(0, this.#unread.length - left)
    this.#tokenizer.write(this.#unread.slice(0, length))
    this.#unread = this.#unread.slice(length)
  }

  /** The last `<` may start a registered tag, if less than a key follows it. */
  #unreadSettled(): number {
    const opening = /<[^<>]*$/.exec(this.#text.slice(-this.#keys.longest - 1))?.[0] ?? ''
    return this.#offset + this.#text.length - opening.length
  }

  #pair(tag: Tag): void {
    const key = tag.key as string
    if (!tag.closing) {
      const element = this.#add(tag, key, tag.end)
      if (tag.selfClosing || (this.#voids && VOID.has(key))) element.closed = true
      else this.#open.push(key, element)
      return
    }
    const element = this.#open.close(key)
    if (!element) return void this.#onStrayEnd?.(key, tag.start)
    element.contentEnd = tag.start
    element.end = tag.end
    element.closed = true
    element.descendants = this.#count - element.ordinal
  }

  #add({ start, name }: Tag, key: string, end: number): Element {
    const element: Element = {
      key,
      ordinal: ++this.#count,
      start,
      nameEnd: start + 1 + name.length,
      contentStart: end,
      contentEnd: end,
      end,
      closed: false,
      descendants: 0,
      prefix: this.#prefix,
      inertDepth: this.#tokenizer.inertDepth,
      isInTemplate: this.#tokenizer.isInTemplate,
    }
    this.#elements.push(element)
    return element
  }

  #cut(length: number): Source {
    const offset = this.#offset
    const count = this.#elements.findLastIndex((element) => element.start < offset + length) + 1
    const elements = this.#elements.splice(0, count)
    if (offset > 0) for (const element of elements) shift(element, -offset)
    const text = this.#text.slice(0, length)
    const markup = this.#markdown ? this.#markup.slice(0, length) : text
    this.#text = this.#text.slice(length)
    this.#markup = this.#markup.slice(length)
    this.#offset += length
    const roles = this.#markdown && this.#roles.take(offset, this.#text ? this.#offset : Infinity)
    return { text, markup, elements, roles }
  }
}

export function shift(element: Element, by: number): void {
  element.start += by
  element.nameEnd += by
  element.contentStart += by
  element.contentEnd += by
  element.end += by
}

/** Finds the registered elements of a whole text. */
export function scan(text: string, options: ScanOptions): Source {
  if (!options.keys.mayOccurIn(text) && !(options.onStrayEnd && options.keys.mayEndIn(text)))
    return { text, markup: text, elements: [] }
  const scanner = new Scanner(options)
  scanner.write(text)
  return scanner.end()
}

/** A text in which all that is not HTML is blanked. */
export const markupOf = (text: string, { format }: ScanOptions): string =>
  format === 'html' ? text : parseMarkdown(text).markup

/** Two parts of an HTML page as one. */
export function joinSources(first: Source | undefined, second: Source): Source {
  if (!first?.text) return second
  for (const element of second.elements) shift(element, first.text.length)
  const text = first.text + second.text
  return { text, markup: text, elements: first.elements.concat(second.elements) }
}

/** Cuts a part of an HTML page where no element is open. */
export function splitSource(source: Source, at: number): [Source, Source | undefined] {
  if (at === source.text.length) return [source, undefined]
  const count = source.elements.findLastIndex(({ start }) => start < at) + 1
  const [before, after] = [source.text.slice(0, at), source.text.slice(at)]
  const rest = source.elements.slice(count)
  for (const element of rest) shift(element, -at)
  return [
    { text: before, markup: before, elements: source.elements.slice(0, count) },
    { text: after, markup: after, elements: rest },
  ]
}
