/** The part of the runtime that only an island with slots loads. */

import type { VNode } from 'preact'
import type { Props } from '../../src/shared/match-props.js'
import { partsOf } from '../../src/shared/preact-private.js'
import { slotStart } from '../../src/shared/record.js'
import { unshadowed } from '../../src/shared/unshadowed.js'
import type { Tree } from '../mount/tree.js'
import type { Island, PreactApi } from '../shared/types.js'
import { readMarkup, type ServerMarkup } from './read.js'
import { Slot, SlotView } from './slot.js'

/** The elements that cannot hold a `template`. */
const CHILDLESS = 'input,img,br,hr,textarea,script,style,iframe,template,embed'

/** The slots of one island. */
export class Slots {
  /** The island's own markup, without the slots. */
  readonly markup: ServerMarkup
  /** The `template` elements that hold the hidden slots. */
  templates: Element[] = []
  readonly #island: Island
  readonly #slots: Slot[]
  readonly #unfilled = new Set<SlotView>()

  /** Takes the slots out of the top-level nodes, and adds them to `props`. */
  constructor(island: Island, h: PreactApi['h'], top: ChildNode[], props: Props) {
    const { slots: names = [], id, seed = id } = island.record
    this.#island = island
    this.#slots = names.map((_, index) => new Slot(h, index, slotStart(seed, index)))
    this.markup = readMarkup(h, top, this.#slots)
    for (const [index, name] of names.entries()) {
      const children = this.#slots[index].vnode
      if (typeof name === 'string') props[name] = children
      else
        props[name[0]] = (props[name[0]] as Props[]).map((item, at) =>
          at !== name[1] ? item : name[2] ? children : { ...item, children },
        )
    }
  }

  /** Reads the slots' nodes again, since the page may have changed them. */
  read(): void {
    for (const { copies } of this.#slots) for (const copy of copies) copy.read(this.#isTemplate)
    this.#claim()
  }

  afterDiff(vnode: VNode): void {
    const { node, component } = partsOf(vnode)
    if (!(component instanceof SlotView)) return
    const { slot } = component.props
    if (!this.#slots.includes(slot) || (node as Element)?.localName !== slot.standInNode().type) return
    component.standIn = node as Element
    slot.fill(component, false)
    this.#unfilled.add(component)
  }

  /** After a render: fills the views whose nodes were still in use elsewhere. */
  fill(): void {
    for (const view of this.#unfilled) view.props.slot.fill(view, true)
    this.#unfilled.clear()
  }

  /** After a render: marks where each slot is, or keeps it in a `template`. */
  settle(tree: Tree): void {
    for (const { copies } of this.#slots) for (const copy of copies) copy.park()
    const top = tree.end.parentNode
    const isInside = (node: Node): boolean =>
      unshadowed(node).parentNode === top || tree.nodes().some((own) => unshadowed(own).contains(node))
    this.templates = this.#slots.flatMap((slot) => slot.settle(top, this.#isTemplate, isInside) ?? [])
    this.#claim()
  }

  /** The place of the slot that holds a node. It has no view while a lazy part is still to show it. */
  around(node: Node): { view?: SlotView | undefined } | undefined {
    return this.#slots.map((slot) => slot.around(node)).find(Boolean)
  }

  /** Whether an element can be the island's single root. */
  allowsRoot(element: Element): boolean {
    return !(this.around(element) || (this.templates.length > 0 && unshadowed(element).matches(CHILDLESS)))
  }

  /** Keeps the templates last in the root element, or in a range after `end`. */
  placeTemplates(end: Text): void {
    const { marker, record } = this.#island
    const { templates } = this
    const parent = record.range ? unshadowed(marker).parentNode : marker
    const last = record.range ? unshadowed(marker).previousSibling : unshadowed(marker).lastChild
    if (
      templates.length === 0 ||
      (last === templates.at(-1) &&
        templates.every(({ parentNode }) => parentNode === parent) &&
        (!record.range || end.nextSibling === templates[0]))
    )
      return
    if (record.range) unshadowed(marker).before(...templates)
    else unshadowed(marker).append(...templates)
  }

  release(): void {
    const isGone = !this.#island.marker.isConnected
    for (const slot of this.#slots) {
      slot.reveal()
      // Return a hidden slot's nodes to its template, so that the island finds them if it is put back.
      if (isGone && !slot.copies[0].isShown) slot.template?.content?.replaceChildren(...slot.copies[0].nodes)
    }
  }

  /** A portal may have moved a slot anywhere, and an island in that slot has to find its outer island. */
  #claim(): void {
    this.#island.claim(this.#slots.flatMap(({ copies }) => copies.flatMap(({ nodes }) => nodes)))
  }

  readonly #isTemplate = (node: Node): boolean => this.templates.includes(node as Element)
}
