/** A cursor on one line of Markdown. It counts columns, because a tab may be consumed in part (CommonMark 2.2). */
export class Line {
  readonly text: string
  /** What has been consumed. */
  index = 0
  #column = 0
  /** The width of the blanks at the cursor, and what follows them. */
  indent = 0
  rest = ''

  constructor(text: string) {
    this.text = text
    this.#look()
  }

  /** Consumes up to so many columns of blanks. */
  skipBlanks(columns: number): void {
    const target = this.#column + Math.min(columns, this.indent)
    while (this.#column < target) {
      const next = this.#columnAfter(this.index, this.#column)
      if (next <= target) this.index++
      this.#column = Math.min(next, target)
    }
    this.#look()
  }

  /** Consumes the blanks and a marker of this length. */
  skipMarker(length: number): void {
    this.#column += this.indent + length
    this.index = this.text.length - this.rest.length + length
    this.#look()
  }

  #columnAfter(index: number, column: number): number {
    return this.text[index] === '\t' ? column + 4 - (column % 4) : column + 1
  }

  #look(): void {
    let index = this.index
    let column = this.#column
    while (this.text[index] === ' ' || this.text[index] === '\t') column = this.#columnAfter(index++, column)
    this.indent = column - this.#column
    this.rest = this.text.slice(index)
  }
}
