/** A Markdown page is rendered in passages, which are runs of lines whose meaning no other line can change. */

import { type Locator, leadStart } from '../../scan/lines.js'
import { lineAt } from '../../scan/markdown/parse.js'
import { labelsIn } from '../../scan/markdown/plain-text.js'
import { after, type Maybe } from '../../shared/maybe.js'
import type { Range, ScannedText, Sink } from '../element/page-instance.js'
import { gather } from '../element/placing.js'
import { RenderError } from '../engine/errors.js'
import { OWN_TEXT } from '../tokens.js'
import { linesOf, type Original, type Piece } from './output-lines.js'
import { Repair } from './repair.js'

/** Has `render` render each passage, and repairs the output of those that hold an element. */
export function renderPassages(
  { page, source }: ScannedText,
  locator: Locator,
  sink: Sink,
  render: (range: Range, sink: Sink) => void,
): void {
  const { elements, roles = [] } = source
  const decode = (part: string): string => page.decode(part)
  const original: Original = {
    roles,
    decode,
    refuse,
    labels: labelsIn(source.text, decode),
  }

  function refuse({ offset, fragile }: Piece): never {
    const { key, start } = elements.findLast((each) => each.start <= offset) ?? elements[0]
    const problem = fragile
      ? `<${key}> writes ${fragile}, which a Markdown converter would change in this place. Put the tag on a line of its own, with a blank line before and after it.`
      : `<${key}> leaves a fence open, which would make code of the text after it.`
    throw page.stop(
      new RenderError(problem, { key, filename: page.options.filename, locator, offset: start }),
    )
  }

  function renderPassage(range: Range): void {
    const { parts, content } = gather((into) => render(range, into))
    const mend = (marked: string): string => new Repair(original).run(linesOf(marked, original))
    // Parts stay apart unless they have changed, since a stream writes what `Head` holds before its element.
    const mended = after(content, (marked) => {
      const html = page.afterPage?.whenFilled(marked, mend, OWN_TEXT.removeFrom(marked)) ?? mend(marked)
      return parts.length > 1 && html === OWN_TEXT.removeFrom(marked) ? undefined : html
    })
    for (const [at, [part, instance]] of parts.entries())
      sink.add(
        after(
          mended,
          (html): Maybe<string> =>
            html === undefined ? after(part, (text) => OWN_TEXT.removeFrom(text)) : at === 0 ? html : '',
        ),
        instance,
      )
  }

  let from = 0
  for (let index = 0; index < elements.length; ) {
    let line = Math.max(0, lineAt(roles, elements[index].start))
    while (line > 0 && !roles[line].isFresh) line--
    // The line end before an element goes with it, because `removeLine` may drop it.
    const start = Math.max(from, leadStart(source.text, roles[line].start, from))
    const range = { from: start, to: source.text.length, index }
    do {
      const element = elements[index]
      index += 1 + element.descendants
      line = Math.max(line, lineAt(roles, element.end - 1) + 1)
      while (line < roles.length && !roles[line].isFresh) line++
    } while (index < elements.length && elements[index].start < (roles[line]?.start ?? range.to))
    if (line < roles.length) range.to = leadStart(source.text, roles[line].start, start)
    if (from < start) sink.add(source.text.slice(from, start))
    renderPassage(range)
    from = range.to
  }
  if (from < source.text.length) sink.add(source.text.slice(from))
}
