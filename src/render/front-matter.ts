/** The YAML between `---` lines, or the TOML between `+++` lines, at the top of a page. */
import type { Props } from '../common/match-props.js'
import { describe, Problem } from '../engine/errors.js'
import { Locator } from '../scan/lines.js'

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
  if (typeof value === 'object' && !Array.isArray(value)) return value as Props
  throw new FrontMatterError('must have names with values, such as title: Home.', text, opening.length)
}
