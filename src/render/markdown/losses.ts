/** Finds what the page's own Markdown has lost by standing beside components' output. */

import { decodeHTML } from 'entities/decode'
import { textContent } from '../../scan/html/text.js'
import { type LineRole, rolesOf } from '../../scan/markdown/blocks.js'
import { plainText } from '../../scan/markdown/plain-text.js'

/** Text within one line of the output. */
export interface Piece {
  text: string
  /** For the page's own text, the role of its line in the source. */
  source?: LineRole | undefined
  /** The index of that line. */
  sourceLine?: number
  /** The piece starts that line. */
  isFirst?: boolean
  /** The piece is an element's content. */
  isInElement?: boolean
}

export interface OutputLine {
  pieces: Piece[]
  ending: string
}

/** The piece at which a loss shows. */
export interface Loss {
  line: number
  piece: Piece
}

/** What is known of the source. */
export interface Original {
  /** For each line, the first line of its block. */
  blockOf: Map<LineRole, LineRole>
  labels: ReadonlySet<string>
  /** In a page of bytes, the second byte of a character may look like a backslash or a backtick. */
  decode(text: string): string
}

export const textOf = ({ pieces }: OutputLine): string => pieces.map(({ text }) => text).join('')

export const joinLines = (lines: OutputLine[]): string =>
  lines.map((line) => textOf(line) + line.ending).join('')

/** The line end in front keeps a rule at the start from being read as front matter. */
export const rolesIn = (lines: OutputLine[]): LineRole[] => rolesOf(`\n${joinLines(lines)}`).slice(1)

/** An underline belongs to the paragraph that it makes a heading of. */
export function blocksOf(roles: LineRole[]): Map<LineRole, LineRole> {
  const blockOf = new Map<LineRole, LineRole>()
  for (const [at, role] of roles.entries())
    blockOf.set(role, ((role.continues || role.kind === 'underline') && blockOf.get(roles[at - 1])) || role)
  return blockOf
}

const VERBATIM_TAG = /<(\/?)(?:pre|script|style|textarea)(?![\w-])/gi

const isInline = ({ kind }: LineRole): boolean => kind === 'paragraph' || kind === 'heading'

/** Whether a line has none of the marks that make a heading, a rule or code. */
const isUnmarked = ({ kind }: LineRole): boolean =>
  kind === 'paragraph' || kind === 'html' || kind === 'blank'

/** How many characters of a paragraph are the marks of links, emphasis, code and escapes. */
const marksIn = (inline: string, { labels }: Original): number =>
  /[*_~`[\\]|<\w+[:@]/.test(inline)
    ? textContent(inline.replace(/<(?=[\w.+-]+[:@])/g, '&lt;')).length -
      decodeHTML(plainText(inline, labels)).length
    : 0

/** Whether a piece's line has become another kind of block, or has left or entered a list item or a quote. */
function changesBlock(piece: Piece, line: OutputLine, now: LineRole): boolean {
  const was = piece.source as LineRole
  // A component that writes `# ` or `- ` before the text means it.
  const leads = line.pieces.find(({ text }) => text.trim()) === piece
  if (was.kind === 'html') return leads && (now.kind === 'code' || (!!piece.isFirst && now.opens < was.opens))
  // An element's text goes where the element does, also out of the list item whose paragraph it has continued.
  const hasMoved =
    now.depth !== was.depth && !(piece.isInElement && was.kind === 'paragraph' && was.continues)
  if (piece.isFirst && (now.opens !== was.opens || hasMoved)) return true
  if (was.kind !== 'paragraph') return Boolean(piece.isFirst) && was.kind !== now.kind
  const gainsItem = !piece.isFirst && now.opens > 0
  return leads && (gainsItem || !isUnmarked(now))
}

/** Whether a piece is more than the marks of the quotes and list items around its line. */
const hasContent = ({ text, source, isFirst }: Piece): boolean =>
  text.slice(isFirst && source ? source.contentStart - source.start : 0).trim() !== ''

/**
 * An underline makes a heading of the last block alone. This finds one whose text starts in an earlier block, unless a
 * component has meant that by adding lines or a Markdown block of its own.
 */
function cutOffUnderline(parts: Loss[][], roles: LineRole[]): Loss | undefined {
  const first = parts
    .slice(0, -1)
    .flat()
    .find(({ piece }) => hasContent(piece))
  const last = parts.at(-1)?.at(-1)
  if (!first || last?.piece.source?.kind !== 'underline') return undefined
  const addsLines =
    last.line - first.line > (last.piece.sourceLine as number) - (first.piece.sourceLine as number)
  const addsBlock = !roles.slice(first.line, last.line).every(isUnmarked)
  return addsLines || addsBlock ? undefined : last
}

export function findLosses(lines: OutputLine[], written: Original): Loss[] {
  const roles = rolesIn(lines)
  const blockOf = blocksOf(roles)
  const losses: Loss[] = []
  /** For each paragraph and heading of the source, its pieces by the block of the output that they are in. */
  const inlines = new Map<LineRole, Map<LineRole, Loss[]>>()
  let isVerbatim = false
  // After a last carriage return, the empty line has no role.
  for (const [at, line] of lines.slice(0, roles.length).entries()) {
    const now = roles[at]
    const block = blockOf.get(now) as LineRole
    if (!now.continues) isVerbatim = now.kind === 'fence'
    for (const piece of line.pieces) {
      if (!piece.source && now.kind !== 'fence')
        for (const [, slash] of piece.text.matchAll(VERBATIM_TAG)) isVerbatim = !slash
      // A component that puts its content into a fence or a `pre` wants it as it is typed.
      if (!piece.source || !piece.text.trim() || (piece.isInElement && isVerbatim)) continue
      if (changesBlock(piece, line, now)) losses.push({ line: at, piece })
      if (!isInline(piece.source) && piece.source.kind !== 'underline') continue
      const source = written.blockOf.get(piece.source) as LineRole
      const parts = inlines.get(source) ?? new Map()
      inlines.set(source, parts.set(block, parts.get(block) ?? []))
      parts.get(block).push({ line: at, piece })
    }
  }
  // A letter stands for each element before a piece.
  const gapBefore = ({ source, isFirst }: Piece, last: Piece): string =>
    source === last.source ? 'x' : isFirst ? '\n' : '\nx'
  const marksOf = (part: Loss[]): number =>
    marksIn(
      written.decode(
        part
          .map(({ piece }, at) => (at > 0 ? gapBefore(piece, part[at - 1].piece) : '') + piece.text)
          .join(''),
      ),
      written,
    )
  for (const parts of inlines.values()) {
    if (parts.size === 1 && [...parts.keys()].every(isInline)) continue
    const underline = cutOffUnderline([...parts.values()], roles)
    if (underline && !losses.some(({ piece }) => piece === underline.piece)) losses.push(underline)
    const kept = [...parts].reduce((sum, [block, part]) => sum + (isInline(block) ? marksOf(part) : 0), 0)
    if (kept >= marksOf([...parts.values()].flat())) continue
    const raw = [...parts].filter(([block, part]) => !isInline(block) && marksOf(part) > 0)
    // With no marks in one block alone, they reach from one block into the next.
    for (const [, part] of raw.length > 0 ? raw : [...parts].slice(parts.size > 1 ? 1 : 0))
      losses.push(part.find((each) => marksOf([each]) > 0) ?? part[0])
  }
  return losses.sort((a, b) => a.line - b.line)
}
