/** An indent is looked at this far, so that a stream holds back little of a run of blanks. */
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

/** Starts each line but the first with a Markdown prefix. An empty line gets no trailing blanks. */
export function addPrefix(text: string, prefix: string): string {
  if (!prefix) return text
  return text.replace(/(?:\r\n?|\n)(?=([\r\n])?)/g, (end, empty) => end + (empty ? prefix.trimEnd() : prefix))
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
export interface Position {
  line: number
  column: number
  /** The end of what stands before it on its line. */
  before: string
}

export const START: Position = { line: 1, column: 1, before: '' }

/** How much of a line is shown on each side of a position. */
const EXCERPT = 80

/** The position after `text`, which starts at `from`. */
export function advance(from: Position, text: string): Position {
  const lineEnd = /\r\n?|\n/g
  let line = from.line
  let lineStart = from.line === 1 && from.column === 1 && text[0] === '\uFEFF' ? 1 : 0
  while (lineEnd.test(text)) {
    line++
    lineStart = lineEnd.lastIndex
  }
  const { column, before } = line === from.line ? from : START
  const tail = text.slice(Math.max(lineStart, text.length - EXCERPT))
  return { line, column: column + text.length - lineStart, before: (before + tail).slice(-EXCERPT) }
}

/** Finds positions in one text. Offsets that rise cost one pass in all, so many errors stay linear. */
export class Locator {
  readonly #text: string
  readonly #origin: Position
  #offset = 0
  #position: Position

  constructor(text: string, origin: Position = START) {
    this.#text = text
    this.#origin = origin
    this.#position = origin
  }

  at(offset: number): Position & { after: string } {
    this.#position =
      offset < this.#offset
        ? advance(this.#origin, this.#text.slice(0, offset))
        : advance(this.#position, this.#text.slice(this.#offset, offset))
    this.#offset = offset
    return { ...this.#position, after: this.#text.slice(offset, offset + EXCERPT).split(/[\r\n]/, 1)[0] }
  }
}
