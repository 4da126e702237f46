/** In this folder, a body is a byte string. */

import { isWholePage, withoutProlog } from '../scan/html/whole-page.js'
import { Charset } from '../shared/charset/charset.js'
import { after, attempt, type Maybe } from '../shared/maybe.js'
import { forbidStoring } from './caching.js'
import type { Chunks } from './chunks.js'
import { decompressed } from './decompress.js'
import { type HeaderList, isRedirect, LARGEST_WHOLE, type PageHeaders } from './headers.js'

/** Where a stream's output goes. */
export interface Outlet {
  send(chunk: string): void
  fail(reason: unknown): void
  /** The rest will take time, so what has been sent must leave now. */
  flush?(): void
}

/** Takes a page's bytes, and sends the rendered page to an outlet. */
export interface Pipe {
  /** A promise resolves when there is room for more, or after the last bytes, when all is sent. */
  write(bytes: string, isLast: boolean): Maybe<void>
  stop(reason: unknown): void
}

/** What is sent in the place of a page. */
export interface Refusal {
  status: number
  /** In ASCII. */
  body: string
  type?: string
}

/** One request, and how the page that answers it is rendered. */
export interface Exchange {
  isHead?: boolean
  ifNoneMatch?: string | undefined
  /** Makes the last changes to a page's headers and its `status`. `whole` is the rendered page, if it is sent in one piece. */
  editHeaders?(page: PageHeaders, headers: HeaderList, whole?: string): void
  /** Is told why there is no page. Returns what to send in its place, unless the upstream is to blame. */
  onFailure?(error: unknown): Refusal | undefined
  /** Called once the start of the body tells a whole page from a fragment. */
  open(page: PageHeaders, looksWhole: boolean, outlet: Outlet): Maybe<Pipe>
}

/**
 * The receiver of a rendered body. It gets either `sendWhole`, or `begin`, `send` and `end`. `fail` may come at any
 * time.
 */
export interface BodySink extends Outlet {
  sendWhole(bytes: string): Maybe<void>
  /** Starts a body whose length is not known. Its headers wait for its first bytes. */
  begin(): void
  end(): void
  /** Resolves when the client can take more. */
  room(): Maybe<void>
}

export const NO_RANGE: Refusal = { status: 416, body: 'A page is sent whole. Ask again without a range.\n' }
export const BAD_GATEWAY: Refusal = {
  status: 502,
  body: 'The server behind this one gave no answer that could be passed on.\n',
}

export const unreadableCoding = (coding: string): Error =>
  new Error(
    `The page has the content-encoding ${coding}, which cannot be read here. Send it as gzip, br or plain.`,
  )

/** Turns a page's headers into those of a refusal. A redirect keeps its own, and loses only its body. */
export function refuse(status: number, headers: HeaderList, refusal: Refusal): Refusal {
  const sent = isRedirect(status) ? { status, body: '' } : refusal
  for (const name of [...headers.keys()])
    if (!isRedirect(status) || /-encoding$|^trailer$/.test(name)) headers.delete(name)
  headers.set('content-type', `${refusal.type ?? 'text/plain'}; charset=utf-8`)
  headers.set('content-length', `${sent.body.length}`)
  forbidStoring(headers)
  return sent
}

const UNDECIDED = /^(?:<!--.*|<[^\s>]*|)$/s
const LONGEST_START = 4096

/** Renders the body of one response. */
export class BodyRenderer {
  readonly #page: PageHeaders
  readonly #exchange: Exchange
  readonly #sink: BodySink
  #pipe: Pipe | undefined
  /** The output of a page that came whole, held while it may still be sent in one piece. */
  #held: string | undefined
  #stopped: { reason: unknown } | undefined

  constructor(page: PageHeaders, exchange: Exchange, sink: BodySink) {
    this.#page = page
    this.#exchange = exchange
    this.#sink = sink
  }

  /** For a body that is all there, and not compressed. It leaves in one piece, unless it has deferred parts. It is synchronous if `data` and the components are. */
  renderWhole(bytes: string): Maybe<void> {
    const finish = (): Maybe<void> => {
      if (this.#stopped) return
      return this.#held === undefined ? this.#sink.end() : this.#sink.sendWhole(this.#held)
    }
    this.#held = ''
    return attempt(
      () =>
        after(
          after(this.#open(this.#startOf(bytes)), (pipe) => pipe.write(bytes, true)),
          finish,
        ),
      this.fail,
    )
  }

  /** With `isSized`, the body is read whole, unless it turns out too large. The promise never rejects. */
  async renderChunks(source: Chunks, coding: string, isSized: boolean): Promise<void> {
    try {
      const input = coding ? decompressed(source, coding) : source
      const gathered = isSized ? await input.peek(LARGEST_WHOLE + 1) : ''
      if (isSized && input.hasEnded) return await this.renderWhole(gathered)
      this.#sink.begin()
      let start = await input.peek(1)
      while (!input.hasEnded && start.length < LONGEST_START && UNDECIDED.test(this.#startOf(start)))
        start = await input.peek(start.length + 1)
      const pipe = await this.#open(this.#startOf(start))
      for (let bytes = await input.take(); bytes; bytes = await input.take()) {
        await pipe.write(bytes, false)
        await this.#sink.room()
      }
      await pipe.write('', true)
      this.#sink.end()
    } catch (error) {
      this.fail(error)
    }
  }

  /** Stops the components, and fails the response. */
  readonly fail = (reason: unknown): void => {
    if (this.#stopped) return
    this.#stopped = { reason }
    this.#pipe?.stop(reason)
    this.#sink.fail(reason)
  }

  #startOf(bytes: string): string {
    return withoutProlog(new Charset(this.#page.label).read(bytes.slice(0, LONGEST_START), false))
  }

  #open(start: string): Maybe<Pipe> {
    const outlet = { send: (bytes: string) => this.#send(bytes), fail: this.fail, flush: () => this.#flush() }
    if (this.#stopped) throw this.#stopped.reason
    return after(this.#exchange.open(this.#page, isWholePage(start), outlet), (pipe) => {
      this.#pipe = pipe
      if (this.#stopped) pipe.stop(this.#stopped.reason)
      return pipe
    })
  }

  #flush(): void {
    const held = this.#held
    if (held === undefined || this.#stopped) return
    this.#held = undefined
    this.#sink.begin()
    this.#send(held)
  }

  #send(bytes: string): void {
    if (this.#held !== undefined) this.#held += bytes
    else if (!this.#stopped) this.#sink.send(bytes)
  }
}
