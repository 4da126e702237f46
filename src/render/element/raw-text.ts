import { readTags } from '../../scan/html/outline.js'

const MAY_HAVE = /<(?:script|style)[ >]/
const ESCAPED: Record<string, string> = { '&quot;': '"', '&amp;': '&', '&lt;': '<' }

/** Preact escapes the text of `script` and `style`, where a browser decodes nothing. This undoes that, safely. */
export function withRawText(html: string): string {
  if (!MAY_HAVE.test(html)) return html
  const tags = readTags(html)
  let result = ''
  let from = 0
  let foreign = 0
  for (const [index, { name, end, closing, selfClosing }] of tags.entries()) {
    if ((name === 'svg' || name === 'math') && !selfClosing) foreign += closing ? -1 : 1
    if (closing || foreign > 0 || (name !== 'script' && name !== 'style')) continue
    const text = html.slice(end, tags[index + 1]?.start)
    // Text with these characters was not escaped: it came from `dangerouslySetInnerHTML`, `raw()` or the page.
    if (/["<]|&(?!(?:quot|amp|lt);)/.test(text)) continue
    // A backslash in `</script` changes nothing in a string of JSON, JavaScript or CSS, and keeps the text from ending
    // its element.
    const raw = text
      .replace(/&(?:quot|amp|lt);/g, (escaped) => ESCAPED[escaped])
      .replace(/<(?=\/(?:script|style))/gi, '<\\')
    result += html.slice(from, end) + (name === 'script' ? raw.replaceAll('<!--', '\\u003c!--') : raw)
    from = end + text.length
  }
  return result + html.slice(from)
}
