/** Reads a custom element's props and slots from the DOM, as the server reads them from its tag. */

import type { Schema } from '../../src/render/engine/schema.js'
import { SERVER } from '../../src/render/props/server-attributes.js'
import { CLIENT } from '../../src/render/props/triggers.js'
import { checkNames, propFor, setBound, setWritten, type Warn } from '../../src/render/props/typed-props.js'
import { EVERY_CHILD, readCollect } from '../../src/render/slots/collect.js'
import { type Props, toProp } from '../../src/shared/match-props.js'
import { isElement } from '../shared/basics.js'

/** Throws for a value that the component would misread, as a build fails for it. */
export function setTyped(
  props: Props,
  schema: Schema | undefined,
  name: string,
  value: string | true,
  warn: Warn,
): void {
  const misfit = setWritten(props, schema, name, value)
  if (misfit?.isMisread) throw Error(misfit.problem)
  if (misfit) warn(misfit.problem)
}

/** The nodes of one slot. */
export interface Part {
  nodes: Node[]
  /** Only a direct child can be assigned to a native slot, so other nodes are shown as copies. */
  needsCopy?: boolean
}

/** Stands for a slot among the props, until its vnode is made. */
export class SlotName {
  constructor(readonly id: string) {}
}

export interface Reading {
  props: Props
  parts: Map<string, Part>
  /** The children that were collected by their tag, which therefore do not render themselves. */
  items: Element[]
  /** The templates whose content was read. An observer of the element does not see into them. */
  templates: HTMLTemplateElement[]
}

export function readAttributes(element: Element, schema: Schema | undefined, warn: Warn): Props {
  const props: Props = {}
  for (const { name, value } of element.attributes) {
    // The DOM cannot tell `open` from `open=""`. The former is the commoner.
    const written = value || true
    if (!name.includes(':')) setTyped(props, schema, name, written, warn)
    else if (!CLIENT.test(name) && !SERVER.test(name))
      setBound(props, schema, toProp(name, written, undefined))
  }
  return props
}

const isBlank = (node: Node): boolean => node instanceof Text && !/[^\t\n\f\r ]/.test(node.data)

/** Frameworks keep their places with empty text nodes. */
const withoutAnchors = (nodes: Iterable<Node>): Node[] =>
  [...nodes].filter((node) => node.nodeValue !== '' || node instanceof Comment)

/** `content` is the element's own child nodes. `warnAt` reports a problem of that tag. */
export function readElement(
  element: Element,
  content: Node[],
  component: unknown,
  schema: Schema,
  warnAt: (element: Element) => Warn,
): Reading {
  const props = readAttributes(element, schema, warnAt(element))
  const collects = readCollect(element.localName, component)
  const everyProp = collects?.get(EVERY_CHILD)
  const lists = new Map([...(collects?.values() ?? [])].map((prop): [string, unknown[]] => [prop, []]))
  const parts = new Map<string, Part>()
  const named = new Set<string>()
  const items: Element[] = []
  const templates: HTMLTemplateElement[] = []
  const hasFallback = [...element.attributes].some(({ name }) => SERVER.test(name))

  /** `child` is the element's direct child, if that shows just these nodes. */
  function add(id: string, nodes: Node[], child?: Node): SlotName {
    const part = parts.get(id) ?? { nodes: [] }
    part.nodes.push(...(child ? [child] : nodes))
    part.needsCopy ||= !child
    parts.set(id, part)
    return new SlotName(id)
  }
  const slotOf = (node: Element): string | null => node.getAttribute('slot')
  const isTaken = (node: Node): node is Element =>
    isElement(node) && Boolean(collects?.has(node.localName) || slotOf(node))

  function take(node: Element, child: Node | undefined): void {
    const isTemplate = node instanceof HTMLTemplateElement
    if (isTemplate) templates.push(node)
    const inside = withoutAnchors((isTemplate ? node.content : node).childNodes)
    const prop = collects?.get(node.localName)
    if (prop) {
      const list = lists.get(prop) as unknown[]
      const itemSchema = propFor(schema, prop)?.type?.items
      const item = readAttributes(node, itemSchema, warnAt(node))
      if (itemSchema) checkNames(itemSchema, item, ['children'], warnAt(node))
      if (inside[0]) item.children = add(`${prop} ${list.length}`, inside, isTemplate ? undefined : child)
      list.push(item)
      items.push(node)
      return
    }
    const written = slotOf(node) as string
    const name = propFor(schema, written)?.name ?? written
    if (name === '__proto__') throw Error('cannot have a slot named __proto__.')
    if ((isTemplate && !inside[0]) || (hasFallback && name === 'fallback')) return
    named.add(name)
    add(name, isTemplate ? inside : [node], isTemplate ? undefined : child)
  }

  /** The text and comments since the last element. */
  let run: Node[] = []
  function takeRest(nodes: Node[]): void {
    const list = lists.get(everyProp as string)
    if (list && nodes.every((node) => isBlank(node) || node instanceof Comment)) return
    const id = list ? `${everyProp} ${list.length}` : 'children'
    for (const node of nodes) add(id, [], node)
    list?.push(new SlotName(id))
  }
  let isDivided = Boolean(collects)
  for (const node of withoutAnchors(content)) {
    if (!isElement(node)) {
      run.push(node)
      continue
    }
    takeRest(run)
    run = []
    // A Markdown converter puts a paragraph around slots and collected children.
    const inner =
      node.localName === 'p' && !node.attributes[0]
        ? [...node.childNodes].filter((each) => !isBlank(each))
        : []
    const taken = isTaken(node) ? [node] : inner.every(isTaken) ? inner : []
    isDivided ||= taken.length > 0
    for (const each of taken) take(each, taken[1] ? undefined : node)
    if (!taken[0]) takeRest([node])
  }
  takeRest(run)

  // The white space that only separates named slots is not content.
  const children = parts.get('children')?.nodes
  if (children && !(isDivided && children.every(isBlank))) named.add('children')
  for (const [prop, list] of lists) if (list.length > 0 || !(prop in props)) props[prop] = list
  for (const name of named) props[name] = new SlotName(name)
  return { props, parts, items, templates }
}
