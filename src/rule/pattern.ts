import { isInertAt } from '../render/engine/inert-tags.js'
import { escapePattern } from '../scan/keys.js'
import { leadStart } from '../scan/lines.js'
import type { Element } from '../scan/scanner.js'
import { type Maybe, Output } from '../shared/maybe.js'
import { findElements, type RuleScanning } from './loose.js'

/** A top-level element, as the arguments of a replacer describe it. */
export interface Match {
  newline: string
  indent: string
  element: string
  key: string
  /** Where the line end or indent before the element starts. */
  position: number
  input: string
  /** The marks and indent that continue the Markdown list or quote around the element. */
  prefix: string
  /** The element's place among the scanned elements. Unset for a match that came through restream. */
  scanned?: { elements: Element[]; index: number }
}

type Wanted = (key: string, element: string) => boolean

/** `shift` leads from the offsets of the elements to those of `input`. */
function matchesAmong(
  input: string,
  elements: Element[],
  [first, last, shift]: [first: number, last: number, shift: number],
  wanted: Wanted | undefined,
): Match[] {
  const matches: Match[] = []
  let from = 0
  for (let index = first; index <= last; index++) {
    const { key, closed, prefix, descendants } = elements[index]
    const [start, end] = [elements[index].start + shift, elements[index].end + shift]
    const element = input.slice(start, end)
    if (!closed || isInertAt(element, 1 + key.length) || (wanted && !wanted(key, element))) continue
    const position = leadStart(input, start, from)
    const indent = input.slice(position, start).replace(/^\r?\n?/, '')
    const newline = input.slice(position, start - indent.length)
    matches.push({ newline, indent, element, key, position, input, prefix, scanned: { elements, index } })
    from = end
    index += descendants
  }
  return matches
}

/** The outermost closed elements that `wanted` accepts; the inside of the others is looked into. */
export function findMatches(input: string, options: RuleScanning, wanted?: Wanted): Match[] {
  const elements = findElements(input, options)
  return matchesAmong(input, elements, [0, elements.length - 1, 0], wanted)
}

/**
 * `findMatches` for the output of a component that has only wrapped its content, which was scanned with the element
 * already. Scanning it again at each level would be quadratic in the depth. Returns `undefined` for any other output.
 */
export function findMatchesInWrapped(
  output: string,
  { key, scanned }: Match,
  content: string,
  options: RuleScanning,
  wanted: Wanted,
): Match[] | undefined {
  const { contentStart = 0, contentEnd = 0, descendants = 0 } = scanned?.elements[scanned.index] ?? {}
  if (
    !scanned ||
    descendants === 0 ||
    options.format !== 'html' ||
    content.length !== contentEnd - contentStart
  )
    return undefined
  // Search for the content's start, and compare the rest. `indexOf` with a long text is much slower.
  const at = output.indexOf(content.slice(0, 64))
  if (at < 0 || output.slice(at, at + content.length) !== content) return undefined
  const [before, after] = [output.slice(0, at), output.slice(at + content.length)]
  // Code and SVG change how the content is read.
  if (
    /[`~]|<(?:svg|math)/i.test(before) ||
    options.keys.mayOccurIn(before + after) ||
    options.keys.mayEndIn(after)
  )
    return undefined
  // A comment, a script and an attribute's value hide the content, and then hide this probe too.
  if (findElements(`${before}<${key} />${after}`, options).length === 0) return undefined
  return matchesAmong(
    output,
    scanned.elements,
    [scanned.index + 1, scanned.index + descendants, at - contentStart],
    wanted,
  )
}

export const textOf = ({ newline, indent, element }: Match): string => newline + indent + element

/** The input with `replace` of each match in its place. */
export function splice(
  input: string,
  matches: Match[],
  replace: (match: Match) => Maybe<string>,
): Maybe<string> {
  const output = new Output()
  let from = 0
  for (const match of matches) {
    output.add(input.slice(from, match.position))
    output.add(replace(match))
    from = match.position + textOf(match).length
  }
  output.add(input.slice(from))
  return output.join()
}

type Replacer = string | ((match: string, ...args: never[]) => unknown)

/**
 * restream wants a `RegExp` and calls `string.replace` with it, which this answers with the scanner. Its
 * `source` is a working pattern as well, though one that cannot nest, because clients build their own from it.
 */
export class ElementPattern extends RegExp {
  static override get [Symbol.species](): RegExpConstructor {
    return RegExp
  }

  readonly #find: (input: string) => Match[]

  constructor(keys: string[], find: (input: string) => Match[]) {
    const names = keys.map(escapePattern).join('|') || '(?!)'
    const attributes = `(?:\\s(?:"[^"]*"|'[^']*'|[^"'>])*?)?`
    super(`(\\r?\\n)?([ \\t]*)(<(${names})${attributes}(?:/>|>[\\s\\S]*?</\\4\\s*>))`, 'gm')
    this.#find = find
  }

  override [Symbol.replace](text: string, replacer: Replacer): string {
    const input = String(text)
    return splice(input, this.#find(input), (match) => {
      const { newline, indent, element, key, position } = match
      const groups = [textOf(match), newline || undefined, indent, element, key]
      if (typeof replacer === 'function')
        return `${Reflect.apply(replacer, undefined, [...groups, position, input])}`
      return String(replacer).replace(/\$([$&1-4])/g, (_, name) =>
        name === '$' ? name : (groups[+name || 0] ?? ''),
      )
    }) as string
  }
}
