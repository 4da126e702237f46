/** The text that a browser shows for a line of Markdown, such as a heading. */
import { linkTailEnd } from './links.js'

/** An escape, a code span, an autolink, a run of backticks that opens nothing, and a tag or comment. */
const LITERAL_OR_TAG =
  /\\([!-/:-@[-`{-~])|(`+)(?!`)(.*?[^`])\2(?!`)|<([a-z][\w.+-]+:[^\s<>]*|[^\s<>@]+@[\w.-]+)>|(`+)|<!--.*?-->|<\/?[a-z][a-z\d-]*(?:\s(?:"[^"]*"|'[^']*'|[^<>"'])*)?\/?>/gis
const EMPHASIS = /(\*|~~)(?![\s*~])(.*?[^\s*~])\1|(?<![\p{L}\p{N}])_(?![\s_])(.*?[^\s_])_(?![\p{L}\p{N}])/gsu

const TAG = /<(?:!--.*?--|\/?[a-z][a-z\d-]*(?:\s(?:"[^"]*"|'[^']*'|[^"'<>])*)?\/?)>/gis
/** Matches a mark of code, an escape, a hard break, emphasis, a link or an autolink. */
const MARKS =
  /`|\\(?:[!-/:-@[-~]|$)|\*\S|\S\*|~~|(?<![\p{L}\p{N}])_\S|\S_(?![\p{L}\p{N}])|\][([]|<[\w.+-]+[:@]/u

/** As character references, punctuation means nothing to the later steps. */
const literal = (text: string): string => text.replace(/[!&*<[\]_~]/g, (char) => `&#${char.charCodeAt(0)};`)

/** How a link's label is compared with that of a definition. */
const labelOf = (text: string): string => text.trim().replace(/\s+/g, ' ').toLowerCase()

export const labelsIn = (markdown: string, decode: (label: string) => string = String): Set<string> =>
  new Set(Array.from(markdown.matchAll(/^[ >]*\[([^[\]]+)\]:/gm), ([, label]) => labelOf(decode(label))))

function withoutLinks(inline: string, labels: ReadonlySet<string>): string {
  const opens: number[] = []
  let text = ''
  for (let at = 0; at < inline.length; at++) {
    const open = inline[at] === ']' ? opens.pop() : undefined
    if (inline[at] === '[') opens.push(text.length)
    if (open !== undefined) {
      const content = text.slice(open + 1)
      const [reference = '', label] = /^\[([^[\]]*)\]/.exec(inline.slice(at + 1)) ?? []
      const tail = linkTailEnd(inline, at + 1)
      if (tail >= 0 || labels.has(labelOf(label || content))) {
        // An image has no text.
        text = text[open - 1] === '!' ? text.slice(0, open - 1) : text.slice(0, open) + content
        at = tail >= 0 ? tail - 1 : at + reference.length
        continue
      }
    }
    text += inline[at]
  }
  return text
}

/** Character references are left in the result. `labels` are those of the page's link definitions. */
export function plainText(inline: string, labels: ReadonlySet<string>): string {
  const untagged = inline.replace(LITERAL_OR_TAG, (_, escaped, _ticks, code, url, unpaired) =>
    literal(escaped ?? code?.replace(/^ (.*\S.*) $/s, '$1') ?? url ?? unpaired ?? ''),
  )
  let text = withoutLinks(untagged.replace(/\\(?=[\r\n])/g, ''), labels)
  while (EMPHASIS.test(text)) text = text.replace(EMPHASIS, '$2$3')
  return text
}

/** Whether a line may have inline Markdown. It errs towards yes, since a mark may pair with one on another line. */
export function hasMarks(inline: string, labels: ReadonlySet<string>): boolean {
  const text = inline.replace(TAG, '')
  return (
    MARKS.test(text) || [...text.matchAll(/\[([^[\]]+)\]/g)].some(([, label]) => labels.has(labelOf(label)))
  )
}
