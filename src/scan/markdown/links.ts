/** The parts of a link that hide a tag: destinations and titles (CommonMark 6.3), and definitions (4.7). */
import { matchAt } from './html.js'

const GAP = /[ \t]*(?:(?:\r\n?|\n)[ \t]*)?/y
const LINE_END = /[ \t]*(?:\r\n?|\n|$)/y
const PUNCTUATION = /[!-/:-@[-`{-~]/
/** The specification lets a parser bound the nesting of parentheses, which keeps a run of `[](` linear. */
const PARENTHESES = 32
const LABEL_LENGTH = 999

export const isEscape = (text: string, index: number): boolean =>
  text[index] === '\\' && PUNCTUATION.test(text[index + 1] ?? '')

/** The offset after `close`, or -1 if the text ends or one of `forbidden` comes first. */
function delimitedEnd(text: string, start: number, close: string, forbidden: string): number {
  for (let index = start + 1; index < text.length; index++) {
    if (isEscape(text, index)) index++
    else if (text[index] === close) return index + 1
    else if (forbidden.includes(text[index])) break
  }
  return -1
}

function destinationEnd(text: string, start: number): number {
  if (text[start] === '<') return delimitedEnd(text, start, '>', '<\r\n')
  let depth = 0
  let index = start
  for (; text.charCodeAt(index) > 32 && depth <= PARENTHESES; index++) {
    if (isEscape(text, index)) index++
    else if (text[index] === '(') depth++
    else if (text[index] === ')') {
      if (depth === 0) break
      depth--
    }
  }
  return depth === 0 ? index : -1
}

/** The end of the title that follows a destination after a gap, or -1. */
function titleEnd(text: string, destination: number): number {
  const start = matchAt(GAP, text, destination)
  if (start === destination) return -1
  if (text[start] === '(') return delimitedEnd(text, start, ')', '(')
  return text[start] === '"' || text[start] === "'" ? delimitedEnd(text, start, text[start], '') : -1
}

/** The end of the `(destination "title")` at `start`, or -1. */
export function linkTailEnd(text: string, start: number): number {
  if (text[start] !== '(') return -1
  const destination = destinationEnd(text, matchAt(GAP, text, start + 1))
  if (destination < 0) return -1
  const end = matchAt(GAP, text, Math.max(destination, titleEnd(text, destination)))
  return text[end] === ')' ? end + 1 : -1
}

function definitionEnd(text: string, from: number): number {
  const start = matchAt(GAP, text, from)
  const label = text[start] === '[' ? delimitedEnd(text, start, ']', '[') : -1
  if (label < 0 || text[label] !== ':' || label - start - 2 > LABEL_LENGTH) return -1
  if (text.slice(start + 1, label - 1).trim() === '') return -1
  const destinationStart = matchAt(GAP, text, label + 1)
  const destination = destinationEnd(text, destinationStart)
  if (destination <= destinationStart) return -1
  const title = titleEnd(text, destination)
  const end = title < 0 ? -1 : matchAt(LINE_END, text, title)
  return end < 0 ? matchAt(LINE_END, text, destination) : end
}

/** The end of the link definitions that a paragraph starts with. */
export function definitionsEnd(text: string): number {
  let end = 0
  for (let next = 0; next >= 0; next = definitionEnd(text, end)) end = next
  return end
}
