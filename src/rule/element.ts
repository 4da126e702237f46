import { decodeHTMLAttribute } from 'entities/decode'
import { readAttributes } from '../scan/html/attributes.js'
import { TagEnd } from '../scan/html/tag-end.js'
import type { Props } from '../shared/match-props.js'

export interface Parsed {
  startTag: string
  content: string
  props: Props
  /** The `id` attribute, as the browser will read it. */
  id: string | undefined
}

/** Takes apart an element that the scanner, or a client's own pattern, has matched. */
export function parseElement(element: string, key: string, decode: boolean): Parsed {
  const nameEnd = 1 + key.length
  const found = new TagEnd().find(element, nameEnd)
  const contentStart = found < 0 ? element.length : found
  const attributes = readAttributes(element.slice(nameEnd, contentStart))
  const id = attributes.find(([name]) => name === 'id')?.[1]
  const props: Props = {}
  for (const [name, value] of attributes) props[name] = readValue(value, decode)
  return {
    startTag: element.slice(0, contentStart),
    content: element.slice(contentStart, Math.max(contentStart, element.lastIndexOf('</'))),
    props,
    id: (typeof id === 'string' && decodeHTMLAttribute(id)) || undefined,
  }
}

function readValue(value: string | true, decode: boolean): unknown {
  if (value === true || value === 'true') return true
  if (value === 'false') return false
  if (/^(?:0|[1-9]\d*)$/.test(value) && Number.isSafeInteger(Number(value))) return Number(value)
  return decode ? decodeHTMLAttribute(value) : value
}
