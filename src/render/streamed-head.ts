import type { Outlet } from '../http/body.js'
import { findHead, HeadElements } from './head.js'
import type { Effect, PageInstance } from './page-instance.js'
import { headToken } from './tokens.js'

/** Gives the tags that link a streamed page to its assets. */
export interface Links {
  /** False for a fragment, which has no head. */
  isWholePage: boolean
  /** Whether the head gets tags, whatever the page uses. */
  hasFixedTags: boolean
  /** Gets the page's text as it arrives, to find the nonce in a `meta`. */
  read(text: string): void
  /** The tags that the rendered part needs, and that were not given before. */
  fresh(effects: readonly Effect[]): string
  atEnd(): string
}

export const LONGEST_HEAD = 262_144

/**
 * Writes head content before the top-level element that it came from. With `links`, the content goes into the head
 * itself while that has not been sent.
 */
export class StreamedHead implements Outlet {
  readonly #outlet: Outlet
  readonly #links: Links | undefined
  readonly #elements = new HeadElements()
  /** The start of the page, while the head can still be added to. A token stands for the tags that wait. */
  #start: string | undefined
  #tags = ''

  constructor(outlet: Outlet, links: Links | undefined) {
    this.#outlet = outlet
    this.#links = links
    this.#start = links?.isWholePage ? '' : undefined
  }

  before(html: string, instance: PageInstance | undefined): string {
    if (!instance || !(instance.effects || this.#links)) return html
    const effects = instance.effects ? instance.sortedEffects() : []
    const elements = effects.map(({ head }) => (head ? this.#elements.add(head) : '')).join('')
    const tags = this.#links?.fresh(effects) ?? ''
    if (!(elements || tags)) return html
    if (this.#start === undefined) return html.replace(/^[\t\n\r ]*/, (lead) => lead + elements + tags)
    this.#tags += tags
    return headToken() + html
  }

  send(text: string): void {
    if (this.#start === undefined) this.#outlet.send(text)
    else this.#sendStart(this.#start + text, false)
  }

  end(): void {
    if (this.#start !== undefined) this.#sendStart(this.#start, true)
    const tags = this.#links?.atEnd()
    if (tags) this.#outlet.send(tags)
  }

  fail(reason: unknown): void {
    this.#outlet.fail(reason)
  }

  #sendStart(marked: string, isLast: boolean): void {
    const html = marked.replaceAll(headToken(), '')
    this.#start = undefined
    if (html !== marked || this.#links?.hasFixedTags) {
      const head = findHead(html)
      // A head that has not ended may be cut inside a script.
      if (head.isEnded || isLast || html.length > LONGEST_HEAD)
        this.#outlet.send(this.#elements.placeIn(html, head, this.#tags + this.#links?.fresh([])))
      else this.#start = marked
    } else if (html) this.#outlet.send(html)
  }
}
