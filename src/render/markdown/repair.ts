/**
 * Output that starts a line with a block tag or a comment opens an HTML block, which takes in the Markdown after it. An
 * element that leaves its line blank ends a block. This writes the lines in one pass, and gives each the meaning that it
 * has in the source. It adds and drops text only beside components' output, and never inside it.
 */
import { type LineRole, MarkdownMask, startsBlock } from '../../scan/markdown/blocks.js'
import { htmlBlock } from '../../scan/markdown/html.js'
import { hasMarks, plainText } from '../../scan/markdown/plain-text.js'
import { ignore } from '../../shared/maybe.js'
import { closesParagraph } from '../element/paragraphs.js'
import { type Original, type OutputLine, type Piece, startsWithBlock, textOf } from './output-lines.js'

/** A space that makes its line a paragraph's, whatever follows. */
const TEXT = '&#32;'

/** A browser would end an open paragraph between an island's first comment and its nodes. */
const afterOpening = (text: string): string =>
  text.startsWith('<!--island ') && closesParagraph(text) ? `</p>${text}` : text

const goesOn = (role: LineRole | undefined): boolean =>
  role?.kind === 'underline' || Boolean(role?.continues && role.kind !== 'blank')

/** Sets what each line has after it. A blank line that a component writes ends a block too. */
function lookAhead(lines: OutputLine[]): void {
  let ahead: OutputLine['ahead'] = {}
  for (const line of lines.toReversed()) {
    const { pieces, role } = line
    const isBlank = role ? role.kind === 'blank' : !line.isVerbatim && !/[^\s>]/.test(textOf(pieces))
    if (role?.kind === 'underline') ahead = { ...ahead, hasMarks: true, isUnderlined: true }
    else if (pieces.some((piece) => piece.hasMarks)) ahead = { ...ahead, hasMarks: true }
    line.ahead = ahead
    if (isBlank) ahead = { nextBlock: ahead.nextBlock }
    else if (role && !goesOn(role)) ahead = { nextBlock: role }
  }
}

/** The marks of the quotes and list items that start a line, and the pieces after them. */
function splitMarks({ pieces, role }: OutputLine): [marks: string, content: Piece[]] {
  const width = role ? role.contentStart - role.start : Number.POSITIVE_INFINITY
  const start = textOf(pieces).slice(0, Math.max(width, role?.prefix.length ?? 0))
  const marks = role?.opens ? start.slice(0, width) : start.slice(0, start.search(/[^ \t>]|$/))
  let left = marks.length
  const content = pieces.map((piece) => {
    const text = piece.text.slice(left)
    left -= piece.text.length - text.length
    return { ...piece, text }
  })
  return [marks, content.filter(({ text }) => text)]
}

/** Whether a line continues a paragraph without the marks of the quotes and list items around it. */
function isLazy(line: OutputLine): boolean {
  if (line.role?.kind !== 'paragraph' || !line.role.continues) return false
  const [[marks], { prefix }] = [splitMarks(line), line.role]
  return marks.length < prefix.length || marks.split('>').length < prefix.split('>').length
}

const leadOf = (pieces: Piece[]): Piece | undefined => pieces.find(({ text }) => /[^ \t]/.test(text))

/** Cuts a line where an HTML block has to end for Markdown, or to start for output. The first part may be empty. */
function partsOf(content: Piece[], startsInHtml: boolean, endsHere: boolean): Piece[][] {
  const parts: Piece[][] = [[]]
  let isInHtml = startsInHtml
  for (const piece of content) {
    const needsHtml = piece.fragile || (parts.length > 1 && !piece.role && startsWithBlock(piece.text))
    // The block of a script of several lines ends with this line, and the next one needs its own.
    if (isInHtml ? piece.hasMarks || (piece.fragile && endsHere) : needsHtml) {
      parts.push([{ ...piece, text: piece.text.trimStart() }])
      isInHtml = !piece.hasMarks
    } else parts[parts.length - 1].push(piece)
  }
  return parts
}

export class Repair {
  readonly #source: Original
  /** Follows what has been written, as a converter will. */
  readonly #reader = new MarkdownMask(ignore)
  #last: LineRole | undefined
  /** The page's own text since its paragraph began, or was last cut. */
  #paragraph = ''
  #newline = '\n'
  #output = ''

