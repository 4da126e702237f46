/**
 * A region is what stands between `<!-- <x-a /> -->` and `<!-- /x-a -->`. It holds that element's last output, so a
 * file can be its own source.
 */

import { isNative, RAW_TEXT } from '../scan/html/names.js'
import { readTags } from '../scan/html/outline.js'
import { addPrefix, removePrefix } from '../scan/lines.js'
import { parseMarkdown } from '../scan/markdown/parse.js'
import { type Element, markupOf, type ScanOptions, scan } from '../scan/scanner.js'
import { applyEdits, type Edit, type Edited } from './element/edits.js'
import { Problem } from './engine/errors.js'
import type { Warn } from './page.js'

/** A comment that opens or closes a region, or would but for a mistake. */
interface Mark {
  start: number
  end: number
  name: string
  isClosing: boolean
  /** The registered element in an opening comment, and those inside it. */
  elements?: Element[]
  /** Why an opening comment has no `elements`. */
  mistake?: keyof typeof MISTAKES
}

const MISTAKES = {
  unknown: (name: string) => `<${name}> is not a component, so its region is not updated.`,
  unclosed: (name: string) =>
    `<${name}> is never closed, so this comment opens no region. Write <${name} />.`,
  crowded: (name: string) => `This comment holds more than <${name}>, so its region is not updated.`,
}

const CLOSING = /^\s*\/([a-z][^\s/<>]*)\s*$/i
const OPENING = /^\s*<([a-z][^\s/<>]*)[\s/>]/i

/** The comments of a text in which all that is not HTML is blanked, each as its start and its content. */
function commentsIn(markup: string): [start: number, content: string][] {
  const found: [number, string][] = []
  let from = 0
  let isRaw = false
  for (const { name, start, end, closing } of [
    ...readTags(markup),
    { name: '', start: markup.length, end: 0, closing: true },
  ]) {
    if (!isRaw)
      for (const { 1: content, index } of markup.slice(from, start).matchAll(/<!--(?!-?>)(.*?)-->/gs))
        found.push([from + index, content])
    isRaw = !closing && RAW_TEXT.has(name.toLowerCase())
    from = end
  }
  return found
}

function marksIn(markup: string, { keys }: ScanOptions): Mark[] {
  return commentsIn(markup).flatMap(([start, content]): Mark | [] => {
    const place = { start, end: start + content.length + '<!---->'.length }
    const [, closed] = CLOSING.exec(content) ?? []
    const [, opened] = OPENING.exec(content) ?? []
    const key = keys.match(closed ?? opened ?? '')
    const name = key ?? closed ?? opened
    if (!name || (!key && isNative(name))) return []
    const mark = { ...place, name, isClosing: Boolean(closed) }
    if (closed) return mark
    if (!key) return { ...mark, mistake: 'unknown' }
    const { elements } = scan(content, { keys, format: 'html', voids: true })
    if (!elements[0]?.closed) return { ...mark, mistake: 'unclosed' }
    return content.slice(elements[0].end).trim() ? { ...mark, mistake: 'crowded' } : { ...mark, elements }
  })
}

interface Region {
  opening: Mark
  /** Unset if it is missing, or comes only after the next opening comment. */
  closing: Mark | undefined
}

function regionsIn(markup: string, options: ScanOptions): Region[] {
  const regions: Region[] = []
  for (const mark of marksIn(markup, options)) {
    const last = regions.at(-1)
    if (!mark.isClosing) regions.push({ opening: mark, closing: undefined })
    else if (last?.opening.name === mark.name) last.closing ??= mark
  }
  return regions
}

/** How an element's output is set between its two comments. */
interface Frame {
  /** For a region on lines of its own, what starts a line there. */
  indent: string | undefined
  /** In Markdown, the line after the region is not blank, so an HTML block in the output has to be ended. */
  isFollowed: boolean
  /** In Markdown, it starts inside an HTML block, where a fence would be plain text. */
  isInHtml: boolean
  /** Whether its first and its last line are blank. A formatter makes them so, and they stay. */
  padding: [boolean, boolean]
}

export class Regions {
  /** The text with each region's element in the place of its old output. No other element is in it. */
  readonly edited: Edited
  readonly #options: ScanOptions
  readonly #frames = new Map<number, Frame>()

