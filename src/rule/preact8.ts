/** Clients of the older package return vnodes of Preact 8. */
import { type ComponentChildren, h, toChildArray } from 'preact'
import { intercept, intercepted, isClass } from '../render/classes.js'
import type { Props } from '../shared/match-props.js'

interface OldVNode {
  nodeName: string | ((props: Props, context: unknown) => unknown)
  attributes?: Props | null
  children?: unknown[]
}

const isOld = (value: unknown): value is OldVNode =>
  typeof value === 'object' && value !== null && 'nodeName' in value && !('nodeType' in value)

/** Converts Preact 8 vnodes, and those that their components return. All else passes through. */
export function upgrade(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(upgrade)
  if (!isOld(value)) return value
  const { nodeName, attributes, children = [] } = value
  if (typeof nodeName === 'string') {
    return h(nodeName, attributes ?? null, ...toChildArray(upgrade(children) as ComponentChildren))
  }
  const props = { ...(nodeName as { defaultProps?: Props }).defaultProps, ...attributes, children }
  if (!isClass(nodeName)) return h(OldFunction, { component: nodeName, props })
  const vnode = h(intercepted(nodeName), props)
  intercept(vnode.props, (self, render, args) => upgrade(render?.apply(self, args)))
  return vnode
}

function OldFunction(
  { component, props }: { component: Exclude<OldVNode['nodeName'], string>; props: Props },
  context?: unknown,
): ComponentChildren {
  return upgrade(component(props, context)) as ComponentChildren
}
