import type { Component } from 'preact'
import type { Props } from '../../src/shared/match-props.js'
import { childInstance } from '../../src/shared/preact-private.js'
import { NativeState } from '../controls/index.js'
import { PageIsland } from '../loader/island.js'
import { hydrate } from '../mount/index.js'
import { PreactIsland } from '../mount/preact-island.js'
import { isElement } from '../shared/basics.js'
import type { Island, PreactApi, View } from '../shared/types.js'
import { addRecord, completeRecord, dropTwins } from './record.js'

/** Calls a Preact class's `componentWillUnmount` when it leaves the viewport, and `componentDidMount` when it returns. */
export function classView({ mounted }: Island, component: unknown): View | undefined {
  const root = mounted instanceof PreactIsland && mounted.tree.root
  const instance: Component | undefined = root ? childInstance(root) : undefined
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
  unrender: View['unrender'] = null
  /** Names the component in events and messages. */
  key: string
  readonly #component: unknown
  readonly #preact: PreactApi
  #island: Island | undefined

  /** `el` is the component's first element, which the first render may replace. */
  constructor(
    public el: Element,
    public parent: Element | null,
    component: unknown,
    preact: PreactApi,
  ) {
    this.key = el.localName
    this.#component = component
    this.#preact = preact
  }

  render(props: Props): void {
    const component = this.#component
    if (this.#island) return void classView(this.#island, component)?.render(props)
    addRecord(this.el, this.key)
    const island = new PageIsland(this.el, new WeakMap())
    this.#island = island
    completeRecord(island.record, component)
    hydrate(
      island,
      [undefined, this.#preact, undefined, undefined, undefined, { NativeState }],
      component,
      props,
    )
    dropTwins(island)
    this.el = island.topNodes().find(isElement) ?? this.el
    this.unrender = classView(island, component)?.unrender ?? null
  }
}
