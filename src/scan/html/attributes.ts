import { EQUALS, endsTagName, isSpace } from './tag-end.js'

/** A name as written, and its source text; `true` for a bare attribute. */
export type Attribute = [name: string, value: string | true]

/** With more attributes than this, repeats are found through a set. */
const FEW = 16

/**
 * Reads the part of a start tag that follows its name (HTML 13.2.5.32 to 13.2.5.38). Of two attributes of one name, the
 * first counts. A loop is faster here than a regular expression, and every instance pays for it.
 */
export function readAttributes(text: string): Attribute[] {
  const attributes: Attribute[] = []
  let index = 0
  while (index < text.length) {
    if (endsTagName(text.charCodeAt(index))) {
      index++
      continue
    }
    // Even `=` may start a name.
    const start = index++
    while (index < text.length && !endsName(text.charCodeAt(index))) index++
    const name = text.slice(start, index)
    index = skipSpaces(text, index)
    if (text.charCodeAt(index) !== EQUALS) {
      attributes.push([name, true])
      continue
    }
    const from = skipSpaces(text, index + 1)
    const quote = text[from]
    const quoted = quote === '"' || quote === "'"
    index = quoted ? text.indexOf(quote, from + 1) : unquotedEnd(text, from)
    if (index < 0) index = text.length
    attributes.push([name, text.slice(quoted ? from + 1 : from, index)])
    if (quoted) index++
  }
  return withoutRepeats(attributes)
}

const endsName = (code: number): boolean => code === EQUALS || endsTagName(code)

function skipSpaces(text: string, from: number): number {
  let index = from
  while (index < text.length && isSpace(text.charCodeAt(index))) index++
  return index
}

function unquotedEnd(text: string, from: number): number {
  let index = from
  while (index < text.length && text[index] !== '>' && !isSpace(text.charCodeAt(index))) index++
  return index
}

function mayRepeat(attributes: Attribute[]): boolean {
  if (attributes.length > FEW) return true
  for (let at = 1; at < attributes.length; at++) {
    for (let before = 0; before < at; before++)
      if (attributes[at][0].length === attributes[before][0].length) return true
  }
  return false
}

export function withoutRepeats(attributes: Attribute[]): Attribute[] {
  if (!mayRepeat(attributes)) return attributes
  const seen = new Set<string>()
  return attributes.filter(([name]) => seen.size < seen.add(name.toLowerCase()).size)
}

/** The source text of one attribute, whose name is given in lower case. */
export function attributeIn(text: string, name: string): string | undefined {
  if (text.length <= name.length) return undefined
  const value = readAttributes(text).find(([written]) => written.toLowerCase() === name)?.[1]
  return value === true ? '' : value
}
