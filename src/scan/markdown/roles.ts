import { firstWhere } from '../../shared/search.js'
import type { LineRole } from './blocks.js'

/**
 * Keeps the roles of the lines that output can affect: those of each block with HTML in it, and of the blocks next to
 * it. A long page of plain Markdown then costs no memory for each line.
 */
export class RolesNearHtml {
  readonly #roles: LineRole[] = []
  /** The numbers of lines of the block that is being read, and of the one before it. */
  #current = 0
  #previous = 0
  /** How many blocks in a row have had no HTML, the current one included. */
  #plainBlocks = 0
  #isNoted = false

  noteHtml(): void {
    this.#plainBlocks = 0
    this.#isNoted = true
  }

  /** HTML that was noted just before a block's first line may be in that line, or in the block that it has ended. */
  add(role: LineRole): void {
    if (role.isFresh) {
      const before = this.#roles.at(-this.#current - this.#previous - 1)
      if (this.#plainBlocks >= 3 && before) {
        this.#roles.splice(-this.#current - this.#previous, this.#previous)
        before.skipped += this.#previous
      }
      ;[this.#previous, this.#current] = [this.#current, 0]
      this.#plainBlocks = this.#isNoted ? 0 : this.#plainBlocks + 1
    }
    this.#isNoted = false
    this.#current++
    this.#roles.push(role)
  }

  /** Takes the roles of the lines that start before `end`, with their offsets counted from `start`. */
  take(start: number, end: number): LineRole[] {
    const roles = this.#roles.splice(
      0,
      firstWhere(this.#roles, (role) => role.start >= end),
    )
    for (const role of roles) {
      role.start -= start
      role.contentStart -= start
    }
    return roles
  }
}
