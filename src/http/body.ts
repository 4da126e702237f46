import { joinBytes, NO_BYTES } from '../charset/bytes.js'
import { Charset } from '../charset/charset.js'
import { encodingOf } from '../charset/tables.js'
import { after, type Maybe } from '../engine/maybe.js'
import { charsetIn, withUtf8 } from './headers.js'

/** Where a stream's output goes. */
export interface Outlet<Chunk> {
  send(chunk: Chunk): void
  fail(reason: unknown): void
}

/** Takes a page, and sends what it makes of it to an outlet. */
export interface Pipe {
  /** A promise resolves when there is room for more, or after the last bytes, when all is sent. */
  write(bytes: Uint8Array, isLast: boolean): Maybe<void>
  stop(reason: unknown): void
}

/** Called once the start of a body tells a whole page from a fragment. `label` is the charset in its header. */
export type Open = (
  start: { looksWhole: boolean; label: string | undefined },
  outlet: Outlet<Uint8Array>,
) => Maybe<Pipe>

const PROLOG = /^(?:\s|<!--(?:(?!-->).)*-->|<\?[^>]*>)*/s
const WHOLE_PAGE = /^<(?:title|meta)[\s>]|<(?:!doctype|html|head|body)[\s>]/i
const UNDECIDED = /^(?:<!--.*|<[^\s>]*|)$/s
const LONGEST_START = 4096

/** What a body of this type has once it is rendered. */
export const typeAfter = (type: string): string =>
  encodingOf(charsetIn(type))?.startsWith('utf-16') ? withUtf8(type) : type

/** Holds the start of a body until its pipe can be opened. Wait for each write before the next. */
export class BodyPipe implements Pipe {
  readonly #label: string | undefined
  readonly #open: Open
  readonly #outlet: Outlet<Uint8Array>
  #pipe: Pipe | undefined
  #start: Uint8Array = NO_BYTES
  #stopped: { reason: unknown } | undefined

  constructor(type: string, open: Open, outlet: Outlet<Uint8Array>) {
    this.#label = charsetIn(type)
    this.#open = open
    this.#outlet = outlet
  }

  write(chunk: Uint8Array, isLast: boolean): Maybe<void> {
    if (this.#pipe) return this.#pipe.write(chunk, isLast)
    const bytes = this.#start.length > 0 ? joinBytes([this.#start, chunk]) : chunk
    const start = new Charset(this.#label).read(bytes.subarray(0, LONGEST_START), false).replace(PROLOG, '')
    const waits = !isLast && bytes.length < LONGEST_START && UNDECIDED.test(start)
    this.#start = waits ? Uint8Array.from(bytes) : NO_BYTES
    if (waits || bytes.length === 0) return
    return after(
      this.#open({ looksWhole: WHOLE_PAGE.test(start), label: this.#label }, this.#outlet),
      (pipe) => {
        this.#pipe = pipe
        if (this.#stopped) pipe.stop(this.#stopped.reason)
        return pipe.write(bytes, isLast)
      },
    )
  }

  stop(reason: unknown): void {
    this.#stopped ??= { reason }
    this.#pipe?.stop(reason)
  }
}
