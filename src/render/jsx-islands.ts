/**
 * `<Counter start={n} client:load />` in a component's output, and `<Toc />` if it has `afterPage`. Each is written as
 * a tag, to be rendered as an instance of its own, and its values go beside that.
 */
import { type ComponentChildren, type ComponentType, h, isValidElement, options, type VNode } from 'preact'
import { HOST, type HostContext } from '../common/host.js'
import type { Props } from '../common/match-props.js'
import { beforeDiff } from '../common/preact-private.js'
import { isSignal } from '../common/signals.js'
import type { Context } from '../engine/call.js'
import { Problem } from '../engine/errors.js'
import { isAfterPage } from '../engine/registry.js'
import { showToReader } from '../engine/write.js'
import { PageInstance } from './page-instance.js'

/** The attribute of such a tag that holds the index of its props, for `valuesAt`. */
export const VALUES = 'data-competent-values'

const isTrigger = (name: string): boolean => name.startsWith('client:')

interface TagProps {
  type: string | ComponentType
  given: Props
}

/** The vnodes that `IslandTag` has made, which the hook must not rewrite again. */
const made = new WeakSet<object>()

function IslandTag({ type, given }: TagProps, context?: Context): ComponentChildren {
  const instance = (context as HostContext<unknown>)[HOST]?.props.value
  const make = (name: TagProps['type'], props: Props, ...children: ComponentChildren[]): VNode => {
    const vnode = h(name as string, props, ...children) as VNode
    made.add(vnode)
    return vnode
  }
  if (!(instance instanceof PageInstance)) return make(type, given)
  const { keyOf, keys } = instance.rendering.registry
  const key = typeof type === 'string' ? keys.match(type) : keyOf.get(type)
  // Inside an island the component is part of that island, as it will be in the browser.
  if (instance.isIsland || (typeof type === 'string' && !key)) return make(type, given)
  const hasTrigger = Object.keys(given).some(isTrigger)
  if (instance.finishedPage && !hasTrigger) return make(type, given)
  if (!key) {
    const name = (type as ComponentType).displayName || (type as ComponentType).name || 'a component'
    throw new Problem(
      `<${instance.key}> ${hasTrigger ? `gives a client: prop to ${name}, which` : `renders ${name}, which has afterPage but`} is not registered. Make it the default export of a file among the components.`,
    )
  }

  const attributes: Props = {}
  const values: Props = {}
  const slots: VNode[] = []
  for (const [name, value] of Object.entries(given)) {
    if (isTrigger(name)) attributes[name] = value
    else if (name === 'slot') attributes.slot = value
    else if (isValidElement(value) && !isSignal(value) && name !== 'children')
      slots.push(h('template', { slot: name }, value) as VNode)
    else if (name !== 'children') values[name] = value
  }
  attributes[VALUES] = instance.addValues({ values, context: context as Context })
  return make(key, attributes, ...slots, given.children as ComponentChildren)
}

let isInstalled = false

/** Preact has no other way to see a vnode's props before it calls the component. Other renders are left as they are. */
export function findJsxIslands(): void {
  if (isInstalled) return
  isInstalled = true
  beforeDiff(options, (vnode) => {
    showToReader(vnode)
    const { type, props } = vnode as VNode<Props>
    if (typeof type === 'string' ? !type.includes('-') : !type) return
    // An inherited `afterPage` does not count, since the engine renders a class through a subclass.
    let needsTag = typeof type === 'function' && isAfterPage(type) && Object.hasOwn(type, 'afterPage')
    for (const name in props)
      needsTag ||= name.charCodeAt(6) === 58 && isTrigger(name) && Boolean(props[name])
    if (needsTag && !made.has(vnode)) Object.assign(vnode, { type: IslandTag, props: { type, given: props } })
  })
}
