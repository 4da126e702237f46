import { type Expression, type Node, Parser, type SpreadElement } from 'acorn'
import { Locator } from '../../scan/lines.js'
import { jsx } from './jsx-plugin.js'

export interface JsxText extends Node {
  type: 'JSXText'
  value: string
  raw: string
}

export interface JsxContainer extends Node {
  type: 'JSXExpressionContainer'
  expression: Expression | (Node & { type: 'JSXEmptyExpression' })
}

export interface JsxAttribute extends Node {
  type: 'JSXAttribute'
  name: Node
  value: Expression | JsxContainer | JsxElement | null
}

export interface JsxElement extends Node {
  type: 'JSXElement' | 'JSXFragment'
  openingElement?: {
    name: Node
    attributes: (JsxAttribute | (Omit<SpreadElement, 'type'> & { type: 'JSXSpreadAttribute' }))[]
  }
  children: (JsxText | JsxContainer | JsxElement)[]
}

/** An error with its place in the JSX source. */
export class JsxError extends Error {
  override readonly name = 'JsxError'
  /** From 1. */
  readonly line: number
  /** From 1. */
  readonly column: number

  constructor(message: string, { line, column }: { line: number; column: number }, options?: ErrorOptions) {
    super(`${line}:${column}: ${message}`, options)
    this.line = line
    this.column = column
  }
}

/** A JSX string, and the places in it. */
export class JsxSource {
  readonly text: string
  readonly #locator: Locator

  constructor(text: string) {
    this.text = text
    this.#locator = new Locator(text)
  }

  textOf({ start, end }: Node): string {
    return this.text.slice(start - OPENING, end - OPENING)
  }

  /** Makes an error with its line and column. `offset` is a position that acorn has reported. */
  error(message: string, offset: number, options?: ErrorOptions): JsxError {
    const at = Math.max(0, Math.min(offset - OPENING, this.text.length))
    return new JsxError(message, this.#locator.at(at), options)
  }
}

/** The source is parsed as the content of a fragment, so each offset is this much too high. */
const OPENING = '<>'.length
/** The limit for the nesting of elements and expressions. */
export const DEEPEST = 256
export const TOO_DEEP = `The source nests deeper than ${DEEPEST}`

type Method = (this: Recursing, ...args: unknown[]) => unknown
interface Recursing {
  depth?: number
  start: number
  raise(offset: number, message: string): never
}

/** Counts the depth of acorn's own recursion, so that a source is refused before the stack overflows. */
function bounded(Base: typeof Parser): typeof Parser {
  class Bounded extends Base {}
  const methods = Bounded.prototype as unknown as Record<string, Method>
  for (const name of [
    'jsx_parseElementAt',
    'parseMaybeAssign',
    'parseMaybeUnary',
    'parseExprOp',
    'parseStatement',
    'parseNew',
    'parseBindingAtom',
    'parseClass',
  ]) {
    const method = methods[name]
    methods[name] = function (...args) {
      this.depth = (this.depth ?? 0) + 1
      // One level of the source passes through up to three of the counted methods.
      if (this.depth > DEEPEST * 3) this.raise(this.start, TOO_DEEP)
      const node = method.apply(this, args)
      this.depth--
      return node
    }
  }
  return Bounded
}

const JsxParser = Parser.extend(jsx(), bounded)

export function parseSource(source: JsxSource): JsxElement {
  const text = `<>${source.text}</>`
  let root: Node
  try {
    root = JsxParser.parseExpressionAt(text, 0, { ecmaVersion: 2022 })
  } catch (cause) {
    const { message, pos = OPENING } = cause as Error & { pos?: number }
    throw source.error(message.replace(/ \(\d+:\d+\)$/, ''), pos, { cause })
  }
  if (root.type === 'JSXFragment' && root.end === text.length) return root as JsxElement
  throw source.error('Unexpected closing tag', text.indexOf('</>'))
}
