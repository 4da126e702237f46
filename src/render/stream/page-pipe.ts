import type { Outlet, Pipe } from '../../http/body.js'
import { awaitsFrontMatter, frontMatterLength, withoutFrontMatter } from '../../scan/front-matter.js'
import { Locator, leadStart } from '../../scan/lines.js'
import { joinSources, Scanner, type Source, splitSource } from '../../scan/scanner.js'
import type { Charset } from '../../shared/charset/charset.js'
import { after, attempt, type Maybe } from '../../shared/maybe.js'
import { PARTS_MARK } from '../../shared/record.js'
import type { Sink } from '../element/page-instance.js'
import { settledLength } from '../element/paragraphs.js'
import { renderSource } from '../element/source.js'
import { RenderError } from '../engine/errors.js'
import { tooManyHeld } from '../engine/instance.js'
import { type Links, StreamedHead } from '../head/streamed-head.js'
import type { Page } from '../page.js'
import { DeferredParts } from './deferred-parts.js'
import { PARTS_SCRIPT } from './parts-script.js'
import { SendQueue } from './send-queue.js'

/** A long chunk is rendered in steps of this many characters, and is sent in parts if it holds this many instances. */
const STEP = 131_072
const BATCH = 10_000

/** Renders a page as it arrives, from byte strings to byte strings. */
export class PagePipe implements Pipe {
  readonly #page: Page
  readonly #charset: Charset
  readonly #links: Links | undefined
  readonly #scanner: Scanner
  readonly #head: StreamedHead
  readonly #queue: SendQueue
  readonly #outlet: Outlet
  #unfollow: (() => void) | undefined
  /** The locator of the part that was rendered last. */
  #locator: Locator
  /** The end of the input so far, held back while the repair of a paragraph in it depends on what follows. */
  #held: Source | undefined
  /** The start of a page for a visitor, until it is known whether that is front matter. */
  #start: string | undefined
  /** How many more bytes than characters the scanner is known to hold. `limits.elementSize` counts characters. */
  #surplus = 0
  #hasBegun = false

