/** With no `format`, the rule's input may be HTML or Markdown. A `<` that starts nothing must not hide what follows. */
import { RAW_TEXT } from '../scan/html/names.js'
import { OpenStack } from '../scan/html/open-stack.js'
import type { Keys } from '../scan/keys.js'
import { type Element, type ScanOptions, scan } from '../scan/scanner.js'

export interface RuleScanning extends ScanOptions {
  isLoose: boolean
}

const NAME = /<\/?([a-z][^\s/<>]*)/iy
const ATTRIBUTE = /[\s/]*(?:([^\s/<>="'`]+)(?:\s*=\s*(?:"[^"]*"|'[^']*'|[^\s<>]*))?|(>))/y
const DECLARATION = /<[!?/][^<>]*>/y
const LINE_START = /(?:^|\n)[ \t>]*$/

/** Finds where constructs end, and remembers what the rest of the text lacks, so that none is searched for twice. */
class Ends {
  /** The end of the code span or fence that is being read. */
  codeEnd = 0
  readonly #text: string
  readonly #found = new Map<string, number>()

  constructor(text: string) {
    this.#text = text
  }

  /** The offset after the next match, or infinity. */
  after(pattern: string, from: number): number {
    const known = this.#found.get(pattern) ?? -1
    if (known > from) return known
    const search = new RegExp(pattern, 'gi')
    search.lastIndex = from
    this.#found.set(pattern, search.test(this.#text) ? search.lastIndex : Number.POSITIVE_INFINITY)
    return this.#found.get(pattern) as number
  }

  /** The end of the tag or comment at a `<`, with the content of a script. Infinity if it is not well formed. */
  of(start: number, isCode: boolean): number {
    const text = this.#text
    if (text.startsWith('<!--', start)) return this.after('--!?>', start + 2)
    NAME.lastIndex = DECLARATION.lastIndex = start
    const name = NAME.exec(text)?.[1].toLowerCase()
    if (!name) return DECLARATION.test(text) ? DECLARATION.lastIndex : Number.POSITIVE_INFINITY
    ATTRIBUTE.lastIndex = NAME.lastIndex
    let match = ATTRIBUTE.exec(text)
    while (match?.[1]) match = ATTRIBUTE.exec(text)
    if (!match) return Number.POSITIVE_INFINITY
    const end = ATTRIBUTE.lastIndex
    const isWhole = text[start + 1] === '/' || text[end - 2] === '/'
    if (isWhole || !(RAW_TEXT.has(name) || isCode)) return end
    const closed = this.after(`</${name.replace(/\W/g, '\\$&')}\\s*>`, end)
    return RAW_TEXT.has(name) || closed > this.codeEnd ? closed : end
  }
}

/** The text with a blank for each `<` that starts nothing, or that starts in code what does not end there. */
function maskStrays(text: string, keys: Keys): string {
  const ends = new Ends(text)
  const open = new OpenStack<true>()
  // Code that starts in an element ends with that element, even if its fence is never closed there.
  const pair = (tag: string, isCode: boolean): void => {
    const key = keys.match(/^<\/?([^\s/<>]*)/.exec(tag)?.[1] ?? '')
    if (!key || tag.endsWith('/>')) return
    if (tag[1] !== '/') {
      if (!isCode) open.push(key, true)
    } else if (open.close(key)) ends.codeEnd = 0
  }
  const special = /<|`+|~~~+/g
  let masked = ''
  for (let match = special.exec(text); match; match = special.exec(text)) {
    const { index, 0: mark } = match
    const isCode = index < ends.codeEnd
    if (mark === '<') {
      const end = ends.of(index, isCode)
      if (end <= (isCode ? ends.codeEnd : text.length)) {
        special.lastIndex = end
        pair(text.slice(index, end), isCode)
      } else masked += `${text.slice(masked.length, index)} `
    } else if (!isCode) {
      const isFence = mark.length > 2 && LINE_START.test(text.slice(Math.max(0, index - 40), index))
      const end = ends.after(isFence ? `\\n[ \\t>]*${mark}` : `(?<!\`)${mark}(?!\`)`, special.lastIndex)
      if (end <= text.length && (isFence || (mark[0] === '`' && end < ends.after('\\n', index))))
        ends.codeEnd = end
    }
  }
  return masked + text.slice(masked.length)
}

/** The registered elements of a text. Most texts hide none, and are read once. */
export function findElements(text: string, options: RuleScanning): Element[] {
  const { elements } = scan(text, options)
  if (!options.isLoose) return elements
  const mayBeNamed = ({ start, closed, contentStart, contentEnd }: Element): boolean =>
    !closed || (contentStart < contentEnd && text[start - 1] === '`')
  const isPlain = options.keys.countIn(text) === elements.length && !elements.some(mayBeNamed)
  return isPlain ? elements : scan(maskStrays(text, options.keys), options).elements
}
