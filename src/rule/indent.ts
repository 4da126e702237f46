import { PREFORMATTED } from '../scan/html/names.js'
import { readTags } from '../scan/html/outline.js'
import { addPrefix } from '../scan/lines.js'
import type { Match } from './pattern.js'

/** Gives the later lines of an element's output the indent, or the Markdown prefix, of its first. */
export function indentOutput(html: string, { newline, indent, position, input, prefix }: Match): string {
  if (!html.includes('\n')) return html
  const startsLine = newline !== '' || position === 0 || /[\n\uFEFF]/.test(input[position - 1])
  // The prefix is Markdown's syntax and not content, so preformatted lines need it too.
  const own = startsLine && !prefix.includes('>') ? indent.slice(prefix.length) : ''
  return addPrefix(own ? indentLines(html, own) : html, prefix)
}

function indentLines(html: string, indent: string): string {
  let result = ''
  let from = 0
  let depth = 0
  const take = (to: number, verbatim: boolean): void => {
    result += verbatim ? html.slice(from, to) : html.slice(from, to).replaceAll('\n', `\n${indent}`)
    from = to
  }
  for (const tag of readTags(html)) {
    take(tag.start, depth > 0)
    // A line end in an attribute's value is content as well.
    const text = html.slice(tag.start, tag.end)
    result += text.replace(/("[^"]*"|'[^']*')|\n/g, (_, quoted) => quoted ?? `\n${indent}`)
    from = tag.end
    if (PREFORMATTED.has(tag.name.toLowerCase())) depth = Math.max(0, depth + (tag.closing ? -1 : 1))
  }
  take(html.length, depth > 0)
  return result
}
