import type { VNode } from 'preact'
import { attributeKey, attributeProps, digestOf } from '../../src/shared/digest.js'
import type { Props } from '../../src/shared/match-props.js'
import { hasSignalProps, parentProps } from '../../src/shared/preact-private.js'
import { AWAKE } from '../../src/shared/record.js'
import { unshadowed } from '../../src/shared/unshadowed.js'
import type { Island } from '../shared/types.js'
import { setProperties, syncAttributes } from './attributes.js'
import type { Tree } from './tree.js'

/** Follows Preact as it takes over the server's elements, and corrects them if the component has rendered something else. */
export class Adoption {
  /** The server's elements that Preact has not reached. After the first render, they are those of lazy parts. */
  readonly unreached: Set<Element>
  readonly #island: Island
  /** The props of each element's first render, in document order. Emptied once the digest has been compared. */
  readonly #first = new Map<Element, Props | undefined>()
  /** Set for a copy of an island that had changed since the server wrote it. */
  readonly #copied: string | null
  /** The names of all props that the island has set, so that a copy of it knows which attributes are its own. */
  readonly #names: Set<string>
  #hasChanged: boolean

  constructor(island: Island, elements: Element[]) {
    this.#island = island
    this.unreached = new Set(elements)
    for (const element of elements) this.#first.set(element, undefined)
    this.#copied = unshadowed(island.marker).getAttribute(AWAKE)
    this.#names = new Set(`${this.#copied ?? ''} ${island.record.named ?? ''}`.split(' '))
    this.#hasChanged = Boolean(this.#copied)
  }

  /** The value of `AWAKE`. */
  get mark(): string {
    return this.#hasChanged ? `${[...this.#names].join(' ')} ` : ''
  }

  afterDiff(vnode: VNode, element: Element): void {
    const props = vnode.props as Props
    const isAdopted = this.unreached.delete(element)
    for (const [name] of attributeProps(props)) this.#names.add(name)
    this.#hasChanged ||= !isAdopted || hasSignalProps(vnode)
    if (!isAdopted) return
    // For `raw()`, the server's digest has the markup as text, and not the elements.
    const above = parentProps(vnode) as Props | undefined
    this.#first.set(element, above?.rawMarkup ? above : props)
    setProperties(element, props)
    if (props.dangerouslySetInnerHTML || this.#island.changed.has(element))
      for (const inner of unshadowed(element).querySelectorAll('*')) this.unreached.delete(inner)
  }

  afterRender(tree: Tree): void {
    for (const element of this.unreached) if (!element.isConnected) this.unreached.delete(element)
    if (this.unreached.size > 0 || this.#first.size === 0) return
    const { record, changed } = this.#island
    const rendered = [...this.#first.values()].filter((props) => props) as Props[]
    const digest = digestOf(
      rendered.filter((props, at) => !props.rawMarkup || props !== rendered[at - 1]),
      record.files,
    )
    if (this.#copied || digest !== record.sum) {
      const own = new Set(`${this.#copied} ${record.named}`.split(' ').map(attributeKey))
      // A record with no digest has no `named` either, so all that `serverRender` may have written is removed.
      const wasOurs = (key: string): boolean => own.has(key) || Boolean(record.patch && !record.sum)
      for (const [element, props] of tree.elements() as Map<Element, Props>)
        if (this.#first.get(element)) syncAttributes(element, props, wasOurs, changed.has(element))
      this.#hasChanged = true
    }
    this.#first.clear()
  }
}
