import { readTags, tagAttribute } from '../../scan/html/outline.js'
import { type Charset, NOT_ASCII } from '../../shared/charset/charset.js'
import { encodeLegacy } from '../../shared/charset/encodings.js'
import { escapeIn, languageOf } from '../../shared/script-text.js'
import { Problem } from '../engine/errors.js'

/**
 * A character that a page's encoding lacks is written as a reference, which a `script` or a `style` would take literally.
 * This writes it there as an escape of the element's own language.
 */
export function withScriptsInEncoding(html: string, charset: Charset): string {
  if (!NOT_ASCII.test(html) || charset.encoding.startsWith('utf')) return html
  const tags = readTags(html)
  let result = ''
  let from = 0
  for (const [index, tag] of tags.entries()) {
    const { name, end, closing } = tag
    if (closing || !/^(?:script|style)$/i.test(name)) continue
    const type = tagAttribute(html, tag, 'type')
    const text = html.slice(end, tags[index + 1]?.start)
    // A backslash before the character would otherwise escape the backslash of the escape.
    const spelled = text.replace(/\\\\|\\?(\P{ASCII})/gu, (same, char?: string) => {
      if (!char || encodeLegacy(char, charset.encoding)) return same
      const escaped = escapeIn(languageOf(name.toLowerCase(), type), char)
      if (escaped) return escaped
      throw new Problem(
        `A <script type="${type}"> holds "${char}", which ${charset.encoding} lacks. Save or send the page as UTF-8.`,
      )
    })
    result += html.slice(from, end) + spelled
    from = end + text.length
  }
  return result + html.slice(from)
}
