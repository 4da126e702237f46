import type { Component } from 'preact'
import { vnodeFor } from '../../src/common/dom-vnode.js'
import type { Props } from '../../src/common/match-props.js'
import { childInstance } from '../../src/common/preact-private.js'
import { NativeState } from '../controls/index.js'
import { setProperties, syncAttributes } from '../mount/attributes.js'
import { callHandlers, eventOn, tellOfScrolling } from '../mount/deliver.js'
import { Tree } from '../mount/tree.js'
import { isElement, within } from '../shared/basics.js'
import type { PreactApi, View } from '../shared/types.js'

/**
 * Calls a mounted Preact class's `componentWillUnmount` when it leaves the viewport, and `componentDidMount` when it
 * returns.
 */
export function classView({ root }: Tree, component: unknown): View | undefined {
  const instance: Component | undefined = root && childInstance(root)
  if (!instance?.componentWillUnmount || !(component as typeof Component).prototype?.render) return undefined
  return {
    unrender: () => instance.componentWillUnmount?.(),
    render() {
      instance.componentDidMount?.()
      instance.forceUpdate()
    },
  }
}

/** Gives a Preact component the `render` and `unrender` that plain components have. */
export class PreactProxy implements View {
  /** The component's first element. The first render may replace it. */
  el: Element
  parent: Element | null
  unrender: View['unrender'] = null
  /** Names the component in events and messages. */
  key: string
  readonly #component: unknown
  readonly #preact: PreactApi
  #tree: Tree | undefined

  constructor(el: Element, parent: Element | null, component: unknown, preact: PreactApi) {
    this.el = el
    this.parent = parent
    this.key = el.localName
    this.#component = component
    this.#preact = preact
  }

  render(props: Props): void {
    if (this.#tree) {
      classView(this.#tree, this.#component)?.render(props)
      return
    }
    const { el, key } = this
    const { id } = el
    const preact = this.#preact
    const native = new NativeState([el], new WeakSet())
    const adopted = new Set(within([el], '*'))
    const tree = new Tree(preact, el.parentNode as Element, el.nextSibling)
    this.#tree = tree
    tree.mount({
      component: this.#component,
      props,
      id,
      seed: id,
      nodes: [el],
      fallback: vnodeFor(preact.h, el),
      key,
    })
    tree.tidy()
    // With no record, there is no digest. Only what `serverRender` wrote is taken to be out of date.
    const wasOurs = (): boolean => Boolean((this.#component as { prototype?: Props }).prototype?.serverRender)
    for (const [element, rendered] of tree.elements() as Map<Element, Props>) {
      if (!adopted.has(element)) continue
      setProperties(element, rendered)
      syncAttributes(element, rendered, wasOurs)
    }
    const roots = tree.nodes().filter(isElement)
    dropTwins(roots.slice(1), tree.end)
    this.el = roots[0] ?? el
    this.unrender = classView(tree, this.#component)?.unrender ?? null
    native.restore()
    const tell = (element: Element, type: string): void =>
      callHandlers(eventOn(element, type), tree.elements(), preact)
    tellOfScrolling(tell, tree.elements())
    native.report(tell, tree.elements())
  }
}

/** The rule marks only the first of several roots, so the server's copies of the others still follow. */
function dropTwins(roots: Element[], end: Text): void {
  for (const root of roots) if (end.nextElementSibling?.isEqualNode(root)) end.nextElementSibling.remove()
}
