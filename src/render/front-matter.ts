/** Parses a page's front matter. */
import type { TomlDate } from 'smol-toml'
import { findFrontMatter } from '../scan/front-matter.js'
import { Locator } from '../scan/lines.js'
import type { Props } from '../shared/match-props.js'
import { describe, Problem } from './engine/errors.js'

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
  const found = findFrontMatter(text)
  if (!found) return undefined
  const isYaml = found.language === 'yaml'
  const source = found.source.replace(/\r(?!\n)/g, '\n')
  const { parse } = load<{ parse(source: string, options: object): unknown }>(isYaml ? 'yaml' : 'smol-toml')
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
      `is not valid ${found.language.toUpperCase()}: ${reason}`,
      text,
      found.start + offset,
    )
  }
  if (typeof value === 'object' && !Array.isArray(value))
    return (isYaml ? value : withPlainDates(value)) as Props
  throw new FrontMatterError('must have names with values, such as title: Home.', text, found.start)
}
