/**
 * Markdown converters put `<p>` around and through tags that they do not know. This repairs the paragraphs that a
 * browser would break up. Each decision looks only a bounded distance around an element, so a stream can make it too.
 */

import { ENDS_PARAGRAPH } from '../../scan/html/names.js'
import { tagAttribute, tagsIn } from '../../scan/html/outline.js'
import { isSpace } from '../../scan/html/tag-end.js'
import type { Tag } from '../../scan/html/tokenizer.js'
import type { Keys } from '../../scan/keys.js'
import type { Element, Source } from '../../scan/scanner.js'
import { applyEdits, type Edit, type Edited } from './edits.js'

/** How many characters or bytes are looked at beside a tag, and how many elements one paragraph may hold alone. */
const REACH = 4096
const LONGEST_RUN = 100
const BLOCKS = [...ENDS_PARAGRAPH].join('|')
const BLOCK_TAG = new RegExp(`<(/?)(${BLOCKS}|td|th|body)[\\s/>]`, 'i')
const LAST_BLOCK_TAG = new RegExp(`^.*${BLOCK_TAG.source}`, 'is')
const CLOSER = new RegExp(`<(?:${BLOCKS})[\\s/>]`, 'i')
const PARAGRAPH_TAG = /<\/?p[\s>]/i
const PARAGRAPH_TAGS = new RegExp(PARAGRAPH_TAG, 'gi')
/** The elements inside which nothing closes an outer paragraph (HTML 13.2.4.2). */
const SCOPES = /^(?:button|template|object|marquee|foreignobject)$/

function backOverSpace(text: string, from: number): number {
  let at = from
  while (at > 0 && from - at < REACH && isSpace(text.charCodeAt(at - 1))) at--
  return at
}

function overSpace(text: string, from: number): number {
  let at = from
  while (at - from < REACH && isSpace(text.charCodeAt(at))) at++
  return at
}

/** The offset of a bare `<p>` that is separated from `at` by white space alone, or -1. */
function openerBefore(text: string, at: number): number {
  const end = backOverSpace(text, at)
  return end >= 3 && text.charCodeAt(end - 3) === 60 && text.startsWith('<p>', end - 3) ? end - 3 : -1
}

function closerAfter(text: string, at: number): number {
  const start = overSpace(text, at)
  return text.startsWith('</p>', start) ? start : -1
}

/** Whether a browser would end an open paragraph at something in this markup. */
export function closesParagraph(html: string): boolean {
  if (!CLOSER.test(html)) return false
  let depth = 0
  for (const { name, closing } of tagsIn(html)) {
    if (SCOPES.test(name.toLowerCase())) depth += closing ? -1 : 1
    else if (depth <= 0 && !closing && ENDS_PARAGRAPH.has(name.toLowerCase())) return true
  }
  return false
}

/** Whether a paragraph is open at the end of this text, judging by its last block tag. */
export function endsInParagraph(text: string): boolean {
  const [, closing, name] = LAST_BLOCK_TAG.exec(text.slice(-2 * REACH)) ?? []
  return name?.toLowerCase() === 'p' && !closing
}

/** A paragraph that holds only whole elements: the offsets of its two tags, and the index after its last element. */
export interface Wrapper {
  open: number
  close: number
  next: number
}

/** The paragraph whose first element has this index, if it lies between `from` and `to`. */
export function wrapperAt(
  { text, elements }: Source,
  index: number,
  from: number,
  to: number,
): Wrapper | undefined {
  const open = openerBefore(text, elements[index].start)
  if (open < from) return undefined
  for (let at = index, count = 1; count <= LONGEST_RUN; count++) {
    const { end, descendants } = elements[at]
    const next = at + 1 + descendants
    const close = closerAfter(text, end)
    if (close >= 0) return close + '</p>'.length <= to ? { open, close, next } : undefined
    if (elements[next]?.start !== overSpace(text, end)) return undefined
    at = next
  }
}

const isParagraph = ({ name }: Tag): boolean => name.toLowerCase() === 'p'
const isBlock = ({ name, key }: Tag): boolean => !key && ENDS_PARAGRAPH.has(name.toLowerCase())

