import type { PassThrough, Transform } from 'node:stream'
import { after, ignore, type Maybe } from '../shared/maybe.js'
import { BodyRenderer, type BodySink, type Exchange } from './body.js'
import { validate } from './caching.js'
import { Chunks } from './chunks.js'
import { compress, createCompressor } from './compress.js'
import { type HeaderList, LARGEST_WHOLE, type PageHeaders } from './headers.js'

/** Node's response without our patches. Its headers are written with its first bytes. */
export interface Target {
  headers: HeaderList
  /** Returns whether there is room for more. */
  write(bytes: string): boolean
  end(bytes?: string, status?: number): void
  onDrain(listener: () => void): void
  /** Tells the application that it may write again. */
  emitDrain(): void
  fail(error: unknown): void
}

/** The body of a page, between an application and Node's response. The output has the content coding of the input. */
export class NodeBody implements BodySink {
  readonly renderer: BodyRenderer
  readonly #page: PageHeaders
  readonly #exchange: Exchange
  readonly #target: Target
  /** A page of known length is collected here, and needs no stream. */
  #gathered = ''
  #turn: NodeJS.Immediate | undefined
  #input: PassThrough | undefined
  #compressor: Transform | undefined
  #hasFinalHeaders = false
  #isFull = false
  #resume = ignore

  constructor(page: PageHeaders, exchange: Exchange, target: Target) {
    this.#page = page
    this.#exchange = exchange
    this.#target = target
    this.renderer = new BodyRenderer(page, exchange, this)
  }

  /** Takes bytes from the application, and returns whether there is room for more. */
  write(bytes: string): boolean {
    if (this.#input) return this.#input.write(bytes)
    this.#gathered += bytes
    if (this.#page.isSized) return true
    if (this.#gathered.length > LARGEST_WHOLE) return this.#stream(false)
    // What is written in one turn of the event loop is sent together, and may be all there is.
    this.#turn ??= setImmediate(() => this.#stream(false))
    return true
  }

  writeLast(bytes: string): void {
    clearImmediate(this.#turn)
    this.#gathered += bytes
    if (this.#input) this.#input.write(this.#takeGathered())
    else if (this.#page.coding) this.#stream(true)
    else this.renderer.renderWhole(this.#takeGathered())
    this.#input?.end()
  }

  /** Switches to streaming, for a page whose headers are flushed before its body. */
  giveUpLength(): void {
    this.#editHeaders()
    if (!this.#input) this.#stream(false)
  }

  sendWhole(bytes: string): Maybe<void> {
    const { headers, end } = this.#target
    const { coding } = this.#page
    this.#editHeaders(bytes)
    for (const name of ['transfer-encoding', 'trailer']) if (headers.get(name)) headers.delete(name)
    return after(validate(this.#page, bytes, headers, this.#exchange.ifNoneMatch), (isKnown) => {
      if (isKnown) return end(undefined, 304)
      return after(coding ? compress(bytes, coding) : bytes, (body) => {
        headers.set('content-length', `${body.length}`)
        end(body)
      })
    })
  }

  begin(): void {
    const target = this.#target
    const drained = (): void => {
      this.#isFull = false
      this.#resume()
    }
    const compressor = this.#page.coding ? createCompressor(this.#page.coding, true) : undefined
    this.#compressor = compressor
    compressor?.on('data', (bytes) => this.#write(bytes) || compressor.pause())
    compressor
      ?.on('drain', drained)
      .on('end', () => this.#end())
      .on('error', this.renderer.fail)
    target.onDrain(compressor ? () => compressor.resume() : drained)
    // `pipe` waits for a drain if the response itself is full.
    target.onDrain(target.emitDrain)
  }

  send(bytes: string): void {
    this.#isFull = !(this.#compressor ? this.#compressor.write(bytes) : this.#write(bytes))
  }

  end(): void {
    if (this.#compressor) this.#compressor.end()
    else this.#end()
  }

  room(): Maybe<void> {
    if (!this.#isFull) return
    return new Promise((resolve) => {
      this.#resume = resolve
    })
  }

  fail(error: unknown): void {
    clearImmediate(this.#turn)
    for (const stream of [this.#input, this.#compressor]) stream?.destroy()
    this.#target.fail(error)
  }

  #write(bytes: string): boolean {
    this.#editHeaders()
    return this.#target.write(bytes)
  }

  #end(): void {
    this.#editHeaders()
    this.#target.end()
  }

  #editHeaders(whole?: string): void {
    if (!this.#hasFinalHeaders) this.#exchange.editHeaders?.(this.#page, this.#target.headers, whole)
    this.#hasFinalHeaders = true
  }

  #takeGathered(): string {
    const bytes = this.#gathered
    this.#gathered = ''
    return bytes
  }

  /** Returns whether there is room for more. */
  #stream(isSized: boolean): boolean {
    const { PassThrough } = process.getBuiltinModule('node:stream')
    const input = new PassThrough({
      decodeStrings: false,
      readableObjectMode: true,
      readableHighWaterMark: 1,
    })
    const chunks = input.on('drain', this.#target.emitDrain)[Symbol.asyncIterator]()
    clearImmediate(this.#turn)
    this.#input = input
    this.renderer.renderChunks(
      new Chunks(async () => (await chunks.next()).value),
      this.#page.coding,
      isSized,
    )
    return input.write(this.#takeGathered())
  }
}
