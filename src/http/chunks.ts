/** Gives the next bytes of a body, and `undefined` at its end. */
type Read = () => Promise<string | undefined>

/** A body as it arrives, with a look ahead. */
export class Chunks {
  /** Whether the source has ended. What has been peeked at may still be waiting. */
  hasEnded = false
  readonly #read: Read
  #ahead = ''
  #reading: Promise<true> | undefined

  constructor(read: Read) {
    this.#read = read
  }

  /** Returns at least `size` bytes, unless the end or the deadline comes first. The bytes are not consumed. */
  async peek(size: number, deadline?: Promise<void>): Promise<string> {
    while (this.#ahead.length < size && !this.hasEnded) {
      this.#reading ??= this.#readAhead()
      if (!(await (deadline ? Promise.race([this.#reading, deadline]) : this.#reading))) break
    }
    return this.#ahead
  }

  /** Consumes the next chunk. Returns `''` at the end. */
  async take(): Promise<string> {
    const bytes = await this.peek(1)
    this.#ahead = this.#ahead.slice(bytes.length)
    return bytes
  }

  async #readAhead(): Promise<true> {
    const bytes = await this.#read()
    this.#ahead += bytes ?? ''
    this.hasEnded = bytes === undefined
    this.#reading = undefined
    return true
  }
}