/** The tags in an element that a paragraph runs through: those of components, of collected children and of slots. */
function tangledTags(
  text: string,
  { start, end }: Element,
  keys: Keys,
  collected: Set<string>,
): [start: number, end: number][] {
  const own = text.slice(start, end)
  const tangled: Tag[] = []
  /** The open elements by name, each with the number of block tags before it. */
  const open = new Map<string, [Tag, number][]>()
  const blocks: Tag[] = []
  for (const tag of tagsIn(own, keys)) {
    if (isBlock(tag)) {
      blocks.push(tag)
      continue
    }
    const name = tag.key ?? tag.name.toLowerCase()
    const stack = open.get(name) ?? []
    open.set(name, stack)
    if (!tag.closing && !tag.selfClosing) stack.push([tag, blocks.length])
    const [opening, count = 0] = (tag.closing && stack.pop()) || []
    if (!opening || count === blocks.length) continue
    if (!tag.key && !collected.has(name) && !tagAttribute(own, opening, 'slot')) continue

    const [first, last] = [blocks[count], blocks[blocks.length - 1]]
    if (isParagraph(first) && first.closing) tangled.push(opening)
    // An author may leave `</p>` out, so the open paragraph counts as a converter's only if `</p>` follows the element.
    const [, closing, next] = BLOCK_TAG.exec(text.slice(start + tag.end, start + tag.end + REACH)) ?? []
    if (isParagraph(last) && !last.closing && closing && next === 'p') tangled.push(tag)
  }
  return tangled.sort((a, b) => a.start - b.start).map((tag) => [start + tag.start, start + tag.end])
}

function* outermost(elements: Element[]): Generator<Element> {
  for (let index = 0; index < elements.length; index += 1 + elements[index].descendants) yield elements[index]
}

const holdsParagraph = (text: string, { contentStart, contentEnd }: Element): boolean =>
  contentStart < contentEnd &&
  text.indexOf('<', contentStart) < contentEnd &&
  PARAGRAPH_TAG.test(text.slice(contentStart, contentEnd))

/**
 * Ends a paragraph before each tag that it runs through, and starts it again after, unless that leaves it empty.
 * `following` is what a stream has of the text after the source.
 */
export function repairParagraphs(
  source: Source,
  keys: Keys,
  collected: Set<string>,
  following: string,
): Edited | undefined {
  const { text, elements } = source
  const known = text + following.slice(0, REACH)
  const tags: [number, number][] = []
  for (let index = 0; index < elements.length; index += 1 + elements[index].descendants) {
    if (holdsParagraph(text, elements[index]))
      for (const tag of tangledTags(known, elements[index], keys, collected)) tags.push(tag)
  }
  if (tags.length === 0) return undefined

  const edits: Edit[] = []
  for (const [index, [start, end]] of tags.entries()) {
    const [opener, closer] = [openerBefore(text, start), closerAfter(text, end)]
    if (opener >= 0) edits.push({ at: opener, removed: '<p>'.length, added: '' })
    else if (tags[index - 1]?.[1] !== backOverSpace(text, start))
      edits.push({ at: start, removed: 0, added: '</p>' })
    if (closer >= 0) edits.push({ at: closer, removed: '</p>'.length, added: '' })
    else if (tags[index + 1]?.[0] !== overSpace(text, end)) edits.push({ at: end, removed: 0, added: '<p>' })
  }
  return applyEdits(source, edits)
}

/** For a stream: how much of a text can be rendered, whatever follows it. */
export function settledLength({ text, elements }: Source): number {
  const tops = [...outermost(elements)]
  const endsOpen = ({ contentStart, contentEnd }: Element): boolean =>
    text.slice(contentStart, contentEnd).match(PARAGRAPH_TAGS)?.at(-1)?.includes('/') === false
  let cut = text.length
  for (let index = tops.length - 1; ; index--) {
    // A paragraph that has held only elements so far may turn out to hold nothing else. So may an unclosed paragraph
    // just before it, if the repair removes the start tag between them.
    for (let round = 0; round < 2; round++) {
      let [at, first] = [cut, index]
      const limit = Math.max(-1, index - LONGEST_RUN)
      while (first > limit && tops[first].end === backOverSpace(text, at)) {
        const top = tops[first--]
        at = top.start
        // The repair may start a paragraph after this element.
        if (endsOpen(top)) [cut, index] = [at, first]
      }
      const opener = openerBefore(text, at)
      if (opener >= 0) [cut, index] = [opener, first]
    }
    // What follows an element that ends in an open paragraph says whether a converter left that open.
    const near = tops
      .slice(Math.max(0, index - REACH), index + 1)
      .find((top) => text.length - top.end < REACH && !BLOCK_TAG.test(text.slice(top.end)) && endsOpen(top))
    if (!near) return cut
    cut = near.start
    index = tops.indexOf(near)
  }
}
