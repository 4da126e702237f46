/** A Markdown page is rendered in passages, which are runs of lines whose meaning no other line can change. */

import { leadStart } from '../../scan/lines.js'
import { type LineRole, rolesOf } from '../../scan/markdown/blocks.js'
import { labelsIn } from '../../scan/markdown/plain-text.js'
import { after, type Maybe, Output } from '../../shared/maybe.js'
import type { Range, ScannedText, Sink } from '../element/page-instance.js'
import { splitAtOwnText, withoutOwnMarks } from '../tokens.js'
import { blocksOf, joinLines, type Original, type OutputLine } from './losses.js'
import { repair } from './repair.js'

const LOST =
  'This line is not read as it was written, because of the output beside it. Put the tag on a line of its own, with a blank line before and after it.'

/** The index of the line that holds an offset. */
function lineAt(roles: LineRole[], offset: number): number {
  let [low, high] = [0, roles.length - 1]
  while (low < high) {
    const middle = (low + high + 1) >> 1
    if (roles[middle].start <= offset) low = middle
    else high = middle - 1
  }
  return low
}

/** Cuts marked output into lines, whose pieces know where they came from. */
function linesOf(marked: string, roles: LineRole[], isInElement: (offset: number) => boolean): OutputLine[] {
  const lines: OutputLine[] = [{ pieces: [], ending: '' }]
  const parts = splitAtOwnText(marked)
  for (let at = 0; at < parts.length; at += 2) {
    const offset = parts[at - 1] ? Number(parts[at - 1]) : -1
    const first = lineAt(roles, offset)
    const origin = { isInElement: isInElement(offset) }
    for (const [index, text] of parts[at].split(/(\r\n?|\n)/).entries()) {
      const line = lines[lines.length - 1]
      const sourceLine = first + index / 2
      const source = offset < roles[0].start ? undefined : roles[sourceLine]
      if (index % 2) lines.push({ pieces: [], ending: '' })
      if (index % 2) line.ending = text
      else if (text || (source && index > 0))
        line.pieces.push({
          ...origin,
          text,
          source,
          sourceLine,
          isFirst: source && (index > 0 || source.start === offset),
        })
    }
  }
  return lines
}

/** Has `render` render each passage, and repairs the output of those that hold an element. */
export function renderPassages(
  text: ScannedText,
  sink: Sink,
  render: (range: Range, sink: Sink) => void,
): void {
  const { page, source, origin } = text
  const { elements } = source
  const roles = rolesOf(source.text)
  const decode = (part: string): string => page.decode(part)
  const labels = labelsIn(source.text, decode)
  const written: Original = { blockOf: blocksOf(roles), labels, decode }
  const hint = ({ contentStart }: LineRole): void => {
    if ('locator' in origin)
      page.warn?.(origin.locator.start + origin.original(contentStart), LOST, { hint: 'lost Markdown' })
  }

  function renderPassage(range: Range, outermost: typeof elements): void {
    const parts: Parameters<Sink['add']>[] = []
    const output = new Output()
    render(range, { add: (...part) => void (parts.push(part) && output.add(part[0])) })
    const isInElement = (offset: number): boolean =>
      outermost.some(({ start, end }) => start < offset && offset < end)
    const mend = (marked: string): string => {
      const lines = linesOf(marked, roles, isInElement)
      return joinLines(repair(lines, written, hint))
    }
    // Parts stay apart unless they have changed, since a stream writes what `Head` holds before its element.
    const mended = after(output.join(), (marked) => {
      const html = page.afterPage?.whenFilled(marked, mend, withoutOwnMarks(marked)) ?? mend(marked)
      return html === withoutOwnMarks(marked) ? undefined : html
    })
    for (const [at, [part, instance]] of parts.entries())
      sink.add(
        after(
          mended,
          (html): Maybe<string> => (html === undefined ? after(part, withoutOwnMarks) : at === 0 ? html : ''),
        ),
        instance,
      )
  }

  let from = 0
  for (let index = 0; index < elements.length; ) {
    let line = lineAt(roles, elements[index].start)
    while (line > 0 && !roles[line].isFresh) line--
    // The line end before an element goes with it, because `removeLine` may drop it.
    const start = Math.max(from, leadStart(source.text, roles[line].start, from))
    const range = { from: start, to: source.text.length, index }
    const outermost: typeof elements = []
    do {
      const element = elements[index]
      outermost.push(element)
      index += 1 + element.descendants
      line = Math.max(line, lineAt(roles, element.end - 1) + 1)
      while (line < roles.length && !roles[line].isFresh) line++
    } while (index < elements.length && elements[index].start < (roles[line]?.start ?? range.to))
    if (line < roles.length) range.to = leadStart(source.text, roles[line].start, start)
    if (from < start) sink.add(source.text.slice(from, start))
    renderPassage(range, outermost)
    from = range.to
  }
  if (from < source.text.length) sink.add(source.text.slice(from))
}
