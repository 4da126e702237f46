import { CHANGES_READING, HTML_NAMES } from './html/names.js'

const SPACE = '\\t\\n\\f\\r '

export const isValidKey = (key: string): boolean => /^[a-zA-Z][^\s/<>="'\0]*$/.test(key)

export const escapePattern = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')

export const anyOf = (names: Iterable<string>): string =>
  `(?:${[...names].map(escapePattern).join('|') || '(?!)'})`

/** A library of icons has thousands of keys, and a pattern that lists them is slow, or too large to compile. */
const MOST_LISTED = 200

/** A pattern cannot search backwards, so the last key of a text is looked for in blocks of this length. */
const BLOCK = 4096

/** A pattern for the keys. Beyond `MOST_LISTED`, it also matches every name that is not an HTML element's. */
function patternOf(keys: readonly string[]): string {
  if (keys.length <= MOST_LISTED) return anyOf(keys)
  const lower = new Set(keys.map((key) => key.toLowerCase()))
  return `(?!${anyOf([...HTML_NAMES].filter((name) => !lower.has(name)))}[${SPACE}/>])[a-z][^${SPACE}/<>]*`
}

/** The registered tag names, and the searches that are compiled from them. */
export class Keys {
  readonly longest: number
  /** If false, the keys cannot be searched for in a page that has not been decoded. */
  readonly areAscii: boolean
  /**
   * Matches a run of text, comments, and tags that neither are registered nor change how HTML is read. It stops at
   * an untidy tag, and at a comment that holds a `>`. One native match over hundreds of tags is what makes the scan
   * fast, more so than `indexOf` from tag to tag; the bounds keep its backtracking stack small.
   */
  readonly skippable: RegExp
  readonly #keys: ReadonlyMap<string, string>
  readonly #startTag: RegExp
  readonly #startTags: RegExp
  readonly #endTag: RegExp

  readonly #lengths: ReadonlySet<number>

  constructor(keys: readonly string[]) {
    const invalid = keys.find((key) => !isValidKey(key))
    if (invalid !== undefined) {
      throw new TypeError(
        `${JSON.stringify(invalid)} cannot be a key. A tag name starts with a letter and holds no space, quote, <, >, / or =.`,
      )
    }
    this.#keys = new Map(keys.map((key) => [key, key]))
    this.longest = keys.reduce((longest, key) => Math.max(longest, key.length), 0)
    this.areAscii = /^\p{ASCII}*$/u.test(keys.join(''))
    this.#lengths = new Set(keys.map(({ length }) => length))
    const key = patternOf(keys)
    this.#startTag = new RegExp(`<${key}[${SPACE}/>]`, 'i')
    this.#endTag = new RegExp(`</${key}[${SPACE}>]`, 'i')
    this.#startTags = new RegExp(this.#startTag, 'gi')

    const value = `"[^"]*"|'[^']*'|[^${SPACE}"'>][^${SPACE}>]*(?=[${SPACE}>])`
    const attribute = `[${SPACE}]+[^${SPACE}=>/]+(?:=(?:${value}))?`
    const notable = `(?:${key}|${anyOf(CHANGES_READING)})`
    const start = `(?!${notable}[${SPACE}/>])[a-z][a-z0-9-]*(?:>|(?:${attribute}){0,64}[${SPACE}]*/?>)`
    const end = `/(?!${key}>)[a-z][a-z0-9-]*>`
    const comment = '!--[^>]*-->'
    this.skippable = new RegExp(`(?:[^<]*<(?:${end}|${start}|${comment})){0,256}`, 'iy')
  }

  /** The key that a tag name stands for: itself, else its lower-case form. */
  match(name: string): string | undefined {
    if (!this.#lengths.has(name.length)) return undefined
    return this.#keys.get(name) ?? this.#keys.get(name.toLowerCase())
  }

  mayEndIn(text: string): boolean {
    return this.#endTag.test(text)
  }

  /** How often a registered start tag seems to occur. */
  countIn(text: string): number {
    return text.match(this.#startTags)?.length ?? 0
  }

  /** An offset after which no registered start tag occurs, or 0 if none does at all. */
  endOfTagsIn(text: string): number {
    for (let end = text.length; end > 0; end -= BLOCK) {
      const withOverlap = end + this.longest + 2
      if (this.mayOccurIn(text.slice(Math.max(0, end - BLOCK), withOverlap))) return withOverlap
    }
    return 0
  }

  /** False only if the text certainly holds no registered start tag. */
  mayOccurIn(text: string): boolean {
    return this.#startTag.test(text)
  }
}

export const NO_KEYS = new Keys([])
