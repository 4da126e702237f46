import type { Outlet } from '../../http/body.js'
import { isWholePage, withoutProlog } from '../../scan/html/whole-page.js'
import type { Effect } from '../effects.js'
import type { PageInstance } from '../element/page-instance.js'
import { atStartOfBody, findHead, HeadElements } from './head.js'
import { LateTags } from './late-tags.js'

/** Gives the tags that link a streamed page to its assets. */
export interface Links {
  /** False for a fragment, which has no head. Until `fresh` is called, a layout's output may still set it. */
  isWholePage: boolean
  /** Set for a client that drops the head of a response, as htmx does. */
  areInBody: boolean
  /** Whether the head gets tags, whatever the page uses. */
  hasFixedTags: boolean
  /** Whether the page, as far as it is rendered, has anything for its head. */
  addsToHead: boolean
  /** Whether `fresh` has given any tag. */
  hasTags: boolean
  /** Get the page's text as it arrives, and the output of its first instance. A `meta` in either may have the nonce. */
  read(text: string): void
  readLayout(html: string): void
  /** The tags that the rendered part needs, and that were not given before. */
  fresh(effects: readonly Effect[]): string
  atEnd(): string
  /** Gives the tag of the script for deferred parts. It is unset if they are to wait in place. */
  partsScript?: (() => string) | undefined
}

export const LONGEST_HEAD = 262_144
/** The most that is taken for a page's prolog. */
const LONGEST_PROLOG = 4096

/**
 * Writes head content before the top-level element that it came from. With `links`, the content goes into the head
 * itself while that has not been sent.
 */
export class StreamedHead implements Outlet {
  readonly #outlet: Outlet
  readonly #links: Links | undefined
  readonly #elements = new HeadElements()
  readonly #late = new LateTags()
  /** The start of the page, while the head can still be added to, and the effects of the instances in it. */
  #start: string | undefined
  readonly #effects: Effect[] = []
  #hasInstance = false
  /** Whether there has been nothing but white space and comments. */
  #isBlank = true
  readonly #isAwaiting: () => boolean

  /** `isAwaiting` tells whether what follows the text sent so far waits for a component. */
  constructor(outlet: Outlet, links: Links | undefined, isAwaiting: () => boolean) {
    this.#isAwaiting = isAwaiting
    this.#outlet = outlet
    this.#links = links
    this.#start = links?.isWholePage ? '' : undefined
  }

  /** Whether the head can still be added to. */
  get isOpen(): boolean {
    return this.#start !== undefined
  }

  before(html: string, instance: PageInstance | undefined): string {
    if (this.#links && !this.#hasInstance) this.#lookForLayout(this.#links, html, instance !== undefined)
    if (!instance) return this.#late.placeIn(html)
    if (!(instance.effects || this.#links)) return html
    const added = this.tagsFor(instance.effects ? instance.sortedEffects() : [])
    const { inertDepth } = instance.element
    if (added && inertDepth > 0) this.#late.hold(added, inertDepth)
    return added && inertDepth === 0 ? html.replace(/^[\t\n\r ]*/, (lead) => lead + added) : html
  }

  /** What has to be written before the output that has these effects. It is empty while the head can still take it. */
  tagsFor(effects: readonly Effect[]): string {
    const elements = effects.map(({ head }) => (head ? this.#elements.add(head) : '')).join('')
    // The head's links are asked for together, so that they come in the site's order.
    if (this.#start !== undefined) for (const effect of effects) this.#effects.push(effect)
    return this.#start === undefined ? elements + (this.#links?.fresh(effects) ?? '') : ''
  }

  send(text: string, isLast = false): void {
    if (this.#start === undefined) this.#outlet.send(text)
    else this.#sendStart(this.#start + text, isLast)
  }

  end(): void {
    if (this.#start !== undefined) this.#sendStart(this.#start, true)
    const tags = this.#late.take() + (this.#links?.atEnd() ?? '')
    if (tags) this.#outlet.send(tags)
  }

  /** Says that the rest of the page will take time, so that what has been sent is not to be held back. */
  flush(): void {
    this.#outlet.flush?.()
  }

  fail(reason: unknown): void {
    this.#outlet.fail(reason)
  }

  /** The first instance may be a layout, which makes a whole page of a fragment, and may have a nonce in its head. */
  #lookForLayout(links: Links, html: string, isInstance: boolean): void {
    this.#hasInstance = isInstance
    if (isInstance) links.readLayout(html)
    if (links.isWholePage || !this.#isBlank) return
    const start = withoutProlog(html.slice(0, LONGEST_PROLOG))
    this.#isBlank = start === ''
    links.isWholePage = isWholePage(start)
    if (links.isWholePage) this.#start = ''
  }

  /** Whether to hold the page's start back: its head has not ended, or a layout may still render one. */
  #waitsForHead(html: string): boolean {
    const mayGetTags = this.#hasInstance || this.#isAwaiting() || this.#links?.hasFixedTags
    if (html.length > (mayGetTags ? LONGEST_HEAD : LONGEST_PROLOG)) return false
    const { isEnded, written, start, end } = findHead(html)
    return !isEnded && (mayGetTags || (!written && start === end))
  }

  #sendStart(html: string, isLast: boolean): void {
    this.#start = !isLast && this.#waitsForHead(html) ? html : undefined
    if (this.#start !== undefined) return
    const tags = this.#links?.fresh(this.#effects.splice(0))
    if (tags && this.#links?.areInBody) this.#outlet.send(atStartOfBody(this.#elements.placeIn(html), tags))
    else if (tags || this.#elements.toString()) this.#outlet.send(this.#elements.placeIn(html, tags))
    else if (html) this.#outlet.send(html)
  }
}
