import type { Charset } from '../charset/charset.js'
import { RenderError } from '../engine/errors.js'
import { after, type Maybe } from '../engine/maybe.js'
import type { Outlet, Pipe } from '../http/body.js'
import { Locator, leadStart } from '../scan/lines.js'
import { joinSources, Scanner, type Source, splitSource } from '../scan/scanner.js'
import { renderPage } from './element.js'
import type { Page } from './page.js'
import type { Sink } from './page-instance.js'
import { settledLength } from './paragraphs.js'
import { SendQueue } from './send-queue.js'
import { type Links, StreamedHead } from './streamed-head.js'

/** Renders a page as it arrives, from byte strings to byte strings. */
export class PagePipe implements Pipe {
  readonly #page: Page
  readonly #charset: Charset
  readonly #links: Links | undefined
  readonly #scanner: Scanner
  readonly #head: StreamedHead
  readonly #queue: SendQueue
  #unfollow: (() => void) | undefined
  /** The locator of the part that was rendered last. */
  #locator: Locator
  /** The end of the input so far, held back while the repair of a paragraph in it depends on what follows. */
  #held: Source | undefined
  /** How many more bytes than characters the scanner is known to hold. `limits.elementSize` counts characters. */
  #surplus = 0

  /** The page must have a `charset`. */
  constructor(page: Page, outlet: Outlet, links?: Links) {
    const charset = page.charset as Charset
    this.#page = page
    this.#charset = charset
    this.#links = links
    this.#locator = new Locator('', charset.decode)
    this.#scanner = new Scanner(page.scanningInput)
    this.#head = new StreamedHead(
      { send: (text) => outlet.send(charset.write(text, false)), fail: outlet.fail },
      links,
      () => this.#queue.isAwaiting,
    )
    const { afterPage, options } = page
    if (afterPage) afterPage.limit = options.limits.elementSize
    this.#queue = new SendQueue(this.#head, this.stop, () => afterPage?.isWaiting === true)
    this.#unfollow = page.follow(this.stop)
  }

  write(bytes: string, isLast: boolean): Maybe<void> {
    try {
      const text = this.#charset.read(bytes, isLast)
      this.#links?.read(text)
      this.#scanner.write(text)
      this.#render(this.#settled(isLast ? this.#scanner.end() : this.#scanner.take(), isLast))
      this.#page.afterPage?.flush(isLast)
      if (!isLast) this.#checkHeld()
      return after(this.#queue.send(isLast), () => (isLast ? this.#finish() : undefined))
    } catch (error) {
      this.stop(error)
      return Promise.reject(error)
    }
  }

  readonly stop = (reason: unknown): void => {
    this.#unfollow?.()
    this.#queue.fail(this.#page.stop(reason))
  }

  #finish(): void {
    this.#head.end()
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
      this.#queue.add(part, (html) => this.#head.before(html, instance))
    renderPage(this.#page, source, this.#locator, { add }, this.#held?.text)
  }

  #isTooLarge(text: string, start: number, end = text.length): boolean {
    const { elementSize } = this.#page.options.limits
    return end - start > elementSize && this.#charset.decode(text.slice(start, end)).length > elementSize
  }

  #checkHeld(): void {
    if (this.#held && this.#isTooLarge(this.#held.text, 0))
      throw this.#tooLarge(undefined, this.#held.text, 0)
    const { elementSize } = this.#page.options.limits
    const { waiting } = this.#scanner
    if (waiting - this.#surplus <= elementSize) return
    const { key, heldText, start } = this.#scanner.waitingFor
    this.#surplus = waiting - this.#charset.decode(heldText.slice(start)).length
    if (waiting - this.#surplus > elementSize) throw this.#tooLarge(key, heldText, start)
  }

  #tooLarge(key: string | undefined, text: string, offset: number): RenderError {
    const { filename, limits } = this.#page.options
    const what = key ? `<${key}> is not closed` : 'What starts here does not end'
    const problem = `${what} within limits.elementSize (${limits.elementSize}).`
    return new RenderError(problem, { key, filename, locator: this.#locator.next(text), offset })
  }
}
