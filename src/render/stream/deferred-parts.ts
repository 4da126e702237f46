/**
 * A deferred part's fallback is sent between `<?start name="…">` and `<?end>`, and its result before `</body>`, in a
 * `<template for="…">`. That is the syntax of the proposal for declarative partial updates.
 */
import { ignore, type Maybe, Output } from '../../engine/maybe.js'
import type { Outlet } from '../../http/body.js'
import type { Effect } from '../element/page-instance.js'
import type { StreamedHead } from '../head/streamed-head.js'
import type { Page } from '../page.js'
import { foreignRootOf } from '../slots/foreign-slots.js'

/** Gets the effects of a deferred instance and its descendants. */
export interface Part {
  effects?: Effect[] | undefined
}

interface Pending {
  /** Resolves to `undefined` if the fallback is to stay. */
  result: Promise<string | undefined>
  effects(): readonly Effect[]
}

const START = /<\?start name="(competent-[\w:.-]+)">/g
const MARKED = new RegExp(`${START.source}.*?<\\?end>`, 'gs')
const PAGE_END = /<\/(?:body|html)\s*>(?:\s|<\/html\s*>|<!--(?:(?!-->).)*-->)*$/is
/** A row here opens a `tbody` that the page leaves out. The first mark would stand outside that, and the second inside. */
const BEFORE_ROWS =
  /(<(?:table(?:\s[^>]*)?|\/(?:caption|colgroup|thead|tbody|tfoot))>\s*)(?=<\?start name="competent-[^>]*>\s*(?:<!--.*?-->)?<tr[\s>])/gi
const LOOKS_BACK = 1024

/** Stands between a stream's queue and its head. It holds the page's end back until the parts are sent. */
export class DeferredParts implements Outlet {
  readonly #page: Page
  readonly #head: StreamedHead
  readonly #script: () => string
  /** The parts whose marks have not been sent. */
  readonly #unsent = new Map<string, Pending>()
  readonly #all = new Map<string, Pending>()
  readonly #due: [name: string, part: Pending][] = []
  #end = ''
  #sent = ''

  /** `script` gives the tag of `PARTS_SCRIPT`. */
  constructor(page: Page, head: StreamedHead, script: () => string) {
    this.#page = page
    this.#head = head
    this.#script = script
  }

  /** Returns what to write in the part's place. */
  add(seed: string, fallback: string, part: Pending): string {
    const name = `competent-${seed}`
    part.result.catch(ignore)
    this.#unsent.set(name, part)
    if (this.#page.afterPage) this.#all.set(name, part)
    ;(this.#page.held as number)++
    // The comment tells an island in the fallback that it is whole.
    return `<?start name="${name}">${fallback}<!----><?end>`
  }

  /** The text with each result in the place of its fallback, for components with `afterPage`. */
  withResults(text: string): Maybe<string> {
    const output = new Output()
    let from = 0
    for (const { 0: marked, 1: name, index } of this.#all.size > 0 ? text.matchAll(MARKED) : []) {
      const result = this.#all.get(name)?.result
      output.add(text.slice(from, index))
      output.add(result?.then((html) => (html === undefined ? marked : this.withResults(html))) ?? marked)
      from = index + marked.length
    }
    output.add(text.slice(from))
    return output.join()
  }

  send(text: string, isLast = false): void {
    const whole = this.#end + this.#noting(text)
    const cut = this.#due.length > 0 ? whole.search(PAGE_END) : -1
    this.#end = cut < 0 ? '' : whole.slice(cut)
    if (cut !== 0) this.#head.send(cut < 0 ? whole : whole.slice(0, cut), isLast)
  }

  fail(reason: unknown): void {
    this.#head.fail(reason)
  }

  /** Call this when all else is sent. It sends each part as it finishes, and then the page's end. */
  finish(): Maybe<void> {
    if (this.#due.length === 0) return this.#dropUnsent()
    this.#head.send(this.#script(), true)
    return this.#sendDue().then(() => {
      if (this.#end) this.#head.send(this.#end)
      this.#dropUnsent()
    })
  }

  /** Notes the parts whose marks are in a text that is about to be sent. */
  #noting(text: string): string {
    const before = this.#sent
    this.#sent = text
    if (this.#unsent.size === 0) return text
    for (const [, name] of text.matchAll(START)) {
      const part = this.#unsent.get(name)
      if (part && this.#unsent.delete(name)) this.#due.push([name, part])
    }
    const lead = before.slice(-LOOKS_BACK)
    return (lead + text)
      .replace(BEFORE_ROWS, (tag, _, at) => (at + tag.length < lead.length ? tag : `${tag}<tbody>`))
      .slice(lead.length)
  }

  /** A part inside another is due only once that one is sent. */
  #sendDue(): Promise<unknown> {
    const page = this.#page
    return Promise.all(
      this.#due.splice(0).map(async ([name, { result, effects }]) => {
        const html = await result.then((text) =>
          text === undefined ? text : (page.afterPage?.filled(text) ?? text),
        )
        ;(page.held as number)--
        if (html === undefined || page.stopped) return
        const content = this.#noting(html)
        const root = foreignRootOf(content)
        // Chromium would parse SVG and MathML as HTML, so those are left to our script.
        const template = root
          ? `<template data-for="${name}"><${root}>${content}</${root}>`
          : `<template for="${name}">${content}`
        // The comment tells the script that the template is whole.
        this.#head.send(`${this.#head.tagsFor(effects())}${template}</template><!---->`)
        await this.#sendDue()
      }),
    )
  }

  /** Aborts the parts whose places were left out of the page. */
  #dropUnsent(): void {
    if (this.#unsent.size > 0)
      this.#page.stop(new DOMException('The page has no place for this part.', 'AbortError'))
  }
}
