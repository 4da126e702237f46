/**
 * Output that starts a line with a block tag or a comment opens an HTML block, which takes in the Markdown after it. An
 * element that leaves its line blank ends a block. This adds or drops the least that restores the source's meaning.
 */
import type { LineRole } from '../../scan/markdown/blocks.js'
import { closesParagraph } from '../element/paragraphs.js'
import {
  findLosses,
  type Loss,
  type Original,
  type OutputLine,
  type Piece,
  rolesIn,
  textOf,
} from './losses.js'

/** A space that makes its line a paragraph's, whatever follows. */
const TEXT = '&#32;'
/** Each try reads all lines again, so their number is bounded. */
const MOST_TRIES = 500

const isTouched = ({ pieces }: OutputLine): boolean => pieces.length !== 1 || !pieces[0].isFirst

/** A line with `removed` characters at this column replaced. */
function edited(line: OutputLine, column: number, removed: number, added: string): OutputLine {
  let start = 0
  const pieces = line.pieces.flatMap((piece): Piece[] => {
    const at = column - start
    start += piece.text.length
    const [before, after] = [
      piece.text.slice(0, Math.max(0, at)),
      piece.text.slice(Math.max(0, at + removed)),
    ]
    if (at < 0 || at >= piece.text.length) return [{ ...piece, text: before + after }]
    return [{ ...piece, text: before }, { text: added }, { ...piece, text: after, isFirst: false }]
  })
  return { ...line, pieces: column < start ? pieces : [...pieces, { text: added }] }
}

function startsWithOwnText({ pieces }: OutputLine, column: number): boolean {
  let end = 0
  return pieces.some(({ text, source }) => {
    end += text.length
    return source && end - text.length <= column && column < end
  })
}

/** Makes text of the start of each of these lines, where that is a component's output, so that it opens no block. */
const asText = (lines: OutputLine[], roles: LineRole[], chosen: (at: number) => boolean): OutputLine[] =>
  lines.map((line, at) => {
    const { start, contentStart } = roles[at] ?? {}
    if (!chosen(at) || startsWithOwnText(line, contentStart - start)) return line
    const text = textOf(line)
    // A browser would end the paragraph between an island's first comment and its nodes.
    const endsParagraph = text.startsWith('<!--island ', contentStart - start) && closesParagraph(text)
    return edited(line, contentStart - start, 0, endsParagraph ? `${TEXT}</p>` : TEXT)
  })

/** Yields edits that restore the line's Markdown meaning, smallest first. */
function* repairsOf(
  lines: OutputLine[],
  { line: at, piece }: Loss,
  written: Original,
): Generator<OutputLine[]> {
  const roles = rolesIn(lines)
  const line = lines[at]
  const { prefix } = roles[at]
  const source = piece.source as LineRole
  let first = at
  while (roles[first].continues && first > 0) first--

  // The first line may be only the end of the one before the passage.
  const isLeftBlank = (each: number): boolean =>
    each > 0 &&
    roles[each].kind === 'blank' &&
    roles[each].opens === 0 &&
    !lines[each].pieces.some((own) => own.source?.kind === 'blank')
  let kept = first
  while (kept > 0 && isLeftBlank(kept - 1)) kept--
  if (kept < first) yield lines.toSpliced(kept, first - kept)

  // An empty element at the start of a list item changes the indent that the item asks for, or leaves the item empty.
  const isChanged = (was: LineRole | undefined, now: LineRole): boolean =>
    was !== undefined && (was.prefix !== now.prefix || (now.kind === 'blank' && was.kind !== 'blank'))
  const item = lines.findLastIndex(
    ({ pieces: [own] }, each) => each < at && roles[each].opens > 0 && isChanged(own?.source, roles[each]),
  )
  if (item >= 0)
    yield lines.with(
      item,
      edited(lines[item], (lines[item].pieces[0].source as LineRole).prefix.length, 0, TEXT),
    )

  const ending = lines[Math.max(0, at - 1)].ending || '\n'
  const blank = { pieces: [{ text: prefix.trimEnd() }], ending }
  const withBlank = lines.toSpliced(at, 0, blank)
  const startsBlock = piece.isFirst && !source.continues
  const isBetweenItems = source.opens > 0 && roles[first - 1]?.depth > roles[first].depth
  // In a list, a blank line would make paragraphs of all items, or cut the list in two.
  if (startsBlock && !prefix.endsWith('  ') && !isBetweenItems) yield withBlank
  if (roles[first].kind === 'html' && isTouched(lines[first]))
    yield asText(lines, roles, (each) => each === first)
  if (startsBlock) yield withBlank

  // The source's whole paragraph, or that which an underline belongs to, is made one paragraph again.
  const block = written.blockOf.get(source)
  const isInBlock = ({ pieces }: OutputLine): boolean =>
    pieces.some((own) => own.source && written.blockOf.get(own.source) === block)
  let from = Math.min(kept, lines.findIndex(isInBlock))
  if (source.kind === 'underline' && from === at) from = Math.max(0, at - 1)
  while (from > 0 && roles[from].continues) from--
  const to = lines.findLastIndex(isInBlock)
  const isIn = (each: number): boolean => each >= from && each <= to
  const opensBlock = (each: number): boolean =>
    isIn(each) &&
    /html|blank/.test(roles[each].kind) &&
    (each > 0 || textOf(lines[0]) !== '') &&
    isTouched(lines[each])
  yield asText(lines, roles, (each) => opensBlock(each) && !isLeftBlank(each)).filter(
    (_, each) => !(isIn(each) && isLeftBlank(each)),
  )
  yield asText(lines, roles, opensBlock)

  const index = line.pieces.indexOf(piece)
  const column = line.pieces.slice(0, index).reduce((sum, { text }) => sum + text.length, 0)
  const indent = piece.text.length - piece.text.trimStart().length
  if (source.kind === 'html')
    yield lines.with(
      at,
      edited(line, prefix.length, roles[at].contentStart - roles[at].start - prefix.length, ''),
    )
  if (source.kind !== 'paragraph') return
  if (roles[at].kind !== 'html') yield lines.with(at, edited(line, column, indent, TEXT))
  else if (piece.isFirst) yield withBlank
  else {
    const rest = { ...line, pieces: [{ text: prefix + TEXT }, ...line.pieces.slice(index)] }
    yield lines.toSpliced(at, 1, { pieces: line.pieces.slice(0, index), ending }, blank, rest)
  }
}

/** Returns `lines` itself if nothing is lost. `onLost` gets the source's line of each loss that nothing undoes. */
export function repair(
  lines: OutputLine[],
  written: Original,
  onLost: (line: LineRole) => void,
): OutputLine[] {
  const lost = new Set<LineRole | undefined>()
  const lossesOf = (each: OutputLine[]): Loss[] =>
    findLosses(each, written).filter(({ piece }) => !lost.has(piece.source))
  let [best, losses] = [lines, lossesOf(lines)]
  for (let tries = 0; losses.length > 0; ) {
    const [loss] = losses
    const before = best
    for (const candidate of tries < MOST_TRIES ? repairsOf(best, loss, written) : []) {
      tries++
      const left = lossesOf(candidate)
      const isBetter =
        left.length < losses.length ||
        !left.some(({ piece }) => (piece.source as LineRole).start <= (loss.piece.source as LineRole).start)
      if (!isBetter) continue
      ;[best, losses] = [candidate, left]
      break
    }
    if (best !== before) continue
    lost.add(loss.piece.source)
    onLost(loss.piece.source as LineRole)
    losses = losses.slice(1)
  }
  return best
}
