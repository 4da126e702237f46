import { awaitsFrontMatter, frontMatterLength } from '../front-matter.js'
import { type BlockEnd, htmlBlock } from './html.js'
import { blank, maskInline } from './inline.js'
import { Line } from './line.js'
import { definitionsEnd } from './links.js'

/** A block quote, or a list item whose content is indented by `width`. */
interface Container {
  quote: boolean
  width: number
  /** An item that has no content yet ends at a blank line. */
  empty: boolean
  prefix: string
}

type Leaf =
  { kind: 'paragraph'; text: string } | { kind: 'fence'; fence: string } | { kind: 'html'; endsAt: BlockEnd }

/** What a line is to a converter. */
export interface LineRole {
  kind: 'blank' | 'paragraph' | 'heading' | 'underline' | 'rule' | 'fence' | 'code' | 'html'
  /** The line goes on with the paragraph, fence or HTML block of the line before. */
  continues: boolean
  /** How many quotes and list items it is in, and how many of those start on it. */
  depth: number
  opens: number
  /** The marks and indent that continue those around it. */
  prefix: string
  /** The offset of the line, and that of its content after those marks and blanks. */
  start: number
  contentStart: number
  /** No block is open at this line, so the Markdown from here on can be read without what came before. */
  isFresh: boolean
  /** How many lines after it have no role in the list that holds it. */
  skipped: number
}

