import type * as Ast from 'acorn'
import type { Budget } from './budget.js'
import { DEEPEST, type JsxElement, JsxError, type JsxSource, TOO_DEEP } from './syntax.js'
import { callMethod, entriesOf, hasMethod, primitive, propertyName, read } from './values.js'

/** The parameters of the arrows around an expression, innermost first. */
export interface Scope {
  names: Map<string, unknown>
  outer: Scope | undefined
}

type Operator = (left: number, right: number) => unknown

const BINARY: Record<string, Operator> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '%': (a, b) => a % b,
  // A power of big integers could be of any size.
  '**': (a, b) => Number(a) ** Number(b),
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
  // biome-ignore lint/suspicious/noDoubleEquals: it is the operator that was written
  '==': (a, b) => a == b,
  // biome-ignore lint/suspicious/noDoubleEquals: it is the operator that was written
  '!=': (a, b) => a != b,
}

/** What a chain gives once a `?.` in it has met nothing. */
const CUT_SHORT = Symbol()

const isObject = (value: unknown): boolean => Object(value) === value

/** Interprets the expressions of one source. */
export class Interpreter {
  readonly #source: JsxSource
  readonly #bindings: object
  readonly #budget: Budget
  readonly #element: (node: JsxElement, scope: Scope | undefined) => unknown
  #depth = 0

  constructor(
    source: JsxSource,
    bindings: object,
    budget: Budget,
    element: (node: JsxElement, scope?: Scope) => unknown,
  ) {
    this.#source = source
    this.#bindings = bindings
    this.#budget = budget
    this.#element = element
  }

  /** Does the work of one node, within the limits, and gives a failure that node's place. */
  at<Value>(node: Ast.Node, work: () => Value): Value {
    try {
      if (++this.#depth > DEEPEST) throw new Error(TOO_DEEP)
      this.#budget.step()
      return work()
    } catch (cause) {
      if (cause instanceof JsxError) throw cause
      const message = cause instanceof Error ? cause.message : String(cause)
      throw this.#source.error(message, node.start, { cause })
    } finally {
      this.#depth--
    }
  }

  evaluate(node: Ast.Node, scope: Scope | undefined): unknown {
    if (node.type === 'JSXElement' || node.type === 'JSXFragment')
      return this.#element(node as JsxElement, scope)
    return this.at(node, () => this.#evaluate(node as Ast.Expression, scope))
  }

  #evaluate(node: Ast.Expression, scope: Scope | undefined): unknown {
    const value = (child: Ast.Node): unknown => this.evaluate(child, scope)
    switch (node.type) {
      case 'Literal':
        if (node.regex || node.bigint) break
        return node.value
      case 'Identifier':
        return this.#lookUp(node.name, scope)
      case 'TemplateLiteral':
        return node.expressions.reduce(
          (text, part, at) =>
            this.#concat(text, `${primitive(value(part))}${node.quasis[at + 1].value.cooked}`),
          node.quasis[0].value.cooked ?? '',
        )
      case 'ArrayExpression': {
        const items = this.#list(node.elements, scope)
        return this.#budget.made(items, items)
      }
      case 'ObjectExpression':
        return this.#object(node, scope)
      case 'ConditionalExpression':
        return value(value(node.test) ? node.consequent : node.alternate)
      case 'LogicalExpression': {
        const left = value(node.left)
        if (node.operator === '??') return left ?? value(node.right)
        return Boolean(left) === (node.operator === '||') ? left : value(node.right)
      }
      case 'UnaryExpression':
        return unary(node.operator, value(node.argument))
      case 'BinaryExpression':
        return this.#binary(node.operator, value(node.left), value(node.right))
      case 'ChainExpression': {
        const result = value(node.expression)
        return result === CUT_SHORT ? undefined : result
      }
      case 'MemberExpression': {
        const object = this.#receiver(node, scope)
        return object === CUT_SHORT ? object : read(object, this.#key(node.property, node.computed, scope))
      }
      case 'CallExpression':
        return this.#call(node, scope)
      case 'ArrowFunctionExpression':
        throw new Error('An arrow function is allowed only as an argument of an array method')
    }
    throw new Error(`${this.#source.textOf(node).slice(0, 40)} is not allowed`)
  }

  #lookUp(name: string, scope: Scope | undefined): unknown {
    for (let at = scope; at; at = at.outer) if (at.names.has(name)) return at.names.get(name)
    // `Infinity` and `NaN` are globals in JavaScript, but authors use them as literals.
    if ((name === 'Infinity' || name === 'NaN') && !Object.hasOwn(this.#bindings, name)) return Number(name)
    return read(this.#bindings, name)
  }

  #key(node: Ast.Node, computed: boolean, scope: Scope | undefined): string {
    const plain = !computed && node.type === 'Identifier'
    return propertyName(plain ? (node as Ast.Identifier).name : this.evaluate(node, scope))
  }

  #concat(left: string, right: string): string {
    this.#budget.spend(left.length + right.length)
    return left + right
  }

  #binary(operator: string, left: unknown, right: unknown): unknown {
    if (typeof left === 'string' && operator !== '+') this.#budget.step(left.length >> 8)
    if (operator === '===' || operator === '!==') return (left === right) === (operator === '===')
    if (/^[=!]=$/.test(operator) && (isObject(left) || isObject(right)))
      return (left === right) === (operator === '==')
    if (!Object.hasOwn(BINARY, operator)) throw new Error(`The operator ${operator} is not allowed`)
    const [a, b] = [primitive(left), primitive(right)]
    if (operator === '+' && (typeof a === 'string' || typeof b === 'string'))
      return this.#concat(`${a}`, `${b}`)
    return BINARY[operator](a as number, b as number)
  }

  #list(nodes: (Ast.Node | null)[], scope: Scope | undefined): unknown[] {
    return nodes.flatMap((node) => {
      if (node?.type !== 'SpreadElement') return [node ? this.evaluate(node, scope) : undefined]
      const items = this.evaluate((node as Ast.SpreadElement).argument, scope)
      if (!Array.isArray(items) && typeof items !== 'string')
        throw new Error('Only an array or a string can be spread')
      this.#budget.spend(items.length)
      return [...items]
    })
  }

