import { RenderError } from '../engine/errors.js'
import type { Outlet, TextPipe } from '../http/body.js'
import { Locator, leadStart, START } from '../scan/lines.js'
import { joinSources, Scanner, type Source, splitSource } from '../scan/scanner.js'
import { renderPage, type Sink } from './element.js'
import type { Page } from './page.js'
import { settledLength } from './paragraphs.js'
import { SendQueue } from './send-queue.js'
import { type Links, StreamedHead } from './streamed-head.js'

/** Renders a page as it arrives, from text to text. */
export class PagePipe implements TextPipe {
  readonly #page: Page
  readonly #scanner: Scanner
  readonly #head: StreamedHead
  readonly #queue: SendQueue
  #unfollow: (() => void) | undefined
  #position = START
  /** The end of what has arrived, while it depends on what follows whether a paragraph there is mended. */
  #held: Source | undefined

  constructor(page: Page, outlet: Outlet<string>, links?: Links) {
    this.#page = page
    this.#scanner = new Scanner(page.scanning)
    this.#head = new StreamedHead(outlet, links)
    this.#queue = new SendQueue(this.#head, this.stop)
    this.#unfollow = page.follow(this.stop)
  }

  /** Resolves when there is room for more. */
  write(text: string): Promise<void> {
    return this.#step(text, false)
  }

  /** Resolves when all is sent. */
  async end(text: string): Promise<void> {
    await this.#step(text, true)
    this.#head.end()
    this.#unfollow?.()
  }

  readonly stop = (reason: unknown): void => {
    this.#unfollow?.()
    this.#queue.fail(this.#page.stop(reason))
  }

  #step(text: string, isLast: boolean): Promise<void> {
    try {
      this.#scanner.write(text)
      this.#render(this.#settled(isLast ? this.#scanner.end() : this.#scanner.take(), isLast), isLast)
      if (!isLast) this.#checkHeld()
      return this.#queue.send(isLast)
    } catch (error) {
      this.stop(error)
      return Promise.reject(error)
    }
  }

  #settled(part: Source | undefined, isLast: boolean): Source | undefined {
    if (!this.#page.mends || !part) return part
    const source = joinSources(this.#held, part)
    const length = isLast ? source.text.length : settledLength(source)
    // The line end before an element stays with it, because `removeLine` may drop it.
    const cut = length < source.text.length ? leadStart(source.text, length, 0) : length
    const [ready, rest] = splitSource(source, cut)
    this.#held = rest
    return ready
  }

  #render(source: Source | undefined, isLast: boolean): void {
    if (!source?.text) return
    const { elementSize } = this.#page.options.limits
    const locator = new Locator(source.text, this.#position)
    const large = source.elements.find(({ start, end }) => end - start > elementSize)
    if (large) throw this.#tooLarge(large.key, source.text, large.start)
    const add: Sink['add'] = (part, instance) =>
      this.#queue.add(part, (html) => this.#head.before(html, instance))
    renderPage(this.#page, source, locator, { add }, this.#held?.text)
    if (!isLast) this.#position = locator.at(source.text.length)
  }

  #checkHeld(): void {
    const { elementSize } = this.#page.options.limits
    if (this.#held && this.#held.text.length > elementSize)
      throw this.#tooLarge(undefined, this.#held.text, 0)
    if (this.#scanner.waiting <= elementSize) return
    const { key, heldText, start } = this.#scanner.waitingFor
    throw this.#tooLarge(key, heldText, start)
  }

  #tooLarge(key: string | undefined, text: string, offset: number): RenderError {
    const { filename, limits } = this.#page.options
    const what = key ? `<${key}> is not closed` : 'What starts here does not end'
    const problem = `${what} within limits.elementSize (${limits.elementSize}).`
    return new RenderError(problem, { key, filename, locator: new Locator(text, this.#position), offset })
  }
}
