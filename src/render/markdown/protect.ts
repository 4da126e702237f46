/**
 * In Markdown, a component's output goes through a converter. This escapes its text, so that the converter leaves it
 * unchanged.
 */

import { RAW_TEXT, VOID } from '../../scan/html/names.js'
import { readTags } from '../../scan/html/outline.js'
import type { Keys } from '../../scan/keys.js'
import { HEAD, hasToken, KEPT, MARK, RAW } from '../tokens.js'

/**
 * Matches what some converter gives a meaning: CommonMark, tables, math, templates, smart punctuation, bare links and
 * emoji.
 */
const MEANINGFUL = new RegExp(
  [
    /[\\`*[\]~^$|{'@\n\r\t]/,
    /(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])/u,
    /(?<=-)-|(?<==)=|(?<=\+)\+|(?<=\.)\.|(?<=www)\.|(?<= ) /,
    /:(?=\/\/|[\w+-]+:)/,
    /(?<=^ ?)[#>+-]|(?<=^ ?\d+)[.)](?= )/,
  ]
    .map(({ source }) => source)
    .join('|'),
  'gu',
)

const TEXT_OR_TOKEN = new RegExp(`[^${MARK}]+|${MARK}[^${MARK}]*${MARK}`, 'g')

const BLANK_LINE = /\n[ \t\r]*\n/

const reference = (char: string): string => `&#${char.charCodeAt(0)};`

function protectText(text: string, keepsSpace: boolean, isPretty: boolean): string {
  return text.replace(TEXT_OR_TOKEN, (part) => {
    if (hasToken(part)) return part
    // Blank lines beside the children stay, since a component writes them to have its children read as Markdown.
    if (!keepsSpace && (isPretty || hasToken(text)) && part.trim() === '') return part
    return part.replace(MEANINGFUL, reference)
  })
}

/** Protects the text between comments. */
const protectBetweenComments = (text: string, keepsSpace: boolean, isPretty: boolean): string =>
  text
    .split(/(<!--.*?-->)/s)
    .map((part, at) => (at % 2 ? part : protectText(part, keepsSpace, isPretty)))
    .join('')

/** What is in `raw()` or in a slot stays Markdown. */
export function protectOutput(output: string, keys: Keys, isPretty: boolean): string {
  const kept: string[] = []
  const hide = (text: string, token: string, keep: (inner: string) => string): string =>
    text
      .split(token)
      .map((part, at) => (at % 2 ? KEPT.write(kept.push(keep(part)) - 1) : part))
      .join('')
  const withoutHead = hide(
    output,
    HEAD.write(),
    (inner) => HEAD.write() + inner.replaceAll(RAW.write(), '') + HEAD.write(),
  )
  const html = hide(withoutHead, RAW.write(), (inner) => inner)

  const open: string[] = []
  let result = ''
  let from = 0
  let hasOwnBlock = html.startsWith('<!--')
  const tags = readTags(html, keys)
  for (const [at, { name, key, start, end, closing, selfClosing }] of tags.entries()) {
    const text = html.slice(from, start)
    const inside = open.at(-1) ?? ''
    // Character references mean nothing in raw text.
    if (RAW_TEXT.has(inside) && inside !== 'textarea' && inside !== 'title') result += text
    else result += protectBetweenComments(text, open.includes('pre') || inside === 'textarea', isPretty)
    // Only an HTML block that starts at a script or a style lasts through its blank lines. It ends with the line of the end tag.
    const content = !closing && /^(?:script|style)$/i.test(name) ? html.slice(end, tags[at + 1]?.start) : ''
    if (content.includes('\n') && (hasOwnBlock || BLANK_LINE.test(content))) {
      result += '\n\n'
      hasOwnBlock = true
    }
    result += html.slice(start, end).replace(/"[^"]*"/g, (value) => value.replace(/[\n\r|`]/g, reference))
    from = end
    const lower = name.toLowerCase()
    if (key && !/^[a-z\d]+$/.test(key)) continue
    if (closing) open.length = Math.max(0, open.lastIndexOf(lower))
    else if (!selfClosing && !VOID.has(lower)) open.push(lower)
  }
  result += protectBetweenComments(html.slice(from), false, isPretty)
  return result.replace(KEPT.pattern, (_, index) => kept[index])
}
