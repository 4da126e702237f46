/** What CommonMark takes for HTML: blocks (4.6) and inline tags (6.6). */

const TAG_NAME = /<[A-Za-z][A-Za-z0-9-]*/y
const ATTRIBUTE = /[\t-\r ]+[A-Za-z_:][\w.:-]*(?:[\t-\r ]*=[\t-\r ]*(?:[^\0- "'=<>`]+|'[^']*'|"[^"]*"))?/y
const TAG_END = /[\t-\r ]*\/?>/y
const END_TAG = /<\/[A-Za-z][A-Za-z0-9-]*[\t-\r ]*>/y

/** The end of a sticky pattern's match at `index`, or -1. */
export function matchAt(pattern: RegExp, text: string, index: number): number {
  pattern.lastIndex = index
  return pattern.test(text) ? pattern.lastIndex : -1
}

/** The end of the start or end tag at `index`, or -1. */
export function tagEnd(text: string, index: number): number {
  let end = matchAt(TAG_NAME, text, index)
  if (end < 0) return matchAt(END_TAG, text, index)
  for (let next = end; next >= 0; next = matchAt(ATTRIBUTE, text, end)) end = next
  return matchAt(TAG_END, text, end)
}

/** Comments and their like: how each opens, and the text that closes it. */
export const DELIMITED: readonly [open: RegExp, close: string][] = [
  [/<!(?=--)/y, '-->'],
  [/<\?/y, '?>'],
  [/<!\[CDATA\[/y, ']]>'],
  [/<![A-Za-z]/y, '>'],
]

const VERBATIM = /^<(?:script|pre|textarea|style)(?:[ \t>]|$)/i
const VERBATIM_END = /<\/(?:script|pre|textarea|style)>/i
const BLOCK = new RegExp(
  `^</?(?:${`address article aside base basefont blockquote body caption center col colgroup dd details dialog
  dir div dl dt fieldset figcaption figure footer form frame frameset h[1-6] head header hr html iframe legend
  li link main menu menuitem nav noframes ol optgroup option p param search section summary table tbody td
  tfoot th thead title tr track ul`.replace(/\s+/g, '|')})(?:[ \\t]|/?>|$)`,
  'i',
)

export type BlockEnd = (line: string) => boolean
const atBlankLine: BlockEnd = (line) => line === ''

/** If the line starts an HTML block, the test for the block's last line. */
export function htmlBlock(line: string, inParagraph: boolean): BlockEnd | undefined {
  if (line[0] !== '<') return undefined
  if (VERBATIM.test(line)) return (text) => VERBATIM_END.test(text)
  const close = DELIMITED.find(([open]) => matchAt(open, line, 0) >= 0)?.[1]
  if (close) return (text) => text.includes(close)
  if (BLOCK.test(line)) return atBlankLine
  const end = inParagraph ? -1 : tagEnd(line, 0)
  return end > 0 && /^[ \t]*$/.test(line.slice(end)) ? atBlankLine : undefined
}
