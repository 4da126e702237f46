import { readAttributes } from '../../scan/html/attributes.js'
import { PREFORMATTED, RAW_TEXT } from '../../scan/html/names.js'
import { outline, type Span } from '../../scan/html/outline.js'

// The printer in preact-render-to-string is not used: it has no line length, drops raw markup, and indents the
// text of a nested `pre`.

const INDENT = '  '
/** The inline elements, beside which a line end would show as a space. */
const INLINE =
  /^(?:a|abbr|b|bdi|bdo|cite|code|data|del|dfn|em|i|ins|kbd|mark|q|s|samp|small|span|strong|sub|sup|time|u|var|wbr|tspan)$/

/** Indents HTML, breaking up the elements that are longer than `lineLength`. */
export function prettify(html: string, lineLength: number): string {
  const startTag = (span: Span, indent: string): string => {
    const written = html.slice(span.start, span.contentStart)
    if (written.length - 1 <= lineLength) return written
    const lines = [html.slice(span.start, span.nameEnd)]
    for (const [name, value] of readAttributes(html.slice(span.nameEnd, span.contentStart))) {
      const quote = value !== true && value.includes('"') ? "'" : '"'
      const attribute = value === true ? name : `${name}=${quote}${value}${quote}`
      if (lines[lines.length - 1].length + 1 + attribute.length > lineLength) lines.push(INDENT + attribute)
      else lines[lines.length - 1] += ` ${attribute}`
    }
    return lines.join(`\n${indent}`) + (written.endsWith('/>') ? '/>' : '>')
  }

  /** Each child gets a line, but text and inline elements stay together. */
  const lines = (spans: Span[], from: number, to: number, indent: string): string[] => {
    const result: string[] = []
    let run = from
    const endRun = (end: number): void => {
      const text = html.slice(run, end)
      if (/[^\t\n\f\r ]/.test(text)) result.push(text)
    }
    for (const span of spans) {
      if (INLINE.test(span.name) && !standsApart(span, spans, from, to)) continue
      endRun(span.start)
      result.push(element(span, indent))
      run = span.end
    }
    endRun(to)
    return result
  }

  const element = (span: Span, indent: string): string => {
    if (span.contentEnd - span.start <= lineLength) return html.slice(span.start, span.end)
    const open = startTag(span, indent)
    if (PREFORMATTED.has(span.name) || RAW_TEXT.has(span.name) || span.contentStart === span.contentEnd) {
      return open + html.slice(span.contentStart, span.end)
    }
    const inner = indent + INDENT
    const content = lines(span.children, span.contentStart, span.contentEnd, inner)
    return `${[open, ...content].join(`\n${inner}`)}\n${indent}${html.slice(span.contentEnd, span.end)}`
  }

  return lines(outline(html), 0, html.length, '').join('\n')
}

/** Whether an element is all that its parent holds. */
const standsApart = (span: Span, siblings: Span[], from: number, to: number): boolean =>
  siblings.length === 1 && span.start === from && span.end === to
