import { type Diagnostic, diagnosticAt } from '../compile/diagnostics.js'
import { FOREIGN_NAMES, HTML_NAMES } from '../scan/html/names.js'
import { isValidKey, Keys } from '../scan/keys.js'
import { Locator } from '../scan/lines.js'
import { type Format, scan } from '../scan/scanner.js'

const NOT_NATIVE = new RegExp(
  `<(?!(?:${[...HTML_NAMES, ...FOREIGN_NAMES].join('|')})[\\s/>])([a-z][^\\s/<>]*)`,
  'gi',
)

/** Whether one character added, dropped or changed, or two swapped, turns one name into the other. */
function isOneTypoApart(a: string, b: string): boolean {
  let at = 0
  while (at < a.length && a[at] === b[at]) at++
  const [restA, restB] = [a.slice(at + 1), b.slice(at + 1)]
  const swapped = a[at] === b[at + 1] && a[at + 1] === b[at] && restA.slice(1) === restB.slice(1)
  return restA === restB || restA === b.slice(at) || restB === a.slice(at) || swapped
}

/** Warns of tags that are not registered, but nearly. */
export function findTypos(
  file: string,
  text: string,
  format: Format,
  known: readonly string[],
): Diagnostic[] {
  const meant = new Map<string, string>()
  for (const name of new Set(Array.from(text.matchAll(NOT_NATIVE), (match) => match[1]))) {
    const lower = name.toLowerCase()
    if (known.includes(name) || known.includes(lower) || !isValidKey(name)) continue
    const key = known.find((candidate) => isOneTypoApart(lower, candidate.toLowerCase()))
    if (key) meant.set(name, key)
  }
  if (meant.size === 0) return []
  // Only the scanner knows which of them are tags, and not text in a comment or in code.
  const locator = new Locator(text)
  return scan(text, { keys: new Keys([...meant.keys()]), format, voids: false }).elements.map(
    ({ key, start }) =>
      diagnosticAt(file, locator, start, `<${key}> is not a component. Did you mean <${meant.get(key)}>?`),
  )
}
