/** Every private name of Preact that this package relies on. They are the same in 10 and 11 unless noted. */
import type { Component, Context, VNode } from 'preact'

interface PrivateVNode extends VNode {
  /** children */
  __k?: (PrivateVNode | null)[] | null
  /** first DOM node */
  __e?: ChildNode | null
  /** component instance */
  __c?: Component | null
  /** `useId` seed and counter, in Preact 10 */
  __m?: [string, number]
}

interface PrivateComponent {
  /** vnode */
  __v: PrivateVNode
  /** `useId` seed and counter, in Preact 11 */
  __m?: [string, number]
}

/** Makes `useId` below a component give `P<seed>-<count>` and on, in both versions. */
export function seedIds(component: object, seed: string, count = 0): void {
  const inside = component as PrivateComponent
  inside.__m = [`P${seed}`, count]
  inside.__v.__m = [seed, count]
}

/** The count that `useId` has reached below a seeded component. */
export const idCount = (component: object): number =>
  Math.max((component as PrivateComponent).__m?.[1] ?? 0, (component as PrivateComponent).__v.__m?.[1] ?? 0)

/** The instance of the component that a component rendered as its only child. */
export const childInstance = (component: object): Component | undefined =>
  (component as PrivateComponent).__v.__k?.[0]?.__c ?? undefined

/** The top-level DOM nodes of a mounted component, in order. Some may be listed twice. */
export const domNodes = (component: object | undefined): ChildNode[] =>
  nodesOf((component as PrivateComponent)?.__v)

/** A vnode with no first node has rendered nothing here, or is a portal. */
const nodesOf = (vnode: PrivateVNode | null): ChildNode[] =>
  vnode?.__e ? [vnode.__e, ...((typeof vnode.type === 'function' && vnode.__k?.flatMap(nodesOf)) || [])] : []

/** A context with a fixed id, so that two copies of this package agree on it. It has no `Provider`. */
export const fixedContext = <Value>(id: string, value: Value): Context<Value> =>
  ({ __c: id, __: value }) as unknown as Context<Value>
