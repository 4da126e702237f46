/**
 * The rule gives a component its attributes undecoded, which is right for a string result. Preact escapes them once more in
 * a vnode, so `&amp;` would become `&amp;amp;`. Only escaped text is changed here, so none can turn into markup.
 */
import { decodeHTMLAttribute } from 'entities/decode'
import { escapePattern } from '../scan/keys.js'
import type { Props } from '../shared/match-props.js'

const REFERENCE = /&#?\w+;/g
const ESCAPES: Record<string, string> = { '&': '&amp;', '"': '&quot;', '<': '&lt;' }

/** As preact-render-to-string escapes text and attributes. */
const escaped = (text: string): string => text.replace(/[&"<]/g, (char) => ESCAPES[char])

const encodedIn = (props: Props): string[] =>
  Object.values(props).filter((value): value is string => typeof value === 'string' && value.includes('&'))

/**
 * A printed vnode, with the references of the element's attributes meaning what they meant there. A component may have cut an
 * attribute up, so each reference counts alone, unless the element's content has it too.
 */
export function withAttributeText(html: string, props: Props, content: string): string {
  const pieces = encodedIn(props).flatMap((value) => {
    const references = value.match(REFERENCE) ?? []
    return references.some((each) => content.includes(each)) ? value : references
  })
  if (pieces.length === 0) return html
  const meanings = new Map(pieces.map((piece) => [escaped(piece), escaped(decodeHTMLAttribute(piece))]))
  const longestFirst = [...meanings.keys()].sort((a, b) => b.length - a.length)
  return html.replace(
    new RegExp(longestFirst.map(escapePattern).join('|'), 'g'),
    (piece) => meanings.get(piece) as string,
  )
}

/** The props for the browser, where Preact takes each as text. Those that `printed` shows only as text are decoded. */
export function withBrowserText(props: Props, printed: string): Props {
  const isOnlyText = (value: string): boolean =>
    printed.includes(escaped(value)) && !printed.replaceAll(escaped(value), '').includes(value)
  const decoded = encodedIn(props).filter(isOnlyText)
  if (decoded.length === 0) return props
  return Object.fromEntries(
    Object.entries(props).map(([name, value]) => [
      name,
      decoded.includes(value as string) ? decodeHTMLAttribute(value as string) : value,
    ]),
  )
}
