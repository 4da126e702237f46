import { firstWhere } from '../shared/search.js'

/** The most of an indent that is looked at, so that a stream holds back little of a run of blanks. */
const LONGEST_INDENT = 1024

/** Where the indent before `index` starts, with the line end before that if there is one. */
export function leadStart(text: string, index: number, floor: number): number {
  const limit = Math.max(floor, index - LONGEST_INDENT)
  let start = index
  while (start > limit && (text[start - 1] === ' ' || text[start - 1] === '\t')) start--
  if (start > floor && text[start - 1] === '\n') start--
  if (start > floor && text[start - 1] === '\r') start--
  return start
}

/**
 * Starts each line but the first with a Markdown prefix. An empty line gets no trailing blanks. `invisible` is a pattern for
 * what a line may hold and still be empty.
 */
export function addPrefix(text: string, prefix: string, invisible = ''): string {
  if (!prefix) return text
  const lineEnds = new RegExp(`(?:\\r\\n?|\\n)(?=(?:${invisible})*(?<empty>[\\r\\n])?)`, 'g')
  return text.replace(lineEnds, (end, ...rest) => end + (rest.at(-1).empty ? prefix.trimEnd() : prefix))
}

/** Takes the indents and `>` marks of a Markdown prefix off each line but the first, as far as it has them. */
export function removePrefix(text: string, prefix: string): string {
  if (!prefix) return text
  const marks = prefix.replace(/> | +/g, (part) =>
    part === '> ' ? '(?: {0,3}> ?)?' : `(?:\\t| {0,${part.length}})`,
  )
  return text.replace(new RegExp(`(\\r\\n?|\\n)${marks}`, 'g'), '$1')
}

/** A place in a text, counted from 1. */
interface Position {
  line: number
  column: number
  /** The last characters before the position on its line. */
  before: string
}

const START: Position = { line: 1, column: 1, before: '' }

/** How much of a line is shown on each side of a position. */
const EXCERPT = 80
/** How much of a stream's start is kept, so that its lines need not be counted unless a message asks. */
const UNCOUNTED = 262_144

/** Finds lines and columns in one text by binary search, so that many errors in any order stay cheap. */
export class Locator {
  /** In a stream, the length of the parts before this one. */
  start = 0
  readonly #text: string
  readonly #decode: (part: string) => string
  /** The earlier parts of a stream that have not been counted, and where they start. */
  #earlier = ''
  #origin = START
  #joined: string | undefined
  #lineStarts: number[] | undefined
  /** The last position found. A later position on its line is decoded from there, and not from the line's start. */
  #last: (Position & { index: number }) | undefined

  /** Columns count characters, so a byte string needs `decode`. */
  constructor(text: string, decode = (part: string): string => part) {
    this.#text = text
    this.#decode = decode
  }

  /** The locator of the next part of a stream. */
  next(text: string): Locator {
    const next = new Locator(text, this.#decode)
    next.start = this.start + this.#text.length
    const passed = this.#earlier + this.#text
    // Once counting has begun, each part is counted as it passes, since joining parts costs more than counting them.
    const counts = this.#origin !== START || this.#lineStarts || passed.length > UNCOUNTED
    const counted = counts ? lastDelimiterEnd(passed) : 0
    next.#origin = counted > 0 ? this.at(counted - this.#earlier.length) : this.#origin
    next.#earlier = counted > 0 ? passed.slice(counted) : passed
    return next
  }

  /** `after` is the start of what follows on the line. */
  at(offset: number): Position & { after: string } {
    // Joined once, since V8 copies each new sum of two strings when it is read.
    this.#joined ??= this.#earlier + this.#text
    const text = this.#joined
    const index = this.#earlier.length + offset
    this.#lineStarts ??= this.#findLines(text)
    const low = Math.max(0, firstWhere(this.#lineStarts, (start) => start > index) - 1)
    const line = this.#origin.line + low
    const from =
      this.#last?.line === line && this.#last.index <= index
        ? this.#last
        : { ...(low === 0 ? this.#origin : START), index: this.#lineStarts[low] }
    const between = this.#decode(text.slice(from.index, index))
    const before = (from.before + between.slice(-EXCERPT)).slice(-EXCERPT)
    this.#last = { line, column: from.column + between.length, before, index: Math.max(index, from.index) }
    const [rest] = text.slice(index, index + 4 * EXCERPT).split(/[\r\n]/, 1)
    return { ...this.#last, after: this.#decode(rest).slice(0, EXCERPT) }
  }

  #findLines(text: string): number[] {
    // A BOM takes no column.
    const starts = [this.#origin === START && text[0] === '\uFEFF' ? 1 : 0]
    // A long stream has all its lines counted, which `indexOf` does faster than a pattern.
    const lines = text.includes('\r') ? text.replace(/\r(?!\n)/g, '\n') : text
    for (let end = lines.indexOf('\n'); end >= 0; end = lines.indexOf('\n', end + 1)) starts.push(end + 1)
    return starts
  }
}

/** An offset near the end of a byte string that is inside no character: no encoding has a trail byte below `0`. */
function lastDelimiterEnd(text: string): number {
  for (let end = text.length; end > text.length - LONGEST_INDENT; end--)
    if (end === 0 || text[end - 1] < '0') return end
  return text.length
}
