/**
 * A digest of an island's props. By it, the browser tells whether its render equals the server's, even if a script has
 * edited the DOM.
 */
import type { Props } from './match-props.js'

/** `strokeWidth`, `stroke-width` and `STROKEWIDTH` are one attribute. */
export const attributeKey = (name: string): string =>
  name
    .toLowerCase()
    .replace(/\W/g, '')
    .replace(/^(?:default(?=value|checked)|html(?=for)|xlink)|^(class)name$/, '$1')

/** The props of an element that say what its attributes and its inner HTML are. */
export const attributeProps = (props: Props): [name: string, value: unknown][] =>
  Object.entries(props).filter(
    ([name, value]) => typeof value !== 'function' && !/^(?:children$|key$|ref$|__)/.test(name),
  )

/** `preact/compat` renames props and adds `px`, and may be loaded on one side only. */
function textOf([name, value]: [string, unknown], files: string[]): string {
  const isCompound = typeof value === 'object' && /^(?:style|dangerouslySetInnerHTML)$/.test(name)
  const text = isCompound ? JSON.stringify(value).replace(/px|"/g, '') : `${value}`
  const withName = (word: string): string =>
    word.replace(/^.*\/([\w.-]+)/, (url, file) => (files.includes(file) ? file : url))
  return attributeKey(name) + (files[0] ? text.replace(/[^\s(,]+/g, withName) : text)
}

/** An FNV-1a hash of the props of each element, in document order. Of the URL of one of `files`, only that name counts. */
export function digestOf(elements: Iterable<Props>, files: string[] = []): string {
  let sum = 1
  for (const props of elements) {
    const texts = attributeProps(props)
      .filter(([, value]) => value != null)
      .map((prop) => textOf(prop, files))
    const text = `${[...new Set(texts)].sort()}>`
    for (let at = 0; at < text.length; at++) sum = Math.imul(sum ^ text.charCodeAt(at), 16_777_619)
  }
  return (sum >>> 0).toString(36)
}
