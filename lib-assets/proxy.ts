import type { Component } from 'preact'
import type { Props } from '../src/common/match-props.js'
import { childInstance, domNodes } from '../src/common/preact-private.js'
import { keepFields } from './fields.js'
import type { PreactApi } from './island.js'
import { announce } from './island.js'
import type { View } from './mount.js'
import { type Content, islandVNode, takeOver } from './take-over.js'

/** Leaving and coming back into view, for a mounted Preact class that has `componentWillUnmount`. */
export function classView({ root, component }: Content): View | undefined {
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
  #content: Content | undefined

  constructor(el: Element, parent: Element | null, component: unknown, preact: PreactApi) {
    this.el = el
    this.parent = parent
    this.key = el.localName
    this.#component = component
    this.#preact = preact
  }

  render(props: Props): void {
    if (this.#content) {
      classView(this.#content)?.render(props)
      return
    }
    const { el, key } = this
    const { id } = el
    const tell: Content['tell'] = (node, ...failure) => announce(node, { key, id }, ...failure)
    const content: Content = { id, tell, seed: id, component: this.#component, nodes: [el] }
    this.#content = content
    const restore = keepFields([el])
    const end = new Text()
    el.after(end)
    // The server gave it other props and may have indented it, so its markup is always patched.
    takeOver(this.#preact, islandVNode(this.#preact, content, props), end, true)
    const roots = [...new Set(domNodes(content.root))].filter((node) => node instanceof Element)
    dropTwins(roots.slice(1), end)
    this.el = roots[0] ?? el
    this.unrender = classView(content)?.unrender ?? null
    restore()
  }
}

/** The rule marks only the first of several roots, so the server's copies of the others still follow. */
function dropTwins(roots: Element[], end: Text): void {
  for (const root of roots) if (end.nextElementSibling?.isEqualNode(root)) end.nextElementSibling.remove()
}
