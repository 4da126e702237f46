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

/** Finds positions in one text, by halving, so that many errors in any order stay cheap. */
export class Locator {
  readonly #text: string
  readonly #origin: Position
  #lineStarts: number[] | undefined

  /** `origin` is where the text starts, if it is a part of a longer one. */
  constructor(text: string, origin: Position = START) {
    this.#text = text
    this.#origin = origin
  }

  /** `after` is the start of what follows on the line. */
  at(offset: number): Position & { after: string } {
    const text = this.#text
    this.#lineStarts ??= this.#findLines()
    let [low, high] = [0, this.#lineStarts.length]
    while (high - low > 1) {
      const middle = (low + high) >> 1
      if (this.#lineStarts[middle] <= offset) low = middle
      else high = middle
    }
    const start = Math.min(this.#lineStarts[low], offset)
    const { column, before } = low === 0 ? this.#origin : START
    return {
      line: this.#origin.line + low,
      column: column + offset - start,
      before: (before + text.slice(Math.max(start, offset - EXCERPT), offset)).slice(-EXCERPT),
      after: text.slice(offset, offset + EXCERPT).split(/[\r\n]/, 1)[0],
    }
  }

  #findLines(): number[] {
    // A BOM takes no column.
    const starts = [this.#origin === START && this.#text[0] === '\uFEFF' ? 1 : 0]
    const lineEnd = /\r\n?|\n/g
    while (lineEnd.test(this.#text)) starts.push(lineEnd.lastIndex)
    return starts
  }
}