  constructor(source: Original) {
    this.#source = source
    this.#reader.onLine = (role) => {
      this.#last = role
    }
    // This keeps a rule at the start from being read as front matter.
    this.#reader.write('\n')
  }

  run(lines: OutputLine[]): string {
    lookAhead(lines)
    let lastLead: Piece | undefined
    for (const [at, line] of lines.entries()) {
      this.#newline = /^\r\n?|^\n/.exec(line.ending)?.[0] ?? this.#newline
      const [marks, content] = splitMarks(line)
      if (this.#reader.open !== 'fence') lastLead = leadOf(content)
      if (line.isVerbatim && !content.some((piece) => piece.hasMarks || piece.fragile))
        this.#write(textOf(line.pieces), line.ending)
      else if (leadOf(content)) this.#writeContent(line, lines[at + 1], marks, content)
      else this.#writeBlank(line, lines[at + 1]?.role, marks)
    }
    if (this.#reader.open === 'fence' && lastLead && !lastLead.role) this.#source.refuse(lastLead)
    return this.#output
  }

  #write(text: string, ending = this.#newline): void {
    this.#output += text + ending
    // Lines that have no role end where a block does.
    this.#reader.write(ending.length > 2 ? `${text}\n\n` : `${text}\n`)
  }

  #endBlock(): void {
    this.#write(this.#last?.prefix.trimEnd() ?? '')
  }

  /** The kind of block that a line would continue. None does if the line leaves the quotes and items around it. */
  #openAt(role: LineRole | undefined): MarkdownMask['open'] {
    return role && role.depth - role.opens < (this.#last?.depth ?? 0) ? undefined : this.#reader.open
  }

  /** Ends an HTML block that would take in a line's Markdown. Returns the marks that keep the line in its place. */
  #enter(line: OutputLine, marks: string): string {
    const { role, ahead } = line
    if (!role) return marks
    const isMarkdown = !goesOn(role) || (role.kind !== 'html' && ahead.hasMarks)
    if (isMarkdown && this.#openAt(role) === 'html') this.#endBlock()
    // With no block to continue, a lazy line would leave its list item, and an indented one would be code.
    const leaves = isLazy(line) && this.#reader.open !== 'paragraph' && this.#last?.depth === role.depth
    const isIndented = marks.replaceAll('\t', '    ').length >= role.prefix.length + 4 && !this.#reader.open
    return goesOn(role) && role.kind !== 'fence' && (leaves || isIndented) ? role.prefix : marks
  }

  /**
   * Writes a line whose element rendered nothing. It gets a space if it starts an item or a heading, and is dropped if
   * it would end a block.
   */
  #writeBlank(line: OutputLine, next: LineRole | undefined, marks: string): void {
    const { role, pieces, ending, ahead } = line
    if (!role || role.kind === 'blank' || pieces.length === 1) return void this.#write(textOf(pieces), ending)
    const startsItem = role.opens > 0 && role.prefix.endsWith('  ')
    const startsHeading = next?.kind === 'underline' && this.#openAt(role) !== 'paragraph'
    const cutsBlock = goesOn(next) && (role.kind === 'html' || role.depth > 0 || ahead.hasMarks)
    const cutsList = role.continues && role.depth > 0 && next?.kind !== 'blank' && next?.depth

    if (startsItem || startsHeading) this.#write(this.#enter(line, marks) + TEXT, ending)
    else if (role.opens > 0) this.#write(this.#enter(line, textOf(pieces)), ending)
    else if (!(cutsBlock || cutsList)) this.#write(textOf(pieces), ending)
  }

  #writeContent(line: OutputLine, next: OutputLine | undefined, written: string, content: Piece[]): void {
    const { role, ending } = line
    // Each further line of an element's output has its container's marks, so the first needs them too.
    const needsMarks =
      isLazy(line) &&
      (content.some((piece) => piece.fragile) || (next && !next.role && next.pieces[0]?.text !== ''))
    const marks = line.isVerbatim
      ? written
      : this.#enter(line, needsMarks ? (role as LineRole).prefix : written)
    const [text, lead, open] = [textOf(content), leadOf(content) as Piece, this.#openAt(role)]
    const own = textOf(content.filter((piece) => piece.role?.kind === 'paragraph'))
    const isUncuttable = role?.kind === 'heading' || /^\s*\|| \| /.test(own)
    const fragile = content.findIndex((piece) =>
      isUncuttable ? piece.fragile === 'a script or a style' : piece.fragile,
    )
    this.#checkCuts(line, content, isUncuttable)
    if (open === 'fence' || role?.kind === 'heading') return void this.#write(marks + text, ending)

    const opensHtml = open !== 'html' && !lead.role && htmlBlock(text.trimStart(), open === 'paragraph')
    if (opensHtml && fragile < 0 && staysParagraph(line, next))
      return void this.#write(marks + TEXT + afterOpening(text), ending)

    const leadsToFragile =
      fragile >= 0 && !lead.role && !content.slice(0, fragile).some((piece) => piece.hasMarks)
    const isInHtml = open === 'html' || Boolean(opensHtml) || leadsToFragile
    const parts = isInHtml || fragile >= 0 ? partsOf(content, isInHtml, line.isVerbatim) : [content]
    const outputGoesOn = Boolean(next && !next.role && /[^\s>]/.test(textOf(next.pieces)))
    let start = marks
    for (const [at, part] of parts.entries()) {
      const isLast = at === parts.length - 1
      if (!leadOf(part)) continue
      if (at > 0) this.#endBlock()
      const shown = this.#opened(part, start, at === 0 ? role : undefined, isLast && outputGoesOn)
      this.#write(shown, isLast ? ending : this.#newline)
      start = this.#last?.prefix ?? ''
    }
  }

  /** A part of a line, with what it needs in front to be a paragraph's text, or to lie in an HTML block. */
  #opened(part: Piece[], marks: string, role: LineRole | undefined, outputGoesOn: boolean): string {
    const [text, lead, open] = [textOf(part), leadOf(part) as Piece, this.#openAt(role)]
    if (open === 'html') return marks + text
    const isFragile = part.some((piece) => piece.fragile)
    const widensItem = role?.opens && role.prefix.endsWith('  ') && /^[ \t]/.test(text) && !isFragile
    const isText = lead.role?.kind === 'paragraph'
    if (widensItem || (isText && startsBlock(text, open === 'paragraph' && (!role || role.continues))))
      return marks + TEXT + text.trimStart()
    if (lead.role || !isFragile) return marks + text
    // A paragraph is written as HTML if its output opens no block, or one that ends before the output does.
    const endsAt = htmlBlock(text.trimStart(), true)
    return marks + (endsAt && !(outputGoesOn && endsAt(text)) ? text.trimStart() : `<p>${afterOpening(text)}`)
  }

  /** Refuses fragile output where the line cannot be cut around it. Raw HTML in a heading or a table is read as Markdown. */
  #checkCuts({ role, ahead }: OutputLine, content: Piece[], isUncuttable: boolean): void {
    const { decode, labels, refuse } = this.#source
    if (role) this.#paragraph = goesOn(role) ? `${this.#paragraph}\n` : ''
    let isInSentence = leadOf(content)?.role?.kind === 'paragraph'
    for (const piece of content) {
      if (piece.role?.kind === 'paragraph') this.#paragraph += piece.text
      else if (!piece.role && startsWithBlock(piece.text)) isInSentence = false
      if (!piece.fragile || (isUncuttable && piece.fragile === 'raw HTML')) continue
      const isInMarks = ahead.hasMarks && hasMarks(plainText(decode(this.#paragraph), labels), labels)
      if (isUncuttable || isInSentence || isInMarks || ahead.isUnderlined) refuse(piece)
      this.#paragraph = ''
    }
  }
}

/** Whether the rest of a line's block, or the block after it, needs the line to be a paragraph's. */
function staysParagraph(line: OutputLine, next: OutputLine | undefined): boolean {
  const { role, ahead } = line
  if (role?.kind !== 'paragraph') return false
  const following = next?.role
  const [marks, content] = next ? splitMarks(next) : ['', []]
  // The lines in an element have been given its container's marks, and go where it goes.
  const isInLazyElement = following && following.contentStart - following.start < marks.length
  const leavesContainer =
    isLazy(line) && (ahead.nextBlock?.depth || (goesOn(following) && leadOf(content) && !isInLazyElement))
  // The blank line that ends an HTML block would make paragraphs of all the items of a list.
  const isInTightItem =
    role.prefix.includes('  ') &&
    following &&
    following === ahead.nextBlock &&
    following.depth - following.opens >= role.depth
  return Boolean(ahead.hasMarks || leavesContainer || isInTightItem)
}
