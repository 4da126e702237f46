/**
 * A deferred part's fallback is sent between `<?start name="…">` and `<?end>`, and its result before `</body>`, in a
 * `<template for="…">`. That is the syntax of the proposal for declarative partial updates.
 */

import type { Outlet } from '../../http/body.js'
import { missingEndTags } from '../../scan/html/outline.js'
import { isWholePage } from '../../scan/html/whole-page.js'
import { ignore, type Maybe, Output } from '../../shared/maybe.js'
import type { PartSender, PendingPart } from '../effects.js'
import { closesParagraph, endsInParagraph } from '../element/paragraphs.js'
import { findHead } from '../head/head.js'
import { LONGEST_HEAD, type StreamedHead } from '../head/streamed-head.js'
import type { Page } from '../page.js'
import { foreignRootOf } from '../slots/foreign-slots.js'

const START = /<\?start name="(competent-[\w:.-]+)">/g
const MARKED = new RegExp(`${START.source}.*?<\\?end>`, 'gs')
const PAGE_END = /<\/(?:body|html)\s*>(?:\s|<\/html\s*>|<!--(?:(?!-->).)*-->)*$/is
/**
 * Matches a tag after which a row opens an implied `tbody`. That would part the two marks, so the `tbody` is written
 * first.
 */
const BEFORE_TBODY = /^<(?:table|\/(?:caption|colgroup|thead|tbody|tfoot))/i

/** Matches the last tag before a place where a table takes only rows, or a row only cells. */
const IN_TABLE =
  /<(?:(?:table|tbody|thead|tfoot)(?:\s[^>]*)?|\/(?:tr|caption|colgroup|thead|tbody|tfoot)|(tr(?:\s[^>]*)?|\/t[dh]))>(?:\s|<!--[^>]*-->|<\?[^>]*>)*$/i
const LOOKS_BACK = 1024
/** The comment tells an island in the fallback that it is whole. */
const END = '<!----><?end>'
/** While parts are awaited, a comment is sent this often, in milliseconds. Bun ends a response that is idle for 10 s. */
const KEEP_ALIVE = 4000

/** The last `LOOKS_BACK` characters of a text that is in pieces. */
function endOf(pieces: string[]): string {
  let end = ''
  for (let at = pieces.length - 1; at >= 0 && end.length < LOOKS_BACK; at--)
    end = pieces[at].slice(end.length - LOOKS_BACK) + end
  return end
}

/** Gives a fallback the form in which a browser leaves it between its marks. `before` is the page up to it. */
function fitted(marked: string, before: string): string {
  const start = marked.slice(0, marked.indexOf('>') + 1)
  const fallback = marked.slice(start.length, -END.length)
  const place = IN_TABLE.exec(before)
  if (!place) return closesParagraph(fallback) && endsInParagraph(before) ? `</p>${marked}` : marked

  const fits = /^(?:\s|<!--.*?-->)*(?:$|<t(?:[rdh]|body|head|foot)[\s>])/is.test(fallback)
  const content = fits ? fallback : place[1] ? `<td>${fallback}</td>` : `<tr><td>${fallback}</td></tr>`
  const opensBody = BEFORE_TBODY.test(place[0]) && /^\s*(?:<!--.*?-->)?<tr[\s>]/i.test(content)
  return (opensBody ? '<tbody>' : '') + start + content + END
}

/** Stands between a stream's queue and its head. It holds the page's end back until the parts are sent. */
export class DeferredParts implements Outlet, PartSender {
  isInUse = false
  readonly #page: Page
  readonly #head: StreamedHead
  readonly #script: () => string
  /** The parts whose marks have not been sent. */
  readonly #unsent = new Map<string, PendingPart>()
  readonly #all = new Map<string, PendingPart>()
  readonly #due: [name: string, part: PendingPart][] = []
  readonly #ready = new Map<PendingPart, string | undefined>()
  #isWaiting = false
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

  /** The first of a run of parts waits for a turn of the event loop, so that quick results are ready in time. The others queue behind it. */
  add(seed: string, fallback: string, part: PendingPart): Maybe<string> {
    const name = `competent-${seed}`
    this.isInUse = true
    part.result.then((html) => this.#ready.set(part, html), ignore)
    this.#unsent.set(name, part)
    if (this.#page.afterPage) this.#all.set(name, part)
    ;(this.#page.held as number)++

    // With the second mark inside an open element, a browser would replace all that follows the first.
    const marked = `<?start name="${name}">${fallback}${missingEndTags(fallback)}${END}`
    if (this.#isWaiting) return marked
    this.#isWaiting = true
    return new Promise((resolve) => setTimeout(resolve)).then(() => {
      this.#isWaiting = false
      return marked
    })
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
    const whole = this.#end + this.#openingBody(this.#withReady(text))
    this.#sent = text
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
    this.#head.flush()
    const ticker = setInterval(
      () => (this.#page.stopped ? clearInterval(ticker) : this.#head.send('<!---->')),
      KEEP_ALIVE,
    )
    return this.#sendDue()
      .finally(() => clearInterval(ticker))
      .then(() => {
        if (this.#end) this.#head.send(this.#end)
        this.#dropUnsent()
      })
  }

  /** Puts each result that is ready in its place, with no marks. Any other part is then due, and its fallback is fitted into its place. */
  #withReady(text: string): string {
    if (this.#unsent.size === 0) return text
    // The first piece has been sent, and is here only for `fitted` to look back at.
    const pieces = [this.#sent]
    let from = 0
    for (const { 0: marked, 1: name, index } of text.matchAll(MARKED)) {
      const part = this.#unsent.get(name)
      pieces.push(text.slice(from, index))
      const waiting = (): string => (part ? fitted(marked, endOf(pieces)) : marked)
      this.#unsent.delete(name)
      const ready = part && this.#takeReady(part, waiting)
      if (part && ready === undefined) this.#due.push([name, part])

      pieces.push(ready ?? waiting())
      from = index + marked.length
    }
    return [...pieces.slice(1), text.slice(from)].join('')
  }

  /** A ready part's result, after its links, or the fallback if it has failed. */
  #takeReady(part: PendingPart, marked: () => string): string | undefined {
    if (!this.#ready.has(part)) return undefined
    const result = this.#ready.get(part) ?? marked().replace(START, '').slice(0, -END.length)
    const html = this.#page.afterPage?.filled(result) ?? result
    // Links would have no effect before SVG, unless the head can still take them.
    if (typeof html !== 'string' || (foreignRootOf(html) && !this.#head.isOpen)) return undefined
    this.#ready.delete(part)
    ;(this.#page.held as number)--
    return this.#head.tagsFor(part.effects()) + this.#withReady(html)
  }

  /** In a page that leaves `<body>` out, a mark before the first content would be parsed into the head. */
  #openingBody(text: string): string {
    if (this.#start === undefined) return text
    const at = this.isInUse ? text.search(START) : -1
    const before = this.#start + (at < 0 ? text : text.slice(0, at))
    this.#start = at < 0 && before.length < LONGEST_HEAD ? before : undefined
    if (at < 0) return text
    const { end, written, isEnded } = findHead(before)
    const isOpen = (written && !isEnded) || /<[a-z]/i.test(before.slice(end))
    return isOpen || !isWholePage(before) ? text : `${text.slice(0, at)}<body>${text.slice(at)}`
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
        const content = this.#withReady(html)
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
