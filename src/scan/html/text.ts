import { decodeHTML } from 'entities/decode'
import { RAW_TEXT } from './names.js'
import { tagsIn } from './outline.js'

export const withoutComments = (html: string): string => html.replace(/<!--.*?-->/gs, '')

/** The `textContent` that a browser gives this markup. `markup` has the tags of `html` at the same offsets. */
export function textContent(html: string, markup = html): string {
  let [text, from, templates] = ['', 0, 0]
  let inside = ''
  const add = (to: number): void => {
    const part = html.slice(from, to).replace(/\r\n?/g, '\n')
    const isRaw = RAW_TEXT.has(inside)
    const shown = isRaw ? part : part.replace(/<!--(?:-?>|.*?(?:--!?>|$))/gs, '')
    // The parser drops a line end that comes first in these (HTML 13.2.6.4.7).
    const kept = /^(?:pre|listing|textarea)$/.test(inside) ? shown.replace(/^\n/, '') : shown
    if (templates === 0) text += isRaw && !/^(?:textarea|title)$/.test(inside) ? kept : decodeHTML(kept)
  }
  for (const { name, start, end, closing } of tagsIn(markup)) {
    add(start)
    from = end
    inside = closing ? '' : name.toLowerCase()
    if (name.toLowerCase() === 'template') templates = Math.max(0, templates + (closing ? -1 : 1))
  }
  add(html.length)
  return text
}
