/** The YAML between `---` lines, or the TOML between `+++` lines, at the top of a page. */
import type { TomlDate } from 'smol-toml'
import { BOM } from '../charset/bytes.js'
import type { Props } from '../common/match-props.js'
import { describe, Problem } from '../engine/errors.js'
import { Locator } from '../scan/lines.js'

export const LONGEST_FRONT_MATTER = 2 ** 20

const OPENING = /^\uFEFF?(---|\+\+\+)[ \t]*(?:\r\n?|\n)/

/** Whether the start of a page opens front matter, or is too short to tell. */
export const mayBeFrontMatter = (start: string): boolean =>
  /^(?:\uFEFF|\xef\xbb\xbf)?(?:[-+]{3}|[-+]{0,2}$)/.test(start)

/** A mistake in front matter, which is reported there and not at the element that read it. */
export class FrontMatterError extends Problem {
  readonly place: { locator: Locator; offset: number }

  constructor(problem: string, text: string, offset: number) {
    super(`The front matter ${problem}`)
    this.place = { locator: new Locator(text), offset }
  }
}

/** A parser is loaded when it is first needed, which has to be synchronous. */
function load<Library>(name: string): Library {
  try {
    return process.getBuiltinModule('node:module').createRequire(import.meta.url)(name)
  } catch (cause) {
    throw new Error(`front matter needs Node, and the package ${name} installed where this runs.`, { cause })
  }
}

interface ParseError {
  pos?: [number, number]
  line?: number
  column?: number
}

/** `length` is that of the text between the two fences, and `end` is where the page's content starts. */
function find(text: string): { opening: string; fence: string; length: number; end: number } | undefined {
  const [opening, fence] = OPENING.exec(text) ?? []
  if (!opening) return undefined
  const closing = (fence === '---' ? /^---[ \t]*$\r?\n?/m : /^\+\+\+[ \t]*$\r?\n?/m).exec(
    text.slice(opening.length),
  )
  if (!closing) return undefined
  return { opening, fence, length: closing.index, end: opening.length + closing.index + closing[0].length }
}

export const frontMatterLength = (text: string): number => find(text)?.end ?? 0

/** A byte order mark stays. */
export function withoutFrontMatter(text: string): string {
  const length = frontMatterLength(text)
  return length === 0 ? text : (text[0] === BOM ? BOM : '') + text.slice(length)
}

/**
 * smol-toml's dates are a subclass that prints a local time with no zone, which a browser would read in the visitor's. A
 * time with no date becomes its text.
 */
function withPlainDates(value: unknown): unknown {
  if (value instanceof Date)
    return (value as TomlDate).isTime() ? value.toISOString() : new Date(value.getTime())
  if (typeof value === 'object' && value !== null)
    for (const [name, each] of Object.entries(value)) (value as Props)[name] = withPlainDates(each)
  return value
}

/** Returns `undefined` if the text has none. */
export function parseFrontMatter(text: string): Props | undefined {
  const found = find(text)
  if (!found) return undefined
  const { opening, fence, length } = found
  const source = text.slice(opening.length, opening.length + length).replace(/\r(?!\n)/g, '\n')
  const parse: (source: string, options?: object) => unknown = load<{ parse: never }>(
    fence === '---' ? 'yaml' : 'smol-toml',
  ).parse
  let value: unknown
  try {
    value = parse(source, { prettyErrors: false, logLevel: 'error', merge: true }) ?? {}
  } catch (error) {
    const { pos, line = 1, column = 1 } = error as ParseError
    const offset = pos?.[0] ?? source.split('\n', line - 1).join('').length + line + column - 2
    const reason = describe(error)
      .split('\n')[0]
      .replace(/^Invalid TOML document: /, '')
    throw new FrontMatterError(
      `is not valid ${fence === '---' ? 'YAML' : 'TOML'}: ${reason}`,
      text,
      opening.length + offset,
    )
  }
  if (typeof value === 'object' && !Array.isArray(value))
    return (fence === '---' ? value : withPlainDates(value)) as Props
  throw new FrontMatterError('must have names with values, such as title: Home.', text, opening.length)
}
