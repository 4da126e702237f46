import type { VNode } from 'preact'
import type { Props } from '../../src/common/match-props.js'
import { partsOf } from '../../src/common/preact-private.js'
import { slotStart } from '../../src/common/record.js'
import { isElement, needsAnswer } from '../shared/basics.js'
import type { Island, Mounted, PreactApi } from '../shared/types.js'
import { syncAttributes } from './attributes.js'
import { ancestry } from './deliver.js'
import { checkPresence, markIsland } from './marks.js'
import { readMarkup } from './read.js'
import { beginRender, endRender, followRenders, OWNER, type Owner } from './render-hooks.js'
import { progress } from './schedule.js'
import { Slot, SlotView } from './slot.js'
import { Tree } from './tree.js'

/** These cannot hold a `template`. */
const CHILDLESS = 'input,img,br,hr,textarea,script,style,iframe,template,embed'

/** An island that Preact renders. One in its slots is a tree of its own, which gets the context of that place. */
export class PreactIsland implements Mounted, Owner {
  readonly tree: Tree
  readonly #island: Island
  readonly #slots: Slot[]
  /** The server's elements that Preact has not reached. After the first render, they are those of lazy parts. */
  readonly #unreached: Set<Element>
  readonly #unfilled = new Set<SlotView>()
  readonly #outer: SlotView | undefined
  #templates: Element[] = []

  /** `outer` is the view of the slot that it stands in. */
  constructor(
    island: Island,
    preact: PreactApi,
    component: unknown,
    props: Props,
    outer: SlotView | undefined,
  ) {
    const { record, marker } = island
    const { id, seed = id, range, patch } = record
    this.#island = island
    this.#outer = outer
    this.#slots = (record.slots ?? []).map((_, index) => new Slot(preact.h, index, slotStart(seed, index)))
    const { nodes, elements, fallback } = readMarkup(
      preact.h,
      island.topNodes().slice(range ? 1 : 0, range && -1),
      this.#slots,
    )
    for (const [index, name] of record.slots?.entries() ?? []) {
      const children = this.#slots[index].vnode
      if (typeof name === 'string') props[name] = children
      else
        props[name[0]] = (props[name[0]] as Props[]).map((item, at) =>
          at === name[1] ? { ...item, children } : item,
        )
    }
    this.#unreached = elements
    this.tree = new Tree(preact, marker.parentNode as Element, range ? marker : marker.nextSibling)
    followRenders(preact)
    this.tree.mount({
      component,
      props,
      id,
      seed,
      nodes,
      patch,
      fallback,
      context: { ...outer?.context, [OWNER]: this },
      onRender: (root) => beginRender(this, root),
      key: record.key,
    })
  }

  beforeRender(): void {
    for (const { copies } of this.#slots) for (const copy of copies) copy.read(this.#isTemplate)
  }

  afterDiff(vnode: VNode): void {
    const { node, component } = partsOf(vnode)
    if (component instanceof SlotView) {
      const { slot } = component.props
      if (!this.#slots.includes(slot) || (node as Element)?.localName !== slot.standInNode().type) return
      component.standIn = node as Element
      slot.fill(component, false)
      this.#unfilled.add(component)
    } else if (typeof vnode.type === 'string' && this.#unreached.delete(node as Element)) {
      const [element, props] = [node as Element, vnode.props as Props]
      const isChanged = this.#island.changed.has(element)
      syncAttributes(element, props, this.#island.record.id, isChanged)
      if (props.dangerouslySetInnerHTML || isChanged)
        for (const inner of element.querySelectorAll('*')) this.#unreached.delete(inner)
    }
  }

  afterRender(): void {
    const { tree } = this
    for (const view of this.#unfilled) view.props.slot.fill(view, true)
    this.#unfilled.clear()
    tree.tidy((node) => this.holds(node))
    for (const { copies } of this.#slots) for (const copy of copies) copy.park()
    for (const element of this.#unreached) if (!element.isConnected) this.#unreached.delete(element)

    const nodes = tree.nodes()
    const isInside = (node: Node): boolean =>
      node.parentNode === tree.end.parentNode || nodes.some((own) => own.contains(node))
    this.#templates = this.#slots.flatMap(
      (slot) => slot.settle(tree.end.parentNode, this.#isTemplate, isInside) ?? [],
    )
    const [first = tree.end, second] = tree.nodes()
    const isRoot = !this.#island.record.range && !second && isElement(first) && !this.holds(first)
    const root = isRoot && !(this.#templates.length > 0 && first.matches(CHILDLESS)) ? first : undefined
    markIsland(this.#island, root, first, tree.end)
    this.#placeMarks()
    progress()
  }

  follow(): void {
    endRender(this)
    // A context whose provider has gone would never change again.
    const isOutdated = this.#outer?.isUnmounted && Object.keys(this.#outer.context).length > 1
    if (!checkPresence(this.#island, () => this.#release(), isOutdated)) return
    this.beforeRender()
    this.#placeMarks()
  }

  holds(node: Node): boolean {
    return this.#slots.some((slot) => slot.around(node))
  }

  /** The place of the slot that holds a node. It has no view while a lazy part is still to show it. */
  slotAround(node: Node): { view?: SlotView | undefined } | undefined {
    return this.#slots.map((slot) => slot.around(node)).find(Boolean)
  }

  get hasLazyParts(): boolean {
    return this.#unreached.size > 0
  }

  isLoading(node: Node): boolean {
    return this.hasLazyParts && ancestry(node).some((each) => this.#unreached.has(each as Element))
  }

  delays(event: Event): boolean {
    return (needsAnswer(event) && this.#island.missed.length > 0) || this.isLoading(event.target as Node)
  }

  /** Cleans up, and leaves the markup fit to wake again. */
  #release(): void {
    const isGone = !this.#island.marker.isConnected
    for (const slot of this.#slots) {
      slot.reveal()
      // If the island is put back, a hidden slot is to have its own nodes.
      if (isGone && !slot.copies[0].isShown) slot.template?.content?.replaceChildren(...slot.copies[0].nodes)
    }
    this.tree.release()
    progress()
  }

  readonly #isTemplate = (node: Node): boolean => this.#templates.includes(node as Element)

  /** Keeps what belongs at the island's end there, also when the page has moved its root. */
  #placeMarks(): void {
    const { marker, record } = this.#island
    const { end } = this.tree
    const templates = this.#templates
    if (record.range) {
      if (end.nextSibling !== (templates[0] ?? marker) || templates.some(({ parentNode }) => !parentNode))
        marker.before(end, ...templates)
      return
    }
    if (!marker.parentNode) end.remove()
    else if (marker.nextSibling !== end) marker.after(end)
    if (
      templates.length > 0 &&
      (marker.lastChild !== templates.at(-1) || templates.some(({ parentNode }) => parentNode !== marker))
    )
      marker.append(...templates)
  }
}
