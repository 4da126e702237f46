import { type Found, headingsIn } from '../../scan/headings.js'
import type { FinishedPage } from '../../shared/host.js'
import { after, ignore, type Maybe, Output } from '../../shared/maybe.js'
import { firstWhere } from '../../shared/search.js'
import { Problem } from '../engine/errors.js'
import type { RenderSettings } from '../options.js'
import { DEFERRED, PLACE } from '../tokens.js'

interface Waiting {
  key: string
  parent: Waiting | undefined
}

interface Deferred {
  /** What `page.text` has in the token's place. */
  standIn: string
  write(): Maybe<string>
  result?: Maybe<string>
}

/**
 * Renders the components that have `afterPage` last. A token stands in the output for each, and the part of the
 * page that holds a token waits until all other parts are done.
 */
export class AfterPage {
  /** How much of the page's text may be kept. */
  limit = Number.POSITIVE_INFINITY
  /** Called when a token is written. */
  onDefer = ignore
  readonly #settings: RenderSettings
  readonly #withParts: (text: string) => Maybe<string>
  readonly #decode: (text: string) => string
  readonly #deferred: Deferred[] = []
  /** The page so far. It is dropped when it passes the limit. */
  #text: Output | undefined = new Output()
  #size = 0
  /** The parts that have been rendered since the last `flush`. */
  #parts: [part: Maybe<string>, passOn: (filled: Maybe<string>) => void][] = []
  #finished: Omit<FinishedPage, 'section'> | undefined
  /** The instances that wait, each with the number of headings before it. */
  readonly #places = new Map<Waiting, { index: number; headingsBefore: number }>()
  #isWaiting = true
  #release: (wait?: Promise<void>) => void = ignore
  readonly #released = new Promise<void>((resolve) => {
    this.#release = resolve
  })

  /** `withParts` puts a stream's deferred parts into the page's text. */
  constructor(
    settings: RenderSettings,
    withParts: (text: string) => Maybe<string>,
    decode: (text: string) => string,
  ) {
    this.#withParts = withParts
    this.#settings = settings
    this.#decode = decode
    this.#released.catch(ignore)
  }

  /** Whether the rest of the page has still to be rendered. */
  get isWaiting(): boolean {
    return this.#isWaiting
  }

  /** Whether a part of the page waits for the page's end. */
  get holdsBack(): boolean {
    return this.#isWaiting && this.#deferred.length > 0
  }

  /**
   * The `page` of an instance, once the wait is over. A nested instance gets the `section` of the ancestor that
   * waited.
   */
  finishedFor(instance: Waiting): FinishedPage {
    let waited = instance
    while (!this.#places.has(waited) && waited.parent) waited = waited.parent
    const before = this.#places.get(waited)?.headingsBefore ?? 0
    if (this.#finished) return { ...this.#finished, section: this.#finished.headings[before - 1] }
    throw new Problem(
      `<${instance.key}> has afterPage, but the page is longer than limits.elementSize (${this.limit}).`,
    )
  }

  /** Returns a token that marks, in a stand-in, where an instance stands. */
  placeOf(instance: Waiting): string {
    const index = this.#places.size
    this.#places.set(instance, { index, headingsBefore: 0 })
    return PLACE.write(index)
  }

  /** Returns the token to write. `write` is called when the wait is over, and has to encode its result. */
  defer(standIn: string, write: () => Maybe<string>): string {
    this.onDefer()
    return DEFERRED.write(this.#deferred.push({ standIn, write }) - 1)
  }

  /**
   * Returns `next(html)`. If `html` holds a token, it returns a token for that result, and `page.text` gets `standIn`.
   */
  whenFilled(html: string, next: (html: string) => string, standIn = ''): string {
    if (!this.#holdsToken(html)) return next(html)
    return this.defer(this.#withStandIns(standIn), () => after(this.#fill(html), next))
  }

  /** Takes the next part of the page. `flush` gives it to `passOn`, with its tokens filled. */
  add(part: Maybe<string>, passOn: (filled: Maybe<string>) => void): void {
    this.#parts.push([part, passOn])
    this.#text?.add(part)
    if (typeof part === 'string') this.#count(part)
    else part.then((text) => this.#count(text), ignore)
  }

  /** The page is finished before the parts are passed on, so that a page with no async component needs no promise. */
  flush(isLast: boolean): void {
    if (isLast && this.#text) {
      const finishing = after(after(this.#text.join(), this.#withParts), (text) => this.#finish(text))
      this.#release(finishing || undefined)
    }
    for (const [part, passOn] of this.#parts.splice(0)) passOn(after(part, (html) => this.filled(html)))
  }

  #count(text: string): void {
    this.#size += text.length
    if (this.#size <= this.limit || !this.#isWaiting) return
    this.#text = undefined
    this.#isWaiting = false
    this.#release()
  }

  #finish(marked: string): Maybe<void> {
    if (this.#deferred.length === 0 || !this.#isWaiting) return this.#stopWaiting(undefined)
    const offsets = new Map<number, number>()
    let text = ''
    for (const [at, part] of PLACE.split(this.#withStandIns(marked)).entries()) {
      if (at % 2) offsets.set(Number(part), text.length)
      else text += this.#decode(part)
    }
    const { format, withIds } = this.#settings
    const found = headingsIn(text, format)
    for (const place of this.#places.values())
      place.headingsBefore = firstWhere(found, ({ at }) => at >= (offsets.get(place.index) ?? -1))

    const finish = (headings: Found[]): void =>
      this.#stopWaiting({ text, headings: headings.map(({ at: _, ...heading }) => heading) })
    if (!withIds || found.every(({ id }) => id)) return finish(found)
    return after(withIds(text), (later) => finish(headingsIn(later, format)))
  }

  #withStandIns(marked: string): string {
    return DEFERRED.split(marked)
      .map((part, at) => (at % 2 ? this.#deferred[Number(part)].standIn : part))
      .join('')
  }

  #stopWaiting(finished: Omit<FinishedPage, 'section'> | undefined): void {
    this.#finished = finished
    this.#isWaiting = false
  }

  #holdsToken(html: string): boolean {
    return this.#deferred.length > 0 && DEFERRED.isIn(html)
  }

  /** `html` with its tokens filled, once the wait is over. */
  filled(html: string): Maybe<string> {
    if (!this.#holdsToken(html)) return html
    return this.#isWaiting ? this.#released.then(() => this.#fill(html)) : this.#fill(html)
  }

  #fill(html: string): Maybe<string> {
    const output = new Output()
    for (const [at, part] of DEFERRED.split(html).entries()) {
      const deferred = at % 2 ? this.#deferred[Number(part)] : undefined
      if (deferred) deferred.result ??= deferred.write()
      output.add(deferred?.result ?? part)
    }
    return output.join()
  }
}
