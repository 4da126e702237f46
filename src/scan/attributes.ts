/** A name as written, and its source text; `true` for a bare attribute. */
export type Attribute = [name: string, value: string | true]

// HTML 13.2.5.32 to 13.2.5.38: a name may start with `=`, and only a quote right after `=` opens a value.
const ATTRIBUTE =
  /([^\t\n\f\r />][^\t\n\f\r />=]*)(?:[\t\n\f\r ]*=[\t\n\f\r ]*(?:"([^"]*)"|'([^']*)'|([^\t\n\f\r >]*)))?/g

/** Reads the part of a start tag that follows its name. Of two attributes of one name, the first counts. */
export function readAttributes(text: string): Attribute[] {
  const attributes: Attribute[] = []
  const seen = new Set<string>()
  ATTRIBUTE.lastIndex = 0
  for (let match = ATTRIBUTE.exec(text); match; match = ATTRIBUTE.exec(text)) {
    const name = match[1].toLowerCase()
    if (!seen.has(name)) attributes.push([match[1], match[2] ?? match[3] ?? match[4] ?? true])
    seen.add(name)
  }
  return attributes
}

/** The source text of one attribute, whose name is given in lower case. */
export function attributeIn(text: string, name: string): string | undefined {
  const value = readAttributes(text).find(([written]) => written.toLowerCase() === name)?.[1]
  return value === true ? '' : value
}