  /** The page must have a `charset`. */
  constructor(page: Page, outlet: Outlet, links?: Links) {
    const charset = page.charset as Charset
    this.#page = page
    page.held = 0
    this.#charset = charset
    this.#links = links
    this.#start = links && ''
    this.#locator = new Locator('', charset.decode)
    this.#scanner = new Scanner(page.scanningInput)
    this.#outlet = outlet
    this.#head = new StreamedHead(
      { ...outlet, send: (text) => this.#sendText(text, false) },
      links,
      () => this.#queue.isAwaiting,
    )
    const { afterPage, options } = page
    const script = links ? links.partsScript : () => `<script ${PARTS_MARK}>${PARTS_SCRIPT}</script>`
    const parts =
      script && options.format === 'html' ? new DeferredParts(page, this.#head, script) : undefined
    page.parts = parts
    this.#queue = new SendQueue(parts ?? this.#head, this.stop, () => afterPage?.holdsBack === true)
    if (afterPage) Object.assign(afterPage, { limit: options.limits.elementSize, onDefer: this.#queue.wake })
    this.#unfollow = page.follow(this.stop)
  }

  write(bytes: string, isLast: boolean): Maybe<void> {
    // A page for a visitor that comes in one piece gets its head as in a build.
    this.#queue.waitsForAll = isLast && !this.#hasBegun && this.#links !== undefined
    this.#hasBegun = true
    return attempt(
      () => this.#feed(this.#afterFrontMatter(this.#charset.read(bytes, isLast), isLast), isLast),
      (error) => {
        this.stop(error)
        return Promise.reject(error)
      },
    )
  }

  readonly stop = (reason: unknown): void => {
    this.#unfollow?.()
    this.#queue.fail(this.#page.stop(reason))
  }

  /** Holds the page's start back while it may be front matter, and gives that to the page's components alone. */
  #afterFrontMatter(chunk: string, isLast: boolean): string {
    if (this.#start === undefined) return chunk
    const text = this.#start + chunk
    this.#start = !isLast && awaitsFrontMatter(text) ? text : undefined
    if (this.#start !== undefined) return ''
    const length = frontMatterLength(text)
    if (length === 0) return text
    this.#page.read(text.slice(0, length))
    this.#locator = this.#locator.next(text.slice(0, length))
    return withoutFrontMatter(text)
  }

  #feed(text: string, isLast: boolean): Maybe<void> {
    let from = 0
    while (text.length - from > STEP && (from === 0 || (this.#page.held as number) < BATCH)) {
      this.#take(text.slice(from, from + STEP), false)
      from += STEP
    }
    const rest = text.slice(from)
    if (rest.length > STEP) return after(this.#send(false), () => this.#feed(rest, isLast))
    this.#take(rest, isLast)
    return after(this.#send(isLast), () =>
      isLast ? after(this.#page.parts?.finish(), () => this.#finish()) : undefined,
    )
  }

  #take(text: string, isLast: boolean): void {
    this.#links?.read(text)
    this.#scanner.write(text)
    this.#render(this.#settled(isLast ? this.#scanner.end() : this.#scanner.take(), isLast))
    if (!isLast) this.#checkHeld()
  }

  #send(isLast: boolean): Maybe<void> {
    this.#page.afterPage?.flush(isLast)
    return this.#queue.send(isLast)
  }

  #sendText(text: string, isLast: boolean): void {
    const bytes = this.#charset.write(text, isLast)
    if (bytes) this.#outlet.send(bytes)
  }

  #finish(): void {
    this.#head.end()
    this.#sendText('', true)
    this.#unfollow?.()
  }

  #settled(part: Source | undefined, isLast: boolean): Source | undefined {
    if (part) this.#surplus = 0
    if (!this.#page.repairsParagraphs || !part) return part
    const source = joinSources(this.#held, part)
    const length = isLast ? source.text.length : settledLength(source)
    // The line end before an element is held with the element, because `removeLine` may drop it.
    const cut = length < source.text.length ? leadStart(source.text, length, 0) : length
    const [ready, rest] = splitSource(source, cut)
    this.#held = rest
    return ready
  }

  #render(source: Source | undefined): void {
    if (!source?.text) return
    const large = source.elements.find(({ start, end }) => this.#isTooLarge(source.text, start, end))
    if (large) throw this.#tooLarge(large.key, source.text, large.start)
    this.#locator = this.#locator.next(source.text)
    const add: Sink['add'] = (part, instance) =>
      this.#queue.add(part, (html) => {
        if (instance) (this.#page.held as number) -= instance.size
        if (instance) instance.isSent = true
        return this.#head.before(html, instance)
      })
    renderSource(this.#page, source, this.#locator, { add }, this.#held?.text)
  }

  #isTooLarge(text: string, start: number, end = text.length): boolean {
    const { elementSize } = this.#page.options.limits
    return end - start > elementSize && this.#charset.decode(text.slice(start, end)).length > elementSize
  }

  #checkHeld(): void {
    if (this.#held && this.#isTooLarge(this.#held.text, 0))
      throw this.#tooLarge(undefined, this.#held.text, 0)
    const { elementSize, held } = this.#page.options.limits
    const { waiting, waitingElements } = this.#scanner
    if (Math.max(waitingElements, this.#page.held as number) > held) {
      const { key, heldText, start } = this.#scanner.waitingFor
      throw this.#errorAt(tooManyHeld(key, held), key, heldText, start)
    }
    if (waiting - this.#surplus <= elementSize) return
    const { key, heldText, start } = this.#scanner.waitingFor
    this.#surplus = waiting - this.#charset.decode(heldText.slice(start)).length
    if (waiting - this.#surplus > elementSize) throw this.#tooLarge(key, heldText, start)
  }

  #tooLarge(key: string | undefined, text: string, offset: number): RenderError {
    const what = key ? `<${key}> is not closed` : 'What starts here does not end'
    const problem = `${what} within limits.elementSize (${this.#page.options.limits.elementSize}).`
    return this.#errorAt(problem, key, text, offset)
  }

  #errorAt(problem: string, key: string | undefined, text: string, offset: number): RenderError {
    const { filename } = this.#page.options
    return new RenderError(problem, { key, filename, locator: this.#locator.next(text), offset })
  }
}
