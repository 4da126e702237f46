import type { Keys } from '../keys.js'
import { ForeignContent } from './foreign.js'
import { CHANGES_READING, INERT } from './names.js'
import { endsTagName, TagEnd } from './tag-end.js'
import { BOGUS_COMMENT, CDATA, COMMENT, LONGEST_MATCH, RAW_TEXT_MODES, type TextMode } from './text-modes.js'

export interface Tag {
  /** The name as it is written. */
  name: string
  /** Set if the tag is registered. */
  key: string | undefined
  start: number
  end: number
  closing: boolean
  selfClosing: boolean
}

/** Tag names are cut at this length, which bounds the text that is carried over to the next chunk. */
const NAME_LENGTH = 128
/** How much of a `font` or `annotation-xml` tag is kept for its attributes. */
const ATTRIBUTES_LENGTH = 4096

const isLetter = (code: number): boolean => (code | 32) >= 97 && (code | 32) <= 122

/**
 * Finds tags where a browser would, in text that may arrive in chunks. Only a few characters at a chunk's end are read
 * twice.
 */
export class Tokenizer {
  /** The tag that has started, and whose `>` has not arrived yet. */
  unfinished: Tag | undefined
  /** How many elements are open in which a link has no effect. */
  inertDepth = 0
  readonly #keys: Keys
  readonly #everyTag: boolean
  readonly #onTag: (tag: Tag) => void
  readonly #foreign = new ForeignContent()
  readonly #tagEnd = new TagEnd()
  #mode: TextMode | undefined
  #attributes = ''
  #afterRegistered = false
  /** After a registered tag often comes its end tag, whose name then needs no lookup. */
  #lastKey = ''
  /** The end of the last chunk, which could not be read yet, and its offset in the input. */
  #carry = ''
  #offset = 0

  constructor(keys: Keys, report: 'registered' | 'all', onTag: (tag: Tag) => void) {
    this.#keys = keys
    this.#everyTag = report === 'all'
    this.#onTag = onTag
  }

  /** No registered tag that is still to be reported starts before this offset. */
  get settled(): number {
    return this.unfinished?.key ? this.unfinished.start : this.#offset
  }

  /** Whether the next tag is in a `template` or a `noscript`, and so no part of the document. */
  get isInTemplate(): boolean {
    return this.inertDepth > (this.#foreign.entered ? 1 : 0)
  }

  write(chunk: string): void {
    const text = this.#carry + chunk
    let index = 0
    while (index < text.length) {
      const next = this.#read(text, index)
      // A negative result is the bitwise complement of the offset at which to resume with the next chunk.
      index = next < 0 ? ~next : next
      if (next < 0) break
    }
    this.#carry = text.slice(index)
    this.#offset += index
  }

  #read(text: string, index: number): number {
    if (this.unfinished) return this.#readTagEnd(this.unfinished, text, index)
    if (this.#mode) return this.#readText(this.#mode, text, index)
    let from = index
    // Where registered tags follow one another, `Keys.skippable` would find nothing to skip.
    if (!this.#everyTag && !this.#afterRegistered && !this.#foreign.entered && this.inertDepth === 0) {
      const { skippable } = this.#keys
      skippable.lastIndex = index
      skippable.test(text)
      from = skippable.lastIndex
    }
    const start = text.indexOf('<', from)
    return start < 0 ? text.length : this.#readOpening(text, start)
  }

  #readText(mode: TextMode, text: string, index: number): number {
    mode.until.lastIndex = index
    const match = mode.until.exec(text)
    if (!match) return ~Math.max(index, text.length - LONGEST_MATCH)
    const [consumed, next] = mode.after(match[0])
    this.#mode = next
    return match.index + consumed
  }

  #readOpening(text: string, start: number): number {
    const closing = text[start + 1] === '/'
    const nameStart = start + (closing ? 2 : 1)
    if (nameStart >= text.length) return ~start
    if (!isLetter(text.charCodeAt(nameStart))) {
      if (!closing && text[nameStart] === '!') return this.#readDeclaration(text, start)
      if (closing || text[nameStart] === '?') this.#mode = BOGUS_COMMENT
      return nameStart
    }
    const name = this.#nameAt(text, nameStart)
    const nameEnd = nameStart + name.length
    if (nameEnd === text.length) return ~start

    const key = name === this.#lastKey ? name : this.#keys.match(name)
    this.#lastKey = key ?? this.#lastKey
    this.#afterRegistered = key !== undefined
    this.unfinished = { name, key, start: this.#offset + start, end: -1, closing, selfClosing: false }
    this.#attributes = ''
    return nameEnd
  }

  #nameAt(text: string, start: number): string {
    const last = this.#lastKey
    if (
      this.#afterRegistered &&
      text.startsWith(last, start) &&
      endsTagName(text.charCodeAt(start + last.length))
    )
      return last

    const limit = Math.min(text.length, start + this.#keys.longest + NAME_LENGTH)
    let end = start + 1
    while (end < limit && !endsTagName(text.charCodeAt(end))) end++
    return text.slice(start, end)
  }

  #readDeclaration(text: string, start: number): number {
    const opening = text.slice(start, start + '<![CDATA['.length)
    if (opening.length < '<![CDATA['.length && !opening.includes('>')) return ~start
    const empty = /^<!---?>/.exec(opening)
    if (empty) return start + empty[0].length
    if (opening.startsWith('<!--')) {
      this.#mode = COMMENT
      return start + 4
    }
    this.#mode = opening === '<![CDATA[' && this.#foreign.current ? CDATA : BOGUS_COMMENT
    return start + 2
  }

  #readTagEnd(tag: Tag, text: string, index: number): number {
    const end = this.#tagEnd.find(text, index)
    // A key such as `Title` is a component's name, with none of the native element's rules.
    const name = tag.key ?? tag.name.toLowerCase()
    const isForeign = this.#foreign.entered
    if (isForeign && this.#foreign.needsAttributes(name)) {
      const attributes = this.#attributes + text.slice(index, end < 0 ? undefined : end)
      this.#attributes = attributes.slice(0, ATTRIBUTES_LENGTH)
    }
    if (end < 0) return text.length

    tag.end = this.#offset + end
    tag.selfClosing = this.#tagEnd.selfClosing
    this.unfinished = undefined
    if (isForeign || CHANGES_READING.has(name)) this.#follow(tag, name)
    if (tag.key || this.#everyTag) this.#onTag(tag)
    return end
  }

  /** Notes how a tag changes the reading of what follows it. */
  #follow({ key, closing, selfClosing }: Tag, name: string): void {
    const wasForeign = this.#foreign.entered
    if (closing) this.#foreign.end(name)
    else if (this.#foreign.start(name, selfClosing, this.#attributes) && !(key && selfClosing))
      this.#mode = RAW_TEXT_MODES.get(name)

    if (!key && !selfClosing && INERT.has(name))
      this.inertDepth = Math.max(0, this.inertDepth + (closing ? -1 : 1))
    // A tag such as `p` ends an `svg` that is left open.
    if (wasForeign && !this.#foreign.entered && !INERT.has(name))
      this.inertDepth = Math.max(0, this.inertDepth - 1)
  }
}
