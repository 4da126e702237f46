import { type Keys, NO_KEYS } from '../keys.js'
import { attributeIn } from './attributes.js'
import { impliedEnds, VOID } from './names.js'
import { OpenStack } from './open-stack.js'
import { type Tag, Tokenizer } from './tokenizer.js'

/** Any element, registered or not. */
export interface Span {
  /** The element's key, or else its name in lower case. */
  name: string
  start: number
  nameEnd: number
  contentStart: number
  contentEnd: number
  end: number
  selfClosing: boolean
  children: Span[]
}

export function readTags(html: string, keys: Keys = NO_KEYS): Tag[] {
  const tags: Tag[] = []
  new Tokenizer(keys, 'all', (tag) => tags.push(tag)).write(html)
  return tags
}

const STEP = 65_536

/** `readTags` for a text that may be a whole page, whose tags would not all fit into memory. */
export function* tagsIn(html: string, keys: Keys = NO_KEYS): Generator<Tag> {
  const tags: Tag[] = []
  const tokenizer = new Tokenizer(keys, 'all', (tag) => tags.push(tag))
  for (let from = 0; from < html.length; from += STEP) {
    tokenizer.write(html.slice(from, from + STEP))
    yield* tags.splice(0)
  }
}

/** The elements of a piece of HTML, as written: optional end tags are implied, but nothing is moved. */
export function outline(html: string, keys?: Keys): Span[] {
  const roots: Span[] = []
  const open = new OpenStack<Span>()
  const finish = (span: Span | undefined, contentEnd: number, end = contentEnd): void => {
    if (span) Object.assign(span, { contentEnd, end })
  }
  for (const { name: written, key, start, end, closing, selfClosing } of tagsIn(html, keys)) {
    const name = key ?? written.toLowerCase()
    if (closing) {
      const span = open.close(name, (inner) => finish(inner, start))
      finish(span, start, end)
      continue
    }
    for (let count = impliedEnds(name, open.nameAt); count > 0; count--) finish(open.pop(), start)
    const nameEnd = start + 1 + written.length
    const span: Span = {
      name,
      start,
      nameEnd,
      contentStart: end,
      contentEnd: end,
      end,
      selfClosing,
      children: [],
    }
    ;(open.top?.children ?? roots).push(span)
    if (!selfClosing && !VOID.has(name)) open.push(name, span)
  }
  while (open.top) finish(open.pop(), html.length)
  return roots
}

/** The end tags of the elements that a piece of HTML leaves open. */
export function missingEndTags(html: string): string {
  let tags = ''
  for (let span = outline(html).at(-1); span?.contentEnd === html.length; span = span.children.at(-1))
    if (!span.selfClosing && !VOID.has(span.name)) tags = `</${span.name}>${tags}`
  return tags
}

export const attributeOf = (html: string, span: Span, name: string): string | undefined =>
  attributeIn(html.slice(span.nameEnd, span.contentStart), name)

export const tagAttribute = (html: string, tag: Tag, name: string): string | undefined =>
  attributeIn(html.slice(tag.start + 1 + tag.name.length, tag.end), name)
