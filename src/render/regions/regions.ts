/**
 * A region is what stands between `<!-- <x-a /> -->` and `<!-- /x-a 1f2e3d4c -->`. It holds that element's last output, so a
 * file can be its own source. The digest in its closing comment tells that output from an author's text.
 */

import { addPrefix, removePrefix } from '../../scan/lines.js'
import type { LineRole } from '../../scan/markdown/blocks.js'
import { lineAt, parseMarkdown } from '../../scan/markdown/parse.js'
import { hasMarks, labelsIn } from '../../scan/markdown/plain-text.js'
import { type Element, markupOf, type ScanOptions, shift } from '../../scan/scanner.js'
import { applyEdits, type Edit, type Edited } from '../element/edits.js'
import { Problem } from '../engine/errors.js'
import { type Mark, marksIn, regionsIn } from './comments.js'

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
  /** In Markdown, a comment of the region starts a line that has more on it. That line is read as HTML. */
  rawLine: { holdsOutput: boolean; rest: string } | undefined
  /** What stands between its comments now, and the closing one. Unset for a new region. */
  old: { content: string; closing: string; digest: string | undefined } | undefined
}

/** A formatter changes white space, punctuation, case and the numbers of lists, but no letter. */
const lettersOf = (text: string): string => text.replace(/\P{L}+/gu, '').toLowerCase()

/** The 32-bit FNV-1a hash of the letters' UTF-16 code units. Users' files store it, so it must never change. */
function digestOf(text: string): string {
  const letters = lettersOf(text)
  let sum = 0x811c9dc5
  for (let at = 0; at < letters.length; at++) sum = Math.imul(sum ^ letters.charCodeAt(at), 0x01000193)
  return (sum >>> 0).toString(16).padStart(8, '0')
}

const restOfLine = (text: string, from: number): string =>
  /^.*/.exec(text.slice(from, from + 4096))?.[0] ?? ''

/** `line` is the role of the opening comment's line, in Markdown. */
function frameOf(
  text: string,
  { start, end }: Mark,
  closing: Mark | undefined,
  line: LineRole | undefined,
): Frame {
  const lead = line ? '' : (/.*$/.exec(text.slice(Math.max(0, start - 1024), start)) as string[])[0]
  const startsLine = line ? line.contentStart === start : /^(?:\xef\xbb\xbf|\uFEFF)?[ \t]*$/.test(lead)
  const isBlock = startsLine && !restOfLine(text, end).trim()
  const to = closing?.end ?? end
  const content = text.slice(end, closing?.start ?? end)
  const oldLines = content.split(/\r\n?|\n/).slice(1, -1)
  const isBlank = (each?: string): boolean => each !== undefined && !/[^\s>]/.test(each)
  return {
    indent: isBlock ? (line?.prefix ?? lead.replace(/[^ \t]/g, '')) : undefined,
    isFollowed: Boolean(line) && /^(?:[ \t]*(?:\r\n?|\n))?[ \t>]*[^\s>]/.test(text.slice(to, to + 1024)),
    isInHtml: Boolean(line?.continues),
    padding: [isBlank(oldLines[0]), isBlank(oldLines.at(-1))],
    rawLine:
      line && startsLine && !line.continues
        ? { holdsOutput: !isBlock, rest: restOfLine(text, to) }
        : undefined,
    old: closing && { content, closing: text.slice(closing.start, to), digest: closing.digest },
  }
}

export class Regions {
  /** The text with each region's element in the place of its old output and its closing comment. No other element is in it. */
  readonly edited: Edited
  readonly #options: ScanOptions
  readonly #decode: (text: string) => string
  readonly #labels: ReadonlySet<string>
  /** By the ordinal of each region's element. */
  readonly #frames: Frame[] = []
  #framed = 0

