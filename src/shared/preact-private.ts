/**
 * Every private name of Preact and of preact-render-to-string that this package relies on. They are the same in 10 and
 * 11 unless noted. `engine/check-preact.ts` tries them.
 */
import type { Component, Context, Options, VNode } from 'preact'

interface PrivateVNode extends VNode {
  /** parent */
  __?: PrivateVNode | null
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
  /** the context that it was made in */
  __n?: Record<string, unknown> | null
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

/** The top-level DOM nodes of a mounted component, in order. */
export const domNodes = (component: object | undefined): ChildNode[] =>
  nodesOf((component as PrivateComponent)?.__v)

/** A component's own first node is stale during a commit, so it counts only if it has suspended. `__P` marks a portal of Preact 11. */
function nodesOf(vnode: PrivateVNode | null | undefined): ChildNode[] {
  if (typeof vnode?.type === 'function' && vnode.__k?.length)
    return '__P' in vnode.props ? [] : vnode.__k.flatMap(nodesOf)
  return vnode?.__e ? [vnode.__e] : []
}

/** A context with a fixed id, so that two copies of this package agree on it. It has no `Provider`. */
export const fixedContext = <Value>(id: string, value: Value): Context<Value> =>
  ({ __c: id, __: value }) as unknown as Context<Value>

/** What `useContext` takes for a provider of this value. It never updates, so it notes no subscriber. */
export const fixedProvider = <Value>(value: Value): { props: { value: Value }; sub(): void } => ({
  props: { value },
  sub: skip,
})
const skip = (): void => {}

/** The props of a `Fragment` that `renderToString` writes unescaped. */
export const unescapedProps = (html: string | object): object => ({ tpl: [html] })

export const isUnescaped = (props: object): boolean => 'tpl' in props

/** The text of the comment with which `renderToStringAsync` marks a part that has suspended. */
export const SUSPENDED = '$s'

/** `renderToString` turns a thrown promise into an error with this advice. */
export const isSuspension = (error: unknown): boolean =>
  error instanceof Error && error.message.startsWith('Use "renderToStringAsync"')

/** Hooks fail on these names when no component is rendering, as far as their copy of Preact knows. */
export const NO_CURRENT_COMPONENT = /\b(?:__H|__hooks|__\$f)\b|reading 'context'/

/** Whether a new vnode has the fields that the browser's runtime reads. */
export const hasKnownFields = (vnode: VNode): boolean =>
  ['__', '__k', '__e', '__c'].every((name) => name in vnode)

export const parentOf = (vnode: VNode): VNode | null | undefined => (vnode as PrivateVNode).__

/** The props of the component that rendered an element. */
export const parentProps = (vnode: VNode): object | undefined => parentOf(vnode)?.props

/** Whether `@preact/signals` will set an element's attributes without a render. */
export const hasSignalProps = (vnode: VNode): boolean => '__np' in vnode

export const partsOf = (vnode: VNode): { node: ChildNode | null | undefined; component: unknown } => ({
  node: (vnode as PrivateVNode).__e,
  component: (vnode as PrivateVNode).__c,
})

export const inheritedContext = (component: object) => (component as PrivateComponent).__n

/** The props of each element below a mounted component. */
export function elementsOf(component: object): Map<Node, Record<string, unknown>> {
  const elements = new Map<Node, Record<string, unknown>>()
  const visit = (vnode: PrivateVNode | null): void => {
    if (typeof vnode?.type === 'string' && vnode.__e) elements.set(vnode.__e, vnode.props)
    vnode?.__k?.forEach(visit)
  }
  visit((component as PrivateComponent).__v)
  return elements
}

/** Has Preact take these nodes for what a component rendered, so that it moves and removes them with it. */
export function standFor(component: object, nodes: ChildNode[]): void {
  const vnode = (component as PrivateComponent).__v
  const old = vnode.__e
  vnode.__k = nodes.map(
    (node) => ({ type: null, props: '', __e: node, __: vnode }) as unknown as PrivateVNode,
  )
  for (let above: PrivateVNode | null | undefined = vnode; above?.__c && above.__e === old; above = above.__)
    above.__e = nodes[0]
}

/**
 * Preact removes only the outermost node of what it unmounts. This swaps in a dummy for that node, so that the real
 * nodes stay.
 */
export function keepNodesOf(root: object): void {
  Object.assign((root as PrivateComponent).__v, { type: 'div', __e: new Text() })
}

/** Removes an element's handlers. Preact keeps them in a property whose name differs between versions. */
export function silence(element: Node, props: Record<string, unknown>): void {
  const handlers = Object.values(props).filter((value) => typeof value === 'function')
  for (const table of handlers.length > 0 ? Object.values(element) : []) {
    if (table?.constructor !== Object) continue
    for (const name in table) if (handlers.includes(table[name])) table[name] = () => {}
  }
}

interface PrivateOptions extends Options {
  /** before a vnode is diffed, or written on the server */
  __b?(vnode: VNode): void
  /** before a component renders */
  __r?(vnode: PrivateVNode): void
  /** after a render, before effects */
  __c?(vnode: PrivateVNode, queue: unknown): void
}

export function beforeDiff(options: PrivateOptions, hook: (vnode: VNode) => void): void {
  const { __b: next } = options
  options.__b = (vnode) => {
    hook(vnode)
    next?.(vnode)
  }
}

export function onRenderAndCommit(
  options: PrivateOptions,
  onRender: (component: object) => void,
  onCommit: (root: VNode) => void,
): void {
  const { __r: render, __c: commit } = options
  options.__r = (vnode) => {
    onRender(vnode.__c as object)
    render?.(vnode)
  }
  options.__c = (vnode, queue) => {
    onCommit(vnode)
    commit?.(vnode, queue)
  }
}

/** Whether a commit ends the render that began at this component. */
export function isCommitOf(root: VNode, component: object): boolean {
  const vnode = (component as PrivateComponent).__v
  return root === vnode || root === vnode.__
}
