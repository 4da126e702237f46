/**
 * Gives a component in another's JSX an instance of its own, as `<Counter start={n} client:load />` needs. The vnode
 * is written as a registered tag, which the scan of the output renders. Its props wait on the parent instance.
 */
import { type ComponentChildren, type ComponentType, h, isValidElement, type VNode } from 'preact'
import { attributeIn } from '../../scan/html/attributes.js'
import { HOST, type HostContext } from '../../shared/host.js'
import { INERT } from '../../shared/inert.js'
import type { Props } from '../../shared/match-props.js'
import { isSignal } from '../../shared/signals.js'
import { type JsxProps, PageInstance } from '../element/page-instance.js'
import type { Context } from '../engine/call.js'
import { Problem } from '../engine/errors.js'
import { defaultTriggerOf, isAfterPage } from '../engine/registry.js'
import { SERVER } from '../props/server-attributes.js'
import { EVERY_CHILD } from '../slots/collect.js'

/** The attribute of such a tag that holds the index of its props, for `valuesAt`. */
export const VALUES = 'data-competent-values'

/** The attribute of a `template` in such a tag whose content belongs to an item of an array. */
export const ITEM = 'data-competent-item'

const isElement = (value: unknown): boolean => isValidElement(value) && !isSignal(value)
const isRecord = (value: unknown): value is Props => (value as object | undefined)?.constructor === Object
const holdsElement = (item: unknown): boolean =>
  isElement(item) || (isRecord(item) && isElement(item.children))

/** Whether a prop of a tag would be lost if it were written as an attribute. */
const needsValue = (name: string, value: unknown): boolean =>
  typeof value === 'object' &&
  !/^(?:children|style|dangerouslySetInnerHTML|ref|__\w+)$/.test(name) &&
  (isElement(value) || Array.isArray(value) || isRecord(value))

/** A `server:` attribute needs an instance of its own, as a `client:` one does. */
const isTrigger = (name: string): boolean => name.startsWith('client:') || SERVER.test(name)

interface TagProps {
  type: string | ComponentType
  given: Props
  passed: unknown[]
}

/**
 * On a vnode, lists each `IslandTag` that it has come through, whose hook must not rewrite it again. There are two if
 * two copies of this package share a Preact.
 */
const PASSED: unique symbol = Symbol.for('competent.passed')

function IslandTag({ type, given, passed }: TagProps, context?: Context): ComponentChildren {
  const instance = (context as HostContext<unknown>)[HOST]?.props.value
  const make = (name: TagProps['type'], props: Props, ...children: ComponentChildren[]): VNode =>
    Object.assign(h(name as string, props, ...children) as VNode, { [PASSED]: [...passed, IslandTag] })
  if (!(instance instanceof PageInstance)) return make(type, given)
  const { keyOf, keys, defaultTriggers } = instance.rendering.registry
  const key = typeof type === 'string' ? keys.match(type) : keyOf.get(type)
  // Inside an island the component is part of that island, as it will be in the browser.
  if (instance.isIsland || (typeof type === 'string' && !key)) return make(type, given)
  const hasTrigger = Object.keys(given).some(isTrigger)
  const hydrates = hasTrigger || Boolean(key && defaultTriggers.has(key))
  const isPlainTag = typeof type === 'string' && !hasTrigger
  // In a component's own output, its key is plain markup.
  if (isPlainTag && (!instance.scansOutput || (key === instance.key && !instance.recursive)))
    return make(type, given)
  if (!(hydrates || isPlainTag) && (instance.finishedPage || !isAfterPage(type))) return make(type, given)
  if (!key) {
    const name = (type as ComponentType).displayName || (type as ComponentType).name || 'a component'
    throw new Problem(
      `<${instance.key}> ${hasTrigger ? `gives a ${Object.keys(given).find(isTrigger)?.slice(0, 7)} prop to ${name}, which` : `renders ${name}, which has afterPage but`} is not registered. Make it the default export of a file among the components, or list its folder or package in components as { from, prefix }.`,
    )
  }

  const attributes: Props = {}
  const values: Props = {}
  const slots: VNode[] = []
  const addSlot = (name: string, content: unknown, item?: string): unknown =>
    slots.push(h('template', { slot: name, [ITEM]: item }, content as ComponentChildren) as VNode)
  /** An item that is an element, or whose `children` is, as with collected children, gives that as a slot. */
  const withoutSlots = (name: string, list: unknown[]): unknown[] =>
    list.map((item, at) => {
      if (isElement(item)) return addSlot(name, item, `${at}${EVERY_CHILD}`) && null
      if (!(isRecord(item) && isElement(item.children))) return item
      const { children, ...rest } = item
      return addSlot(name, children, `${at}`) && rest
    })
  for (const [name, value] of Object.entries(given)) {
    if (name === 'children') continue
    if (isTrigger(name) || name === 'slot' || (isPlainTag && !needsValue(name, value)))
      attributes[name] = value
    else if (isElement(value)) addSlot(name, value)
    else
      values[name] =
        hydrates && Array.isArray(value) && value.some(holdsElement) ? withoutSlots(name, value) : value
  }
  attributes[VALUES] = instance.addValues({ values, context: context as Context })
  return make(key, attributes, ...slots, given.children as ComponentChildren)
}

/** The props that a component gave this element in JSX, if it did. */
export function jsxPropsOf({ text: { source, origin }, element }: PageInstance): JsxProps | undefined {
  if (!('owner' in origin && origin.owner.writesIslands)) return undefined
  const index = attributeIn(source.text.slice(element.nameEnd, element.contentStart), VALUES)
  return index === undefined ? undefined : origin.owner.valuesAt(index)
}

/** Whether a function has one of our static members. An inherited one does not count, since the engine renders a class through a subclass. */
const hasOwnMember = (type: unknown): boolean =>
  (Object.hasOwn(type as object, 'afterPage') && isAfterPage(type)) ||
  (Object.hasOwn(type as object, 'defaultTrigger') && Boolean(defaultTriggerOf(type)))

/** Puts an `IslandTag` in the place of a vnode that may need an instance of its own. */
export function wrapIfIsland(vnode: VNode<Props>): void {
  const { type, props } = vnode
  const isTag = typeof type === 'string'
  if (isTag ? !type.includes('-') || INERT in props : typeof type !== 'function') return

  let needsTag = !isTag && hasOwnMember(type)
  for (const name in props)
    needsTag ||=
      name[6] === ':' && isTrigger(name) ? Boolean(props[name]) : isTag && needsValue(name, props[name])
  if (!needsTag) return

  const passed = (vnode as { [PASSED]?: unknown[] })[PASSED] ?? []
  if (!passed.includes(IslandTag))
    Object.assign(vnode, { type: IslandTag, props: { type, given: props, passed } })
}

/** A browser finds no tag in a `title` or a `textarea`. This hides those of the two that hold a tag of ours from the scanner. */
export const withoutTextElements = (html: string): string =>
  html.replace(/<(title|textarea)(\b.*?<\/)\1>/gs, (element, name, inner) =>
    element.includes(VALUES) ? `<x${name.slice(1)}${inner}x${name.slice(1)}>` : element,
  )
