/** Edits scanned text while keeping its elements' offsets right, and maps offsets back to the page for messages. */
import type { Element, Source } from '../../scan/scanner.js'
import { firstWhere } from '../../shared/search.js'

/** At the offset `at`, `removed` characters are replaced by `added`. */
export interface Edit {
  at: number
  removed: number
  added: string
}

export interface Edited {
  source: Source
  /** Where an offset of the edited text was before. */
  original(offset: number): number
}

/** The edits are in order. Only the text from `start` to `end` is kept. */
export function applyEdits(source: Source, edits: Edit[], start = 0, end = source.text.length): Edited {
  const edit = (whole: string): string => {
    let edited = ''
    let from = start
    for (const { at, removed, added } of edits) {
      edited += whole.slice(from, at) + added
      from = at + removed
    }
    return edited + whole.slice(from, end)
  }
  /** How far the text has moved before each edit, and after the last. */
  const shifts = [-start]
  for (const { removed, added } of edits) shifts.push(shifts[shifts.length - 1] + added.length - removed)
  // What is added at an offset comes before a tag that starts there, and after one that ends there.
  const moved = (offset: number, isStart: boolean): number =>
    offset +
    shifts[firstWhere(edits, ({ at, removed }) => at + removed > offset || (!isStart && at === offset))]
  const elements = source.elements.map((element): Element => {
    const contentStart = moved(element.contentStart, false)
    const isEmpty = element.contentEnd === element.end
    return {
      ...element,
      start: moved(element.start, true),
      nameEnd: moved(element.nameEnd, true),
      contentStart,
      contentEnd: isEmpty ? contentStart : moved(element.contentEnd, true),
      end: moved(element.end, false),
    }
  })
  const original = (offset: number): number =>
    offset - shifts[firstWhere(edits, ({ at, removed }, index) => at + removed + shifts[index + 1] > offset)]
  const text = edit(source.text)
  const markup = source.markup === source.text ? text : edit(source.markup)
  return { source: { text, markup, elements }, original }
}
