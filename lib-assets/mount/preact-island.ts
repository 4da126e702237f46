import type { ComponentChild, VNode } from 'preact'
import { vnodeFor } from '../../src/shared/dom-vnode.js'
import type { Props } from '../../src/shared/match-props.js'
import { partsOf } from '../../src/shared/preact-private.js'
import { unshadowed } from '../../src/shared/unshadowed.js'
import { isElement, isHeld, STAND_IN, within, withoutMarks } from '../shared/basics.js'
import type { Island, Mounted, PreactApi } from '../shared/types.js'
import type { Slots } from '../slots/index.js'
import type { SlotView } from '../slots/slot.js'
import { Adoption } from './adoption.js'
import { ancestry } from './deliver.js'
import { checkPresence, markIsland } from './marks.js'
import { beginRender, endRender, followRenders, OWNER, type Owner } from './render-hooks.js'
import { progress } from './schedule.js'
import { Tree } from './tree.js'

/**
 * An island that Preact renders. An island in one of its slots is a separate Preact tree, which gets the slot's
 * context.
 */
export class PreactIsland implements Mounted, Owner {
  readonly tree: Tree
  readonly slots: Slots | undefined
  readonly #island: Island
  readonly #adoption: Adoption
  readonly #outer: SlotView | undefined

  /**
   * `outer` is the view of the slot that holds this island. `SlotsClass` is given if the island has slots of its own.
   */
  constructor(
    island: Island,
    preact: PreactApi,
    component: unknown,
    props: Props,
    outer: SlotView | undefined,
    SlotsClass: typeof Slots | undefined,
  ) {
    const { record, marker } = island
    const { id, seed = id, range, on } = record
    const top = island.topNodes().slice(range ? 1 : 0, range && -1)
    this.#island = island
    this.#outer = outer
    this.slots = SlotsClass && new SlotsClass(island, preact.h, top, props)
    // Node by node, since a page may forbid `innerHTML`.
    const copyOf = (node: Node): ComponentChild =>
      withoutMarks(
        vnodeFor(
          preact.h,
          node,
          node instanceof HTMLTemplateElement ? undefined : [...unshadowed(node).childNodes].map(copyOf),
        ),
      )
    const { nodes, elements, fallback } = this.slots?.markup ?? {
      nodes: top,
      elements: within(top, '*'),
      fallback: top.map(copyOf),
    }
    this.#adoption = new Adoption(island, elements)
    this.tree = new Tree(
      preact,
      unshadowed(marker).parentNode as Element,
      range ? marker : unshadowed(marker).nextSibling,
    )
    followRenders(preact)
    this.tree.mount({
      component,
      props,
      id,
      seed,
      nodes,
      isUnrendered: on?.only !== undefined,
      fallback,
      context: { ...outer?.context, [OWNER]: this },
      onRender: (root) => beginRender(this, root),
      key: record.key,
    })
  }

  beforeRender(): void {
    this.slots?.read()
  }

  afterDiff(vnode: VNode): void {
    if (typeof vnode.type !== 'string') this.slots?.afterDiff(vnode)
    else if (!vnode.type.startsWith(STAND_IN)) this.#adoption.afterDiff(vnode, partsOf(vnode).node as Element)
  }

  afterRender(): void {
    const { tree, slots } = this
    slots?.fill()
    tree.tidy((node) => Boolean(slots?.around(node)))
    slots?.settle(tree)
    this.#adoption.afterRender(tree)
    // A range never becomes a single element again, so its nodes, which may be many, need not be listed.
    const [first = tree.end, second] = this.#island.record.range ? [] : tree.nodes()
    const root = !second && isElement(first) && slots?.allowsRoot(first) !== false ? first : undefined
    markIsland(this.#island, root, first, tree.end, this.#adoption.mark)
    this.#placeMarks()
    progress(this.#island)
  }

  follow(): void {
    endRender(this)
    // A context whose provider has gone would never change again.
    const isOutdated = this.#outer?.isUnmounted && Object.keys(this.#outer.context).length > 1
    if (!checkPresence(this.#island, () => this.#release(), isOutdated)) return
    this.slots?.read()
    this.#placeMarks()
  }

  get hasLazyParts(): boolean {
    return this.#adoption.unreached.size > 0
  }

  isLoading(node: Node): boolean {
    return this.hasLazyParts && ancestry(node).some((each) => this.#adoption.unreached.has(each as Element))
  }

  delays(event: Event): boolean {
    return (Boolean(isHeld(event)) && this.#island.missed.length > 0) || this.isLoading(event.target as Node)
  }

  /** Cleans up, and leaves the markup fit to hydrate again. */
  #release(): void {
    this.slots?.release()
    this.tree.release()
  }

  /**
   * Moves the end node and the slots' templates to the island's end, also when the page has moved the island's root.
   */
  #placeMarks(): void {
    const { marker, record } = this.#island
    const { end } = this.tree
    if (record.range) {
      if (end.nextSibling !== (this.slots?.templates[0] ?? marker)) unshadowed(marker).before(end)
    } else if (!unshadowed(marker).parentNode) end.remove()
    else if (unshadowed(marker).nextSibling !== end) unshadowed(marker).after(end)
    this.slots?.placeTemplates(end)
  }
}