  /** The entries of an object that is spread. */
  spread(node: Ast.Node, scope: Scope | undefined): [string, unknown][] {
    const object = this.evaluate(node, scope)
    this.#budget.step(typeof object === 'string' || Array.isArray(object) ? object.length : 0)
    const entries = entriesOf(object)
    this.#budget.step(entries.length)
    return entries
  }

  #object(node: Ast.ObjectExpression, scope: Scope | undefined): object {
    const entries = node.properties.flatMap((property): [string, unknown][] => {
      if (property.type === 'SpreadElement') return this.spread(property.argument, scope)
      return [[this.#key(property.key, property.computed, scope), this.evaluate(property.value, scope)]]
    })
    return this.#budget.made(Object.fromEntries(entries), entries.flat())
  }

  #receiver(node: Ast.MemberExpression, scope: Scope | undefined): unknown {
    const object = this.evaluate(node.object, scope)
    return node.optional && (object === null || object === undefined) ? CUT_SHORT : object
  }

  #call({ callee, optional, arguments: args }: Ast.CallExpression, scope: Scope | undefined): unknown {
    if (callee.type !== 'MemberExpression') {
      const bound = this.evaluate(callee, scope)
      if (bound === CUT_SHORT || (optional && (bound === null || bound === undefined))) return CUT_SHORT
      if (typeof bound === 'function') return bound(...this.#list(args, scope))
      throw new Error(`${callee.type === 'Identifier' ? `"${callee.name}"` : 'This'} is not a bound function`)
    }
    const receiver = this.#receiver(callee, scope)
    if (receiver === CUT_SHORT) return receiver
    const name = this.#key(callee.property, callee.computed, scope)
    if (optional && !hasMethod(receiver, name)) return CUT_SHORT
    const [first, ...rest] = args
    // Only an array method that calls its first argument may get an arrow, so no arrow can be kept and called later.
    const takesArrow =
      Array.isArray(receiver) && /^(every|filter|find|flatMap|map|reduce|some|toSorted)/.test(name)
    const values =
      takesArrow && first?.type === 'ArrowFunctionExpression'
        ? [this.#arrow(first, scope), ...this.#list(rest, scope)]
        : this.#list(args, scope)
    return callMethod(receiver, name, values, this.#budget)
  }

  #arrow(node: Ast.ArrowFunctionExpression, outer: Scope | undefined): (...args: unknown[]) => unknown {
    if (!node.expression || node.async)
      throw new Error('An arrow function must be a plain expression, with no braces')
    return (...args) => {
      const scope: Scope = { names: new Map(), outer }
      for (const [at, parameter] of node.params.entries()) this.#bind(parameter, args[at], scope)
      const result = this.evaluate(node.body, scope)
      if (!Array.isArray(result)) return result
      // Charged here, since `flatMap` copies the array, and `toSorted` converts it to a number.
      this.#budget.spend(result.length)
      this.#budget.step(this.#budget.weight(result) >> 5)
      return result
    }
  }

  #bind(pattern: Ast.Pattern | Ast.RestElement | null, value: unknown, scope: Scope): void {
    if (!pattern) return
    this.#budget.step()
    if (pattern.type === 'Identifier') scope.names.set(pattern.name, value)
    else if (pattern.type === 'AssignmentPattern') {
      this.#bind(pattern.left, value === undefined ? this.evaluate(pattern.right, scope) : value, scope)
    } else if (pattern.type === 'ArrayPattern') {
      for (const [at, item] of pattern.elements.entries()) this.#bind(item, read(value, at), scope)
    } else if (pattern.type === 'ObjectPattern') {
      for (const part of pattern.properties) {
        if (part.type === 'RestElement') this.#bind(part, undefined, scope)
        else this.#bind(part.value, read(value, this.#key(part.key, part.computed, scope)), scope)
      }
    } else throw new Error('A rest parameter is not allowed')
  }
}

function unary(operator: string, value: unknown): unknown {
  if (operator === '!') return !value
  if (operator === 'typeof') return typeof value
  if (operator === '-') return -primitive(value)
  if (operator === '+') return +primitive(value)
  throw new Error(`The operator ${operator} is not allowed`)
}
