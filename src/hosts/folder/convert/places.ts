/** Moves a finding from its place in a converter's HTML to the same tag in the source. */
import { type Finding, findingAt } from '../../../node/diagnostics.js'
import { escapePattern, Keys } from '../../../scan/keys.js'
import { Locator } from '../../../scan/lines.js'
import { markupOf } from '../../../scan/scanner.js'

const TAG = /^(<\/?[^\s/<>]+)(?:"[^"]*"|'[^']*'|[^<>"'])*>/

function offsetOf(text: string, line: number, column: number): number {
  const start = [...text.matchAll(/^\uFEFF?|\r\n?|\n/g)][line - 1]
  return start ? start.index + start[0].length + column - 1 : -1
}

/**
 * A converter may add, drop and change tags. So a tag is traced only if both texts have the same number of its kind:
 * of the whole tag, or else of its name.
 */
function trace(offset: number, html: string, markup: string): number | undefined {
  const start = html.lastIndexOf('<', offset)
  const [tag, name] = TAG.exec(html.slice(start)) ?? []
  if (!tag || offset >= start + tag.length) return undefined
  for (const [pattern, within] of [
    [escapePattern(tag), offset - start],
    [`${escapePattern(name)}[\\s/>]`, 0],
  ] as const) {
    const [made, written] = [html, markup].map((text) =>
      Array.from(text.matchAll(new RegExp(pattern, 'gi')), ({ index }) => index),
    )
    if (made.length === written.length && made.includes(start)) return written[made.indexOf(start)] + within
  }
  return undefined
}

/** A finding that cannot be traced loses its line, and shows the HTML. */
export function inSource(finding: Finding, file: string, html: string, source: string): Finding {
  const { line, column = 1 } = finding
  if (finding.file !== file || !line) return finding
  const format = /\.(?:mdx?|markdown)$/i.test(file) ? 'markdown' : 'html'
  const markup = markupOf(source, { keys: new Keys([]), format, voids: true })
  const offset = trace(offsetOf(html, line, column), html, markup)
  if (offset !== undefined)
    return { ...finding, ...findingAt(file, new Locator(source), offset, finding.problem) }
  const excerpt = `  In the HTML that it is converted to:\n${finding.excerpt}`
  return { ...finding, line: undefined, column: undefined, excerpt }
}