  /** `refuse` is told of each region that a mistake in its comment keeps from being updated. */
  constructor(
    text: string,
    options: ScanOptions,
    decode: (text: string) => string,
    refuse: (offset: number, problem: string) => void,
  ) {
    this.#options = { ...options, onStrayEnd: undefined }
    this.#decode = decode
    this.#labels = labelsIn(text, decode)
    const markup = markupOf(text, options)
    const regions = regionsIn(markup, options)
    // Lines are read without the old output, or the next run might set the new one differently.
    const cuts = regions.map(({ opening: { end }, closing }) => ({ start: end, end: closing?.end ?? end }))
    const bare = [...cuts, { start: text.length }]
      .map(({ start }, at) => text.slice(cuts[at - 1]?.end, start))
      .join('')
    const roles = options.format === 'markdown' && regions.length > 0 ? parseMarkdown(bare).roles : []

    const edits: Edit[] = []
    const all: Element[] = []
    let cut = 0
    for (const { opening, closing } of regions) {
      const { start, end, elements, mistake } = opening
      const role = roles[lineAt(roles, start - cut)]
      const line = role && { ...role, contentStart: role.contentStart + cut }
      const to = closing?.end ?? end
      cut += to - end
      if (mistake && (closing || !opening.isDoubtful)) refuse(start, mistake)
      if (!elements) continue
      this.#frames[all.length + 1] = frameOf(text, opening, closing, line)
      const inside = start + '<!--'.length
      for (const element of elements) {
        const inPage = { ...element, ordinal: all.length + 1, prefix: role?.prefix ?? '' }
        shift(inPage, inside)
        all.push(inPage)
      }
      const [first, last] = [inside + elements[0].start, inside + elements[0].end]
      edits.push({ at: start, removed: first - start, added: text.slice(start, end) })
      edits.push({ at: last, removed: to - last, added: '' })
    }
    this.edited = applyEdits({ text, markup, elements: all }, edits)
  }

  /** An element's output as it stands in its region, with the closing comment. Throws if that would lose or break any text. */
  frame(element: Element, output: string): string {
    const content = this.#set(element, output)
    const closing = this.#closingOf(element, content)
    this.#framed++
    return content + closing
  }

  #closingOf({ key, ordinal }: Element, content: string): string {
    const { old, rawLine } = this.#frames[ordinal]
    if (rawLine && hasMarks(this.#decode((rawLine.holdsOutput ? content : '') + rawLine.rest), this.#labels))
      throw new Problem(
        `A line that starts with a comment is read as HTML, so the Markdown beside <${key}> would show as it is typed. Put each comment of the region on a line of its own, or write &#32; before it.`,
      )
    const digest = digestOf(this.#decode(content))
    if (!old) return `<!-- /${key} ${digest} -->`

    const oldText = this.#decode(old.content)
    const found = digestOf(oldText)
    const lines = (text: string): string => text.replace(/\r\n?/g, '\n')
    if (old.digest ? old.digest === digest && found === digest : lines(old.content) === lines(content))
      return old.closing
    if (old.digest && ![old.digest, digest].includes(found) && lettersOf(oldText))
      throw new Problem(
        `The text in the region of <${key}> is not what was written there, so the file is left as it is. If a comment was moved, move it back. To overwrite the text, delete it, or delete ${old.digest} from the closing comment.`,
      )
    const closings = (text: string): number => text.split(`<!-- /${key} `).length
    if (!old.digest && closings(old.content) > closings(content))
      throw new Problem(
        `A fence or a comment is left open in the region of <${key}>, and hides its closing comment. Close it.`,
      )
    return `<!-- /${key} ${digest} -->`
  }

  /** Sets output between the comments. Throws if the next run would not find its end. */
  #set({ key, ordinal, prefix }: Element, output: string): string {
    const { indent, isFollowed, isInHtml, padding } = this.#frames[ordinal]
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
    // A region that has failed has no closing comment in this text, and its failure is reported already.
    if (this.#framed < Object.keys(this.#frames).length) return
    const found = regionsIn(markupOf(updated, this.#options), this.#options).filter(
      ({ opening }) => opening.elements,
    )
    if (found.length !== this.#framed || found.some(({ closing }) => !closing))
      throw new Problem(
        'The new output would change which comments are read as regions. Put a blank line before and after each region.',
      )
  }
}
