/** Placeholders that pass through Preact as text, and never leave the renderer. */
import { secret } from '../shared/placeholders.js'

export const MARK = '\x01'

export const hasToken = (text: string): boolean => text.includes(MARK)

/** One kind of token, which may carry a number. */
class Token {
  readonly #sign: string
  #pattern: RegExp | undefined

  constructor(sign: string) {
    this.#sign = sign
  }

  /** Matches each such token, and captures its number. */
  get pattern(): RegExp {
    this.#pattern ??= new RegExp(`${MARK}${secret()}${this.#sign}(\\d*)${MARK}`, 'g')
    return this.#pattern
  }

  write(number: number | '' = ''): string {
    return `${MARK}${secret()}${this.#sign}${number}${MARK}`
  }

  isIn(text: string): boolean {
    return hasToken(text) && text.search(this.pattern) >= 0
  }

  /** Returns text at the even indexes, and a token's number at each odd one. */
  split(text: string): string[] {
    return hasToken(text) ? text.split(this.pattern) : [text]
  }

  removeFrom(text: string): string {
    return hasToken(text) ? text.replace(this.pattern, '') : text
  }
}

/** Stands for a slot. */
export const PLACEHOLDER = new Token('#')

/** Marks the start and the end of a `Head`'s content. */
export const HEAD = new Token('h')

/** Stands for output that waits for the end of the page. */
export const DEFERRED = new Token('@')

/** Marks where an element with `afterPage` stands in the page's text. */
export const PLACE = new Token('%')

/** In Markdown, marks the start and the end of the markup of `raw()`. */
export const RAW = new Token('~')

/** In Markdown, stands for output that is not to be escaped. */
export const KEPT = new Token('=')

/** In Markdown, marks the page's own text: its start with its offset in the page, and its end with no number. */
export const OWN_TEXT = new Token('o')

export const withoutTokens = (text: string): string =>
  hasToken(text) ? text.replace(new RegExp(`${MARK}${secret()}.\\d*${MARK}`, 'g'), '') : text
