/** Placeholders that pass through Preact as text, and never leave the renderer. */
import { secret } from '../shared/placeholders.js'

export const MARK = '\x01'

const prefix = (): string => MARK + secret()

export const hasToken = (text: string): boolean => text.includes(MARK)

export const placeholderToken = (index: number): string => `${prefix()}#${index}${MARK}`

/** Text at even places, and a placeholder's index at each odd one. */
export const splitAtPlaceholders = (text: string): string[] =>
  text.split(new RegExp(`${prefix()}#(\\d+)${MARK}`))

/** The placeholders of a text, and the parts between them. */
export const piecesOf = (text: string): string[] => text.split(new RegExp(`(${prefix()}#\\d+${MARK})`))

/** Marks the start and the end of a `Head`'s content. */
export const headToken = (): string => `${prefix()}^${MARK}`

/** In Markdown, marks the start and the end of the markup of `raw()`. */
export const rawToken = (): string => `${prefix()}~${MARK}`

/** Stands for output that waits for the end of the page. */
export const deferredToken = (index: number): string => `${prefix()}@${index}${MARK}`

/** Text at even places, and the index of deferred output at each odd one. */
export const splitAtDeferred = (text: string): string[] => text.split(new RegExp(`${prefix()}@(\\d+)${MARK}`))

/** Marks where an element with `afterPage` stands in the page's text. */
export const placeToken = (index: number): string => `${prefix()}%${index}${MARK}`

/** Text at even places, and the index of a place at each odd one. */
export const splitAtPlaces = (text: string): string[] => text.split(new RegExp(`${prefix()}%(\\d+)${MARK}`))

/** In Markdown, stands for output that is not to be escaped. */
export const keptToken = (index: number): string => `${prefix()}=${index}${MARK}`

export const withKept = (text: string, kept: string[]): string =>
  kept.length > 0
    ? text.replace(new RegExp(`${prefix()}=(\\d+)${MARK}`, 'g'), (_, index) => kept[index])
    : text

/** In Markdown, marks text that is the page's own, and not a component's. `offset` is where it starts in the page. */
export const asOwnText = (text: string, offset: number): string =>
  `${prefix()}(${offset}${MARK}${text}${prefix()}(${MARK}`

/** Text at even places. Each odd one is the offset at which the page's own text starts, or empty where that ends. */
export const splitAtOwnText = (text: string): string[] =>
  text.split(new RegExp(`${prefix()}\\((\\d*)${MARK}`))

/** A pattern for either mark of `asOwnText`. */
export const ownMark = (): string => `${prefix()}\\(\\d*${MARK}`

export const withoutOwnMarks = (text: string): string =>
  hasToken(text) ? text.replace(new RegExp(ownMark(), 'g'), '') : text

export const withoutTokens = (text: string): string =>
  hasToken(text) ? text.replace(new RegExp(`${prefix()}[^${MARK}]*${MARK}`, 'g'), '') : text
