import { type Maybe, Output } from '../engine/maybe.js'
import { escapePattern } from '../scan/keys.js'
import { leadStart } from '../scan/lines.js'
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
  /** What continues a Markdown list or quote there. */
  prefix: string
}

/** The outermost closed elements that `wanted` accepts; the inside of the others is looked into. */
export function findMatches(
  input: string,
  options: RuleScanning,
  wanted?: (key: string, element: string) => boolean,
): Match[] {
  const matches: Match[] = []
  let from = 0
  for (const { key, start, end, closed, prefix } of findElements(input, options)) {
    if (!closed || start < from) continue
    const element = input.slice(start, end)
    if (wanted && !wanted(key, element)) continue
    const position = leadStart(input, start, from)
    const indent = input.slice(position, start).replace(/^\r?\n?/, '')
    matches.push({
      newline: input.slice(position, start - indent.length),
      indent,
      element,
      key,
      position,
      input,
      prefix,
    })
    from = end
  }
  return matches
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
