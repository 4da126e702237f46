/**
 * A deferred part's fallback is sent between `<?start name="…">` and `<?end>`, and its result before `</body>`, in a
 * `<template for="…">`. That is the syntax of the proposal for declarative partial updates.
 */

import type { Outlet } from '../../http/body.js'
import { missingEndTags } from '../../scan/html/outline.js'
import { isWholePage } from '../../scan/html/whole-page.js'
import { ignore, type Maybe, Output } from '../../shared/maybe.js'
import type { PartSender, PendingPart } from '../effects.js'
import { findHead } from '../head/head.js'
import { LONGEST_HEAD, type StreamedHead } from '../head/streamed-head.js'
import type { Page } from '../page.js'
import { foreignRootOf } from '../slots/foreign-slots.js'

const START = /<\?start name="(competent-[\w:.-]+)">/g
const MARKED = new RegExp(`${START.source}.*?<\\?end>`, 'gs')
const PAGE_END = /<\/(?:body|html)\s*>(?:\s|<\/html\s*>|<!--(?:(?!-->).)*-->)*$/is
/** A row here opens a `tbody` that the page leaves out. The first mark would stand outside that, and the second inside. */
const BEFORE_ROWS =
  /(<(?:table(?:\s[^>]*)?|\/(?:caption|colgroup|thead|tbody|tfoot))>\s*)(?=<\?start name="competent-[^>]*>\s*(?:<!--.*?-->)?<tr[\s>])/gi
const LOOKS_BACK = 1024

/** Stands between a stream's queue and its head. It holds the page's end back until the parts are sent. */
export class DeferredParts implements Outlet, PartSender {
  readonly #page: Page
  readonly #head: StreamedHead
  readonly #script: () => string
  /** The parts whose marks have not been sent. */
  readonly #unsent = new Map<string, PendingPart>()
  readonly #all = new Map<string, PendingPart>()
  readonly #due: [name: string, part: PendingPart][] = []
  #end = ''
  #sent = ''
  /** The page so far, until it has a mark or is too long to be all head. */
  #start: string | undefined = ''

  /** `script` gives the tag of `PARTS_SCRIPT`. */
  constructor(page: Page, head: StreamedHead, script: () => string) {
    this.#page = page
    this.#head = head
    this.#script = script
  }

  add(seed: string, fallback: string, part: PendingPart): string {
    const name = `competent-${seed}`
    part.result.catch(ignore)
    this.#unsent.set(name, part)
    if (this.#page.afterPage) this.#all.set(name, part)
    ;(this.#page.held as number)++
    // With the second mark inside an open element, a browser would replace all that follows the first.
    const whole = fallback + missingEndTags(fallback)
    // The comment tells an island in the fallback that it is whole.
    return `<?start name="${name}">${whole}<!----><?end>`
  }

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
    const whole = this.#end + this.#noting(this.#openingBody(text))
    const cut = this.#due.length > 0 ? whole.search(PAGE_END) : -1
    this.#end = cut < 0 ? '' : whole.slice(cut)
    if (cut !== 0) this.#head.send(cut < 0 ? whole : whole.slice(0, cut), isLast)
  }

  fail(reason: unknown): void {
    this.#head.fail(reason)
  }

  finish(): Maybe<void> {
    if (this.#due.length === 0) return this.#dropUnsent()
    this.#head.send(this.#script(), true)
    return this.#sendDue().then(() => {
      if (this.#end) this.#head.send(this.#end)
      this.#dropUnsent()
    })
  }

  /** In a page that leaves `<body>` out, a mark before the first content would be parsed into the head. */
  #openingBody(text: string): string {
    if (this.#start === undefined) return text
    const at = this.#unsent.size > 0 ? text.search(START) : -1
    const before = this.#start + (at < 0 ? text : text.slice(0, at))
    this.#start = at < 0 && before.length < LONGEST_HEAD ? before : undefined
    if (at < 0) return text
    const { end, written, isEnded } = findHead(before)
    const isOpen = (written && !isEnded) || /<[a-z]/i.test(before.slice(end))
    return isOpen || !isWholePage(before) ? text : `${text.slice(0, at)}<body>${text.slice(at)}`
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
