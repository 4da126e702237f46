import { encodeUtf8 } from '../charset/bytes.js'
import { BodyCharset, encodingOf, isKept } from '../charset/page-charset.js'
import { charsetIn, withUtf8 } from './headers.js'

/** Where a stream's output goes. */
export interface Outlet<Chunk> {
  send(chunk: Chunk): void
  fail(reason: unknown): void
}

/** Takes text, and sends what it makes of it to an outlet. A promise resolves when there is room for more. */
export interface TextPipe {
  write(text: string): Promise<void>
  end(text: string): Promise<void>
  stop(reason: unknown): void
}

/** Called once the start of the text tells a whole page from a fragment. */
export type Open = (isWholePage: boolean, outlet: Outlet<string>) => TextPipe | Promise<TextPipe>

const PROLOG = /^(?:\s|<!--(?:(?!-->).)*-->|<\?[^>]*>)*/s
const WHOLE_PAGE = /^<(?:title|meta)[\s>]|<(?:!doctype|html|head|body)[\s>]/i
const UNDECIDED = /^(?:<!--.*|<[^\s>]*|)$/s
const LONGEST_START = 4096

/** What a body of this type has once it is rendered. */
export function typeAfter(type: string): string {
  const encoding = encodingOf(charsetIn(type))
  return encoding && !isKept(encoding) ? withUtf8(type) : type
}

/** Renders a body, from bytes to bytes. A string stands for its bytes in UTF-8. */
export class BodyPipe {
  readonly #charset: BodyCharset
  readonly #isUtf8: boolean
  readonly #open: Open
  readonly #outlet: Outlet<Uint8Array>
  #pipe: TextPipe | undefined
  #start = ''
  #hasBytes = false
  #stopped: { reason: unknown } | undefined

  constructor(type: string, open: Open, outlet: Outlet<Uint8Array>) {
    const encoding = encodingOf(charsetIn(type))
    this.#charset = new BodyCharset(encoding)
    this.#isUtf8 = encoding === 'utf-8'
    this.#open = open
    this.#outlet = outlet
  }

  /** Wait for each write before the next. */
  async write(chunk: Uint8Array | string, isLast: boolean): Promise<void> {
    let text = this.#decode(chunk, isLast)
    if (!this.#pipe) {
      text = this.#start + text
      const start = text.slice(0, LONGEST_START).replace(PROLOG, '')
      this.#start = !isLast && text.length < LONGEST_START && UNDECIDED.test(start) ? text : ''
      if (this.#start || !text) return
      this.#pipe = await this.#open(WHOLE_PAGE.test(start), {
        send: (html) => this.#outlet.send(this.#charset.encode(html)),
        fail: (reason) => this.#outlet.fail(reason),
      })
      if (this.#stopped) this.#pipe.stop(this.#stopped.reason)
    }
    await (isLast ? this.#pipe.end(text) : this.#pipe.write(text))
  }

  stop(reason: unknown): void {
    this.#stopped ??= { reason }
    this.#pipe?.stop(reason)
  }

  #decode(chunk: Uint8Array | string, isLast: boolean): string {
    if (typeof chunk === 'string' && this.#isUtf8 && !this.#hasBytes) return chunk
    this.#hasBytes = true
    return this.#charset.decode(typeof chunk === 'string' ? encodeUtf8(chunk) : chunk, isLast)
  }
}