const CODE_INDENT = 4
/** Markers nested deeper than this are text, which bounds the work for each line. */
const DEEPEST = 100
const HEADING = /^#{1,6}(?:[ \t]|$)/
const FENCE = /^(?:`{3,}(?=[^`]|$)(?![^`]*`)|~{3,})/
const CLOSING_FENCE = /^(`+|~+)[ \t]*$/
const UNDERLINE = /^(?:=+|-+)[ \t]*$/
const RULE = /^(?:(?:\*[ \t]*){2}\*[* \t]*|(?:_[ \t]*){2}_[_ \t]*|(?:-[ \t]*){2}-[- \t]*)$/
const LIST_MARKER = /^(?:[*+-]|(\d{1,9})[.)])(?=[ \t]|$)/

/**
 * Turns Markdown into text of the same length in which all is blank but what CommonMark passes through as
 * HTML, for the HTML tokenizer to read. It follows the parsing strategy in the specification's appendix.
 */
export class MarkdownMask {
  /** Called for each heading, just before the heading is written to the output. */
  onHeading: ((level: number, inline: string) => void) | undefined
  /** Called for each line but those of front matter, after all that has ended before it is written to the output. */
  onLine: ((role: LineRole) => void) | undefined
  /** Whether nothing is open, so that the next line starts afresh. */
  #isClear = true
  /** Whether a line since the last blank one was lazy. Output that starts such a line would leave the containers. */
  #isLazy = false
  #offset = 0
  readonly #output: (markup: string, prefix: string) => void
  readonly #containers: Container[] = []
  #leaf: Leaf | undefined
  #partial = ''
  #heldReturn = ''
  /** The start of the text waits here until it is known whether that is front matter. */
  #start: string | undefined = ''

  constructor(output: (markup: string, prefix: string) => void) {
    this.#output = output
  }

  write(chunk: string): void {
    if (this.#start === undefined) return void this.#readLines(chunk)
    this.#start += chunk
    if (!awaitsFrontMatter(this.#start)) this.#skipFrontMatter(this.#start)
  }

  end(): void {
    if (this.#start !== undefined) this.#skipFrontMatter(this.#start)
    this.#readLine(new Line(this.#partial), this.#heldReturn)
    this.#close(0)
  }

  #skipFrontMatter(start: string): void {
    this.#start = undefined
    this.#offset = frontMatterLength(start) || Number(start[0] === '\uFEFF')
    if (this.#offset > 0) this.#emit(blank(this.#offset))
    this.#readLines(start.slice(this.#offset))
  }

  #readLines(chunk: string): void {
    // A carriage return at the end may be half of a line end.
    let text = this.#heldReturn + chunk
    this.#heldReturn = text.endsWith('\r') ? '\r' : ''
    if (this.#heldReturn) text = text.slice(0, -1)
    let start = 0
    const lineEnd = /\r\n?|\n/g
    for (let match = lineEnd.exec(text); match; match = lineEnd.exec(text)) {
      this.#readLine(new Line(this.#partial + text.slice(start, match.index)), match[0])
      this.#partial = ''
      start = match.index + match[0].length
    }
    this.#partial += text.slice(start)
  }

  #readLine(line: Line, ending: string): void {
    let depth = 0
    while (depth < this.#containers.length && continues(this.#containers[depth], line)) depth++
    const leaf = depth === this.#containers.length ? this.#leaf : undefined
    const isOutside = depth === 0 && this.#containers.length > 0 && !this.#isLazy
    let read: Pick<LineRole, 'kind' | 'continues'>
    let opens = 0
    if (leaf?.kind === 'fence') {
      const closes = line.indent < CODE_INDENT && CLOSING_FENCE.exec(line.rest)?.[1].startsWith(leaf.fence)
      if (closes) this.#leaf = undefined
      this.#emit(blank(line.text.length + ending.length))
      read = { kind: 'fence', continues: true }
    } else if (leaf?.kind === 'html') {
      this.#passHtml(leaf.endsAt, line, ending)
      read = { kind: line.rest || this.#leaf ? 'html' : 'blank', continues: true }
    } else {
      opens = this.#openContainers(line, depth) - depth
      read = this.#readBlock(line, ending, depth + opens)
    }
    const start = this.#offset
    this.#offset += line.text.length + ending.length
    const contentStart = start + line.text.length - line.rest.length
    this.onLine?.({
      kind: read.kind,
      continues: read.continues,
      skipped: 0,
      depth: this.#containers.length,
      opens,
      prefix: this.#prefix,
      start,
      contentStart,
      isFresh: this.#isClear || (isOutside && opens > 0),
    })
    if (read.kind === 'blank') this.#isLazy = false
    this.#isClear = read.kind === 'blank' && this.#containers.length === 0
  }

  /** The offset of the next line, if nothing before it is open. */
  get clearAt(): number | undefined {
    return this.#isClear && this.#start === undefined ? this.#offset : undefined
  }

  /** The kind of block that the next line may continue. */
  get open(): Leaf['kind'] | undefined {
    return this.#leaf?.kind
  }

  #openContainers(line: Line, matched: number): number {
    let depth = matched
    while (depth < DEEPEST && line.indent < CODE_INDENT) {
      const container = startContainer(line, this.#paragraphAt(depth) !== undefined)
      if (!container) break
      this.#close(depth++)
      this.#containers.push({ ...container, prefix: this.#prefix + container.prefix })
    }
    for (let at = 0; line.rest && at < depth; at++) this.#containers[at].empty = false
    return depth
  }

  #readBlock(line: Line, ending: string, depth: number): Pick<LineRole, 'kind' | 'continues'> {
    const { rest } = line
    const content = blank(line.text.length - rest.length) + rest + ending
    const paragraph = this.#leaf?.kind === 'paragraph' ? this.#leaf : undefined
    const indented = line.indent >= CODE_INDENT
    const fence = indented ? undefined : FENCE.exec(rest)?.[0]
    const endsAt = indented ? undefined : htmlBlock(rest, paragraph !== undefined)
    const heading = !indented && HEADING.test(rest)
    const underline = !indented && this.#isUnderline(rest, depth)
    const rule = underline || (!indented && RULE.test(rest))
    const isText = rest !== '' && !fence && !endsAt && !heading && !rule

    // Lazy continuation: text continues a paragraph even if it leaves out the containers' marks.
    if (isText && paragraph) {
      paragraph.text += content
      this.#isLazy ||= depth < this.#containers.length
      return { kind: 'paragraph', continues: true }
    }
    if (underline && paragraph)
      this.onHeading?.(rest[0] === '=' ? 1 : 2, paragraph.text.slice(definitionsEnd(paragraph.text)))
    this.#close(depth)
    if (heading) this.onHeading?.(rest.search(/[^#]|$/), rest.replace(/^#+|[ \t]#+[ \t]*$/g, ''))
    if (isText && !indented) this.#leaf = { kind: 'paragraph', text: content }
    else if (endsAt) this.#passHtml(endsAt, line, ending)
    else this.#emit(heading ? maskInline(content, 0) : blank(content.length))
    if (fence) this.#leaf = { kind: 'fence', fence }
    if (!rest || indented) return { kind: rest ? 'code' : 'blank', continues: false }
    const kind = fence ? 'fence' : endsAt ? 'html' : heading ? 'heading' : undefined
    return { kind: kind ?? (underline ? 'underline' : rule ? 'rule' : 'paragraph'), continues: false }
  }

  #isUnderline(rest: string, depth: number): boolean {
    const text = this.#paragraphAt(depth)
    return text !== undefined && UNDERLINE.test(rest) && definitionsEnd(text) < text.length
  }

  #paragraphAt(depth: number): string | undefined {
    return depth === this.#containers.length && this.#leaf?.kind === 'paragraph' ? this.#leaf.text : undefined
  }

  #passHtml(endsAt: BlockEnd, line: Line, ending: string): void {
    this.#leaf = endsAt(line.rest) ? undefined : { kind: 'html', endsAt }
    this.#emit(blank(line.index) + line.text.slice(line.index) + ending)
  }

  /** Ends the open leaf, and the containers beyond `depth`. */
  #close(depth: number): void {
    if (this.#leaf?.kind === 'paragraph')
      this.#emit(maskInline(this.#leaf.text, definitionsEnd(this.#leaf.text)))
    this.#leaf = undefined
    if (this.#containers.length > depth) this.#containers.length = depth
  }

  get #prefix(): string {
    return this.#containers.at(-1)?.prefix ?? ''
  }

  #emit(markup: string): void {
    this.#output(markup, this.#prefix)
  }
}

/** Whether a line would start a block, and not be text. An open paragraph is not interrupted by every kind. */
export function startsBlock(text: string, inParagraph: boolean): boolean {
  const line = new Line(text)
  const { rest } = line
  if (line.indent >= CODE_INDENT) return !inParagraph
  if (inParagraph ? UNDERLINE.test(rest) : definitionsEnd(rest) > 0) return true
  const isLeaf = [HEADING, FENCE, RULE].some((pattern) => pattern.test(rest))
  return isLeaf || Boolean(htmlBlock(rest, inParagraph) ?? startContainer(line, inParagraph))
}

function skipQuoteMark(line: Line): boolean {
  if (line.indent >= CODE_INDENT || line.rest[0] !== '>') return false
  line.skipMarker(1)
  line.skipBlanks(1)
  return true
}

function continues(container: Container, line: Line): boolean {
  if (container.quote) return skipQuoteMark(line)
  if (line.rest === '') return !container.empty
  if (line.indent < container.width) return false
  line.skipBlanks(container.width)
  return true
}

function startContainer(line: Line, interrupts: boolean): Container | undefined {
  if (skipQuoteMark(line)) return { quote: true, width: 0, empty: false, prefix: '> ' }
  const marker = LIST_MARKER.exec(line.rest)
  if (!marker || RULE.test(line.rest)) return undefined
  const empty = /^[ \t]*$/.test(line.rest.slice(marker[0].length))
  if (interrupts && (empty || Number(marker[1] ?? 1) !== 1)) return undefined
  const markerEnd = line.indent + marker[0].length
  line.skipMarker(marker[0].length)
  // More than four blanks are one blank and indented code.
  const gap = empty || line.indent > CODE_INDENT ? 1 : line.indent
  line.skipBlanks(gap)
  return { quote: false, width: markerEnd + gap, empty, prefix: blank(markerEnd + gap) }
}
