import { type Expression, getLineInfo, type Node, Parser, type SpreadElement } from 'acorn'
import jsx from 'acorn-jsx'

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

  constructor(message: string, source: string, offset: number, options?: ErrorOptions) {
    const { line, column } = getLineInfo(source, Math.max(0, Math.min(offset, source.length)))
    super(`${line}:${column + 1}: ${message}`, options)
    this.line = line
    this.column = column + 1
  }
}

/** The source is parsed as the content of a fragment, so each offset is this much too high. */
export const OPENING = '<>'.length
/** Elements and expressions inside one another. */
export const DEEPEST = 256
export const TOO_DEEP = `The source nests deeper than ${DEEPEST}`

type Method = (this: Recursing, ...args: unknown[]) => unknown
interface Recursing {
  depth?: number
  start: number
  raise(offset: number, message: string): never
}

/** Counts the depth of acorn's own recursion, so that it is refused before the stack runs out. */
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
      // One level of the source passes through up to three of these.
      if (this.depth > DEEPEST * 3) this.raise(this.start, TOO_DEEP)
      const node = method.apply(this, args)
      this.depth--
      return node
    }
  }
  return Bounded
}

const JsxParser = Parser.extend(jsx(), bounded)

export function parseSource(source: string): JsxElement {
  const text = `<>${source}</>`
  let root: Node
  try {
    root = JsxParser.parseExpressionAt(text, 0, { ecmaVersion: 2022 })
  } catch (cause) {
    const { message, pos = OPENING } = cause as Error & { pos?: number }
    throw new JsxError(message.replace(/ \(\d+:\d+\)$/, ''), source, pos - OPENING, { cause })
  }
  if (root.type === 'JSXFragment' && root.end === text.length) return root as JsxElement
  throw new JsxError('Unexpected closing tag', source, source.indexOf('</>'))
}
