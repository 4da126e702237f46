import type { Maybe } from '../../shared/maybe.js'

interface Outlet {
  send(text: string, isLast: boolean): void
  fail(reason: unknown): void
}

interface Waiting {
  /** Unset until the part is done. */
  text: string | undefined
  finish: (text: string) => string
}

/** While a component is awaited, input is read ahead up to these limits, so that later components can start. */
const AHEAD_CHARACTERS = 256 * 1024
const AHEAD_PARTS = 1024

/** Sends a stream's output in order, each part as soon as all before it is done. */
export class SendQueue {
  /** If set, nothing is sent before all is done. */
  waitsForAll = false
  readonly #outlet: Outlet
  readonly #onError: (reason: unknown) => void
  readonly #needsAllInput: () => boolean
  #parts: Waiting[] = []
  #next = 0
  #characters = 0
  #ready = ''
  #isFlushDue = false
  #failure: { reason: unknown } | undefined
  #wake: (() => void) | undefined

  /** While `needsAllInput` holds, a part may be waiting for the page's end, so reading ahead is not bounded here. */
  constructor(outlet: Outlet, onError: (reason: unknown) => void, needsAllInput: () => boolean) {
    this.#needsAllInput = needsAllInput
    this.#outlet = outlet
    this.#onError = onError
  }

  /** Whether a part is not done yet. */
  get isAwaiting(): boolean {
    return this.#next < this.#parts.length
  }

  /** `finish` runs on the part when its turn has come. */
  add(part: Maybe<string>, finish: (text: string) => string): void {
    if (typeof part === 'string' && !this.isAwaiting) {
      this.#ready += finish(part)
      return
    }
    const waiting: Waiting = { text: undefined, finish }
    const keep = (text: string): void => {
      waiting.text = text
      this.#characters += text.length
    }
    this.#parts.push(waiting)
    if (typeof part === 'string') keep(part)
    else {
      part
        .then((text) => {
          keep(text)
          return this.#flushSoon()
        })
        .catch(this.#onError)
    }
  }

  /** Sends what is ready. Waits until there is room for more, or if this is the end, until all is sent. */
  send(last: boolean): Maybe<void> {
    this.#collect()
    this.#flush(last && !this.isAwaiting)
    if (this.#failure) return Promise.reject(this.#failure.reason)
    if (!this.#isBusy(last)) return
    return new Promise<void>((resolve) => {
      this.#wake = resolve
    }).then(() => this.send(last))
  }

  /** Has `send` look again whether it has to wait. */
  readonly wake = (): void => this.#wake?.()

  fail(reason: unknown): void {
    this.#failure ??= { reason }
    this.#outlet.fail(reason)
    this.wake()
  }

  /** Parts that finish together leave in one chunk. */
  async #flushSoon(): Promise<void> {
    if (this.#isFlushDue) return
    this.#isFlushDue = true
    await Promise.resolve()
    this.#isFlushDue = false
    this.#collect()
    this.#flush(false)
  }

  #isBusy(last: boolean): boolean {
    const waiting = this.#parts.length - this.#next
    if (last) return waiting > 0
    return (waiting > AHEAD_PARTS || this.#characters > AHEAD_CHARACTERS) && !this.#needsAllInput()
  }

  /** Moves the parts whose turn has come to the text that is ready. */
  #collect(): void {
    if (this.#failure) return
    for (let part = this.#parts[this.#next]; part?.text !== undefined; part = this.#parts[++this.#next]) {
      this.#ready += part.finish(part.text)
      this.#characters -= part.text.length
    }
    if (this.#next * 2 >= this.#parts.length) {
      this.#parts = this.#parts.slice(this.#next)
      this.#next = 0
    }
  }

  #flush(last: boolean): void {
    if (this.#failure) return
    if (this.waitsForAll && !last) return void this.wake()
    // Half of a surrogate pair waits for the other.
    const halved = !last && /[\uD800-\uDBFF]/.test(this.#ready.slice(-1))
    const text = halved ? this.#ready.slice(0, -1) : this.#ready
    this.#ready = this.#ready.slice(text.length)
    if (text) this.#outlet.send(text, last)
    this.wake()
  }
}
