import type { Component } from 'preact'
import { vnodeFor } from '../../src/common/dom-vnode.js'
import type { Props } from '../../src/common/match-props.js'
import { childInstance } from '../../src/common/preact-private.js'
import { callHandlers, eventOn } from '../mount/deliver.js'
import { NativeState } from '../mount/native-state.js'
import { Tree } from '../mount/tree.js'
import { isElement } from '../shared/basics.js'
import type { PreactApi, View } from '../shared/types.js'

/** Leaving and coming back into view, for a mounted Preact class that has `componentWillUnmount`. */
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
    const tree = new Tree(preact, el.parentNode as Element, el.nextSibling)
    this.#tree = tree
    tree.mount({
      component: this.#component,
      props,
      id,
      seed: id,
      nodes: [el],
      // The server gave it other props, and may have indented it.
      patch: true,
      fallback: vnodeFor(preact.h, el),
      key,
    })
    tree.tidy()
    const roots = tree.nodes().filter(isElement)
    dropTwins(roots.slice(1), tree.end)
    this.el = roots[0] ?? el
    this.unrender = classView(tree, this.#component)?.unrender ?? null
    native.restore()
    native.report(
      (element, type) => callHandlers(eventOn(element, type), tree.elements(), preact),
      tree.elements(),
    )
  }
}

/** The rule marks only the first of several roots, so the server's copies of the others still follow. */
function dropTwins(roots: Element[], end: Text): void {
  for (const root of roots) if (end.nextElementSibling?.isEqualNode(root)) end.nextElementSibling.remove()
}
