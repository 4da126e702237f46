import type { Node } from 'acorn'
import type { ComponentChild, VNode } from 'preact'
import { VOID } from '../../scan/html/names.js'
import type { Props } from '../../shared/match-props.js'
import { languageOf, safeSpelling } from '../../shared/script-text.js'
import { convert, creator, type Finish, Keyed } from '../convert.js'
import { inBrowser } from '../in-browser.js'
import { onServer } from '../on-server.js'
import { componentFor, guarded } from '../rules.js'
import type { MarkupNode, MarkupOptions, TagNode } from '../types.js'
import { Budget } from './budget.js'
import { Interpreter, type Scope } from './evaluate.js'
import { type JsxElement, JsxSource, type JsxText, parseSource } from './syntax.js'
import { isVNode, primitive, propertyName } from './values.js'

export interface JsxOptions extends MarkupOptions {
  /** The names that expressions can use. */
  bindings?: Readonly<Record<string, unknown>>
}

/** The value of an expression. `replace` and the converter see a text node, which is never searched for `{name}`. */
type ValueNode = MarkupNode & { value: unknown }

/** An element counts as this many characters, so that the budget bounds the size of the DOM too. */
const ELEMENT_WEIGHT = 20

/** The prefix of a `key` that the source has written. */
const GIVEN = '='

/** Turns a JSX source into vnodes, through the converter that HTML goes through. */
export function renderJsx(text: string, options: JsxOptions): ComponentChild[] {
  const source = new JsxSource(text)
  const budget = new Budget()
  const create = creator(options)
  const nameOf = (node: Node): string => source.textOf(node).replace(/\s/g, '')

  const converting: MarkupOptions = {
    ...options,
    replace: (node, next) => ('value' in node ? (node.value ?? null) : options.replace?.(node, next)),
  }

  /**
   * Converts an expression's value to a child. Any object but a vnode is refused, so that none can pass for a vnode.
   */
  const child = (value: unknown, at: Node): unknown => {
    if (Array.isArray(value)) {
      budget.step(value.length)
      return create(Keyed, {
        children: interpreter.at(at, () => value.map((item, index) => keyedAt(index, child(item, at)))),
      })
    }
    if (isVNode(value) || typeof value === 'function') return value
    return value === null || value === undefined || typeof value === 'boolean'
      ? null
      : String(primitive(value))
  }

  /** An element that an expression makes has the key 0 unless it was given one, which would repeat in a list. */
  const keyedAt = (key: number, item: unknown): unknown =>
    isVNode(item) && !String((item as VNode).key).startsWith(GIVEN)
      ? create(Keyed, { key, children: item })
      : item

  const nodesOf = (parent: JsxElement, scope: Scope | undefined, weighed: unknown[]): MarkupNode[] =>
    parent.children.flatMap((node): MarkupNode | MarkupNode[] => {
      if (node.type === 'JSXText') {
        weighed.push(node.value)
        return textOf(node)
      }
      if (node.type !== 'JSXExpressionContainer')
        return guarded(options, () => read(node, scope, weighed)) ?? []
      const { expression } = node
      if (expression.type === 'JSXEmptyExpression') return []
      const value = guarded(options, () =>
        interpreter.at(expression, () => {
          const result = interpreter.evaluate(expression, scope)
          weighed.push(result)
          return child(result, expression)
        }),
      )
      // The key keeps the vnode's state when siblings before it come and go.
      const keyed = isVNode(value) ? create(Keyed, { key: `{${node.start}`, children: value }) : value
      return { type: 'text', data: typeof value === 'string' ? value : '', value: keyed } as ValueNode
    })

  const read = (node: JsxElement, scope: Scope | undefined, weighed: unknown[]): MarkupNode[] =>
    interpreter.at(node, () => {
      if (!node.openingElement) return nodesOf(node, scope, weighed)
      const name = nameOf(node.openingElement.name)
      name.split('.').forEach(propertyName)
      const attribs = Object.fromEntries(
        node.openingElement.attributes.flatMap((attribute): [string, unknown][] => {
          if (attribute.type === 'JSXSpreadAttribute') return interpreter.spread(attribute.argument, scope)
          const { value } = attribute
          const expression = value?.type === 'JSXExpressionContainer' ? value.expression : value
          return [
            [
              propertyName(nameOf(attribute.name)),
              expression ? interpreter.evaluate(expression, scope) : true,
            ],
          ]
        }),
      )
      // A ref would hand a DOM node to a binding, where expressions could read it.
      delete attribs.ref
      if ('key' in attribs) attribs.key = GIVEN + primitive(attribs.key)
      weighed.push(budget.made({}, Object.values(attribs), ELEMENT_WEIGHT))
      const children = VOID.has(name) && !componentFor(options, name) ? [] : nodesOf(node, scope, weighed)
      return [tagNode(name, attribs, children, options)]
    })

  const toVNodes = (node: JsxElement, scope?: Scope): ComponentChild[] => {
    const weighed: unknown[] = []
    const nodes = node === root ? nodesOf(node, scope, weighed) : read(node, scope, weighed)
    const vnodes = interpreter.at(node, () => budget.made([], weighed))
    return Object.assign(vnodes, convert(nodes, converting, finish))
  }

  const interpreter = new Interpreter(source, options.bindings ?? {}, budget, (node, scope) => {
    const vnodes = toVNodes(node, scope)
    const vnode = vnodes.length > 1 ? create(Keyed, { children: vnodes }) : vnodes[0]
    return isVNode(vnode) ? budget.made(vnode as object, [vnodes]) : vnode
  })
  const root = parseSource(source)
  return toVNodes(root)
}

/** As in JSX, white space that holds a line end is dropped at the ends, and is one space between words. */
function textOf({ value }: JsxText): MarkupNode[] {
  const lines = value.split(/\r\n?|\n/)
  const last = lines.length - 1
  const trimmed = lines.map((line, at) => {
    const start = at > 0 ? line.search(/[^ \t]|$/) : 0
    let end = line.length
    while (at < last && end > start && ' \t'.includes(line[end - 1])) end--
    return line.slice(start, end)
  })
  const data = trimmed.filter(Boolean).join(' ')
  return data ? [{ type: 'text', data }] : []
}

function tagNode(name: string, attribs: Props, children: MarkupNode[], options: JsxOptions): TagNode {
  const node = { type: 'tag', name, attribs, children } as TagNode
  if (!/^(?:style|script|textarea)$/.test(name)) return node
  // The converter expects one text here, and writes that of a `script` as it is.
  const text = children.map((part) => (part.type === 'text' ? part.data : '')).join('')
  const data =
    name === 'script' && options.trusted ? safeSpelling(text, languageOf(name, attribs.type)) : text
  return { ...node, children: [{ type: 'text', data }] }
}

const finish: Finish = (node, props, options) => {
  // The converter treats `key` as an HTML attribute, but in JSX it is the vnode's key.
  if ('KEY' in props) props.key = props.KEY
  delete props.KEY
  // With a handler to change it, a field is controlled, as in compiled JSX.
  const controlled = typeof (props.onInput ?? props.onChange) === 'function'
  for (const [name, initial] of [
    ['value', 'defaultValue'],
    ['checked', 'defaultChecked'],
  ]) {
    if (!(name in node.attribs && initial in props)) continue
    delete props[name]
    delete props[initial]
    props[controlled ? name : initial] = node.attribs[name]
  }
  if (node.name === 'textarea' && 'defaultValue' in node.attribs)
    props.defaultValue = node.attribs.defaultValue
  ;(typeof document === 'undefined' ? onServer : inBrowser)(node, props, options)
}