  /** `warn` is told of each region that a mistake in its comment keeps from being updated. */
  constructor(text: string, options: ScanOptions, warn?: Warn) {
    this.#options = { ...options, onStrayEnd: undefined }
    const markup = markupOf(text, options)
    const regions = regionsIn(markup, options)
    // Lines are read without the old output, or the next run might set the new one differently.
    const cuts = regions.map(({ opening: { end }, closing }) => ({ start: end, end: closing?.end ?? end }))
    const bare = [...cuts, { start: text.length }]
      .map(({ start }, at) => text.slice(cuts[at - 1]?.end, start))
      .join('')
    const roles = options.format === 'markdown' ? parseMarkdown(bare).roles : undefined
    const edits: Edit[] = []
    const all: Element[] = []
    let line = 0
    let cut = 0
    for (const { opening, closing } of regions) {
      const { start, end, name, elements, mistake } = opening
      const bareStart = start - cut
      cut += (closing?.end ?? end) - end
      if (mistake && closing) warn?.(start, MISTAKES[mistake](name))
      // With no closing comment, it may be a start tag that was commented out.
      else if (mistake === 'unclosed') warn?.(start, MISTAKES[mistake](name), { hint: 'unclosed region' })
      if (!elements) continue
      while (roles && roles[line + 1]?.start <= bareStart) line++
      const { prefix = '', contentStart, continues } = roles?.[line] ?? {}
      const lead = text.slice(
        Math.max(text.lastIndexOf('\n', start), text.lastIndexOf('\r', start)) + 1,
        start,
      )
      const startsLine = roles ? contentStart === bareStart : /^(?:\xef\xbb\xbf|\uFEFF)?[ \t]*$/.test(lead)
      const isBlock = startsLine && /^[ \t]*(?:[\r\n]|$)/.test(text.slice(end, end + 1024))
      const to = closing?.start ?? end
      const isFollowed =
        Boolean(roles) &&
        /^(?:[ \t]*(?:\r\n?|\n))?[ \t>]*[^\s>]/.test(
          text.slice(closing?.end ?? end, (closing?.end ?? end) + 1024),
        )
      const indent = isBlock ? (roles ? prefix : lead.replace(/[^ \t]/g, '')) : undefined
      const old = text
        .slice(end, to)
        .split(/\r\n?|\n/)
        .slice(1, -1)
      const isBlank = (line?: string): boolean => line !== undefined && !/[^\s>]/.test(line)
      const padding: Frame['padding'] = [isBlank(old[0]), isBlank(old.at(-1))]
      this.#frames.set(all.length + 1, { indent, isFollowed, isInHtml: Boolean(continues), padding })

      const inside = start + '<!--'.length
      for (const element of elements) {
        const { start, nameEnd, contentStart, contentEnd, end } = element
        const moved = Object.entries({ start, nameEnd, contentStart, contentEnd, end }).map(([name, at]) => [
          name,
          at + inside,
        ])
        all.push({ ...element, ...Object.fromEntries(moved), ordinal: all.length + 1, prefix })
      }
      const [first, last] = [inside + elements[0].start, inside + elements[0].end]
      edits.push(
        [start, first - start, text.slice(start, end)],
        [last, to - last, closing ? '' : `<!-- /${name} -->`],
      )
    }
    this.edited = applyEdits({ text, markup, elements: all }, edits)
  }

  /** An element's output as it stands between its comments. Throws if the next run would not find its end. */
  frame({ key, ordinal, prefix }: Element, output: string): string {
    const { indent, isFollowed, isInHtml, padding } = this.#frames.get(ordinal) as Frame
    // The comments before it decide how Markdown reads the output.
    const before = indent === undefined ? 'a <!---->' : '\n<!---->\n'
    const marksOf = (text: string): Mark[] =>
      marksIn(markupOf(before + text, this.#options).slice(before.length), this.#options)
    const trimmed = removePrefix(output, prefix).replace(/^(?:[ \t]*\r?\n)+|(?:\r?\n[ \t]*)+$/g, '')
    // An included file may have regions of its own. With a colon, their comments are no marks.
    const content = marksOf(trimmed).reduceRight(
      (text, { start }) => `${text.slice(0, start)}<!--:${text.slice(start + '<!--'.length)}`,
      trimmed,
    )
    const whole = `${content}${indent === undefined ? '' : '\n'}<!-- /${key} -->`
    if (marksOf(whole).length !== 1)
      throw new Problem(
        `The output of <${key}> leaves a fence, a comment or a script open, which would hide the end of its region.`,
      )
    if (indent === undefined) return addPrefix(content, prefix)
    const endsInHtml = isFollowed && parseMarkdown(before + whole).roles.at(-1)?.continues
    const blank = `\n${indent.trimEnd()}`
    return [
      (content && padding[0]) || (isInHtml && /^ {0,3}(?:```|~~~)/m.test(content)) ? blank : '',
      content && `\n${indent}${addPrefix(content, prefix)}`,
      endsInHtml || padding[1] ? blank : '',
      `\n${indent}`,
    ].join('')
  }

  /** Throws if, in the updated text, some output has turned a region's comment into code, or code into such a comment. */
  check(updated: string): void {
    const found = regionsIn(markupOf(updated, this.#options), this.#options).filter(
      ({ opening }) => opening.elements,
    )
    if (found.length !== this.#frames.size || found.some(({ closing }) => !closing))
      throw new Problem(
        'The new output would change which comments are read as regions. Put a blank line before and after each region.',
      )
  }
}
