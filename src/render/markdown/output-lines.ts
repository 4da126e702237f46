/** Cuts rendered Markdown into lines, whose pieces know whether the page or a component wrote them. */

import type { LineRole } from '../../scan/markdown/blocks.js'
import { htmlBlock } from '../../scan/markdown/html.js'
import { lineAt, parseMarkdown } from '../../scan/markdown/parse.js'
import { hasMarks } from '../../scan/markdown/plain-text.js'
import { OWN_TEXT } from '../tokens.js'

/** Text within one line of the output. */
export interface Piece {
  text: string
  /** For the page's own text, the role of its line in the source. */
  role?: LineRole | undefined
  /** It has inline Markdown, which shows as typed in an HTML block. */
  hasMarks: boolean
  /** It starts output that a converter would change, unless that lies in an HTML block. */
  fragile?: 'a script or a style' | 'raw HTML' | undefined
  /** Where the page's own text last stopped, which for output is the start of its element. */
  offset: number
}

export interface OutputLine {
  pieces: Piece[]
  /** The role of the source's line that it starts. Unset if it starts inside a component's output. */
  role?: LineRole | undefined
  /** It starts in fragile output, or in a fence or a `pre` that a component has opened. */
  isVerbatim: boolean
  /** What its block has from this line on, and the first line of the block after that. */
  ahead: { hasMarks?: boolean; isUnderlined?: boolean; nextBlock?: LineRole | undefined }
  /** The line end, and the lines after it that have no role. */
  ending: string
}

/** What is known of the source. */
export interface Original {
  roles: LineRole[]
  /** The labels of its link definitions. */
  labels: ReadonlySet<string>
  /** In a page of bytes, the second byte of a character may look like a backslash or a backtick. */
  decode(text: string): string
  /** Fails the page, for output in a place where no converter would keep it. */
  refuse(piece: Piece): never
}

const VERBATIM_TAG = /<(\/?)(?:pre|script|style|textarea)(?![\w-])/gi
const FENCE = /^[ \t>]*(?:```|~~~)/
/** Matches a script or a style with a character that some converter changes in a paragraph. */
const FRAGILE = /<(script|style)\b[^>]*>[^<]*?(?:["'>&*`\\[~\n]|<(?!\/\1)|\b_|--|:\/\/)/i
const ISLAND_START = /^<!--island [^>]*>/

export const textOf = (pieces: Piece[]): string => pieces.map(({ text }) => text).join('')

/** Whether output starts with a tag that opens an HTML block wherever it starts a line. */
export const startsWithBlock = (output: string): boolean =>
  /^<\/?[a-z]/i.test(output.replace(ISLAND_START, '')) &&
  Boolean(htmlBlock(output.replace(ISLAND_START, ''), true))

/** Ordinary text in output is escaped already. What is left is in a script, a style or `raw()`. */
function fragilityOf(output: string, { labels }: Original): Piece['fragile'] {
  if (FRAGILE.test(output) && /<(?:script|style)/i.test(parseMarkdown(`\n${output}`).markup))
    return 'a script or a style'
  const isFragile = (): boolean => hasMarks(output, labels) || /\S[ \t]*\r?\n[ \t>]*[^\s>]/.test(output)
  return startsWithBlock(output) && isFragile() ? 'raw HTML' : undefined
}

export function linesOf(marked: string, source: Original): OutputLine[] {
  const { roles, labels, decode } = source
  const parts = OWN_TEXT.split(marked)
  let line: OutputLine = { pieces: [], isVerbatim: false, ahead: {}, ending: '' }
  const lines = [line]
  let [offset, isVerbatim] = [0, false]

  const endLine = (ending: string, role?: LineRole): void => {
    line.ending = ending
    line = { pieces: [], role, isVerbatim, ahead: {}, ending: '' }
    lines.push(line)
  }

  const addOutput = (output: string): void => {
    const fragile = isVerbatim ? undefined : fragilityOf(output, source)
    for (const [at, text] of output.split(/(\r\n?|\n)/).entries()) {
      if (at % 2) endLine(text)
      if (at % 2 && fragile) line.isVerbatim = true
      if (at % 2 || !text) continue
      const isMarkdown = at === 0 && !isVerbatim && !fragile && !text.includes('<') && hasMarks(text, labels)
      line.pieces.push({ text, offset, hasMarks: isMarkdown, fragile: at === 0 ? fragile : undefined })
      if (FENCE.test(text)) isVerbatim = !isVerbatim
      for (const [, slash] of text.matchAll(VERBATIM_TAG)) isVerbatim = !slash
    }
  }

  const addOwnText = (own: string, start: number): void => {
    const lineEnd = /\r\n?|\n|$/g
    let index = lineAt(roles, start)
    if (line.pieces.length === 0 && roles[index]?.start === start) line.role ??= roles[index]
    for (let from = 0; ; index++) {
      const [role, end] = [roles[index], (lineEnd.exec(own) as RegExpExecArray).index]
      const text = own.slice(from, end)
      const content = from > 0 || role?.start === start ? text.slice(role?.contentStart - role?.start) : text
      const isMarkdown = role?.kind === 'paragraph' && !isVerbatim && hasMarks(decode(content), labels)
      offset = (from > 0 ? role?.start : start) + text.length
      line.pieces.push({ text, role, offset, hasMarks: isMarkdown })
      if (end === own.length) return
      for (let skipped = role?.skipped; skipped > 0; skipped--) lineEnd.test(own)
      from = lineEnd.lastIndex
      endLine(own.slice(end, from), roles[index + 1])
    }
  }

  for (let at = 0; at < parts.length; at += 2) {
    if (parts[at - 1]) addOwnText(parts[at], Number(parts[at - 1]))
    else if (parts[at]) addOutput(parts[at])
  }
  return lines
}
