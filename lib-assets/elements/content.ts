/** Puts a custom element's own child nodes into the `slot` elements that its component renders. */

import { unshadowed } from '../../src/shared/unshadowed.js'
import type { Part } from './read.js'
import { EVERY_CHANGE } from './types.js'

/** A `slot` element's part, and Preact's context at that place. */
export interface Place {
  id: string
  context: object
  /** If the slot shows copies, a second set that nothing has changed, to compare the originals with. */
  copied?: Node[] | undefined
}

const clonesOf = (nodes: Node[]): Node[] => nodes.map((node) => unshadowed(node).cloneNode(true))

const areAlike = (a: Node[], b: Node[], test = (x: Node, y: Node) => x === y): boolean =>
  a.length === b.length && a.every((node, at) => test(node, b[at]))

/** With a shadow root, the nodes are assigned to native slots, and never moved. */
export class Content {
  readonly places = new Map<HTMLSlotElement, Place>()
  parts = new Map<string, Part>()

  constructor(protected readonly element: HTMLElement) {}

  /** The element's own child nodes. */
  nodes(): Node[] {
    return [...this.element.childNodes]
  }

  /** Stops showing the element's own content, and returns the node that Preact renders into. */
  open(): Element | ShadowRoot {
    const root =
      this.element.shadowRoot ?? this.element.attachShadow({ mode: 'open', slotAssignment: 'manual' })
    root.replaceChildren()
    return root
  }

  /** Shows the element's own content, while no component is mounted. */
  close(): void {
    const slot = document.createElement('slot')
    this.element.shadowRoot?.replaceChildren(slot)
    this.show(slot, this.nodes())
  }

  /** Fills each slot, or those of one part. A node can be in one slot only, so further slots get copies. */
  fill(only?: string): void {
    const shown = new Set<string>()
    for (const [slot, place] of this.places) {
      if (only !== undefined && place.id !== only) continue
      const { nodes = [], needsCopy = false } = this.parts.get(place.id) ?? {}
      if (!needsCopy && !shown.has(place.id)) {
        if (place.copied) slot.replaceChildren()
        place.copied = undefined
        shown.add(place.id)
        this.show(slot, nodes)
      } else if (!place.copied || !areAlike(place.copied, nodes, (a, b) => unshadowed(a).isEqualNode(b))) {
        place.copied = clonesOf(nodes)
        this.show(slot, [])
        slot.replaceChildren(...clonesOf(nodes))
      }
    }
  }

  remove(slot: HTMLSlotElement): void {
    const place = this.places.get(slot)
    this.show(slot, [])
    this.places.delete(slot)
    this.fill(place?.id)
  }

  protected show(slot: HTMLSlotElement, nodes: Node[]): void {
    const slottable = nodes.filter((node) => node instanceof Element || node instanceof Text)
    if (!(slot instanceof HTMLSlotElement) && nodes[0])
      throw Error('has a slot in SVG or MathML, where browsers show none')
    if (slot.assign && !areAlike(slot.assignedNodes(), slottable)) slot.assign(...slottable)
  }
}

/** With no shadow root, the nodes have to be moved: into the `slot` elements, or out of the page while they are not shown. */
export class MovedContent extends Content {
  readonly #parked = new DocumentFragment()
  #own: Node[] = []
  #isOpen = false
  readonly #rendered: () => Node[]

  /** `rendered` gives the top-level nodes that Preact has made. */
  constructor(element: HTMLElement, observer: MutationObserver, rendered: () => Node[]) {
    super(element)
    this.#rendered = rendered
    observer.observe(this.#parked, EVERY_CHANGE)
    // A framework takes the nodes for direct children still.
    const parentOf = (node: Node | null): Node =>
      (node && this.#own.includes(node) && node.parentNode) || element
    const { insertBefore, removeChild } = Node.prototype
    element.removeChild = <Child extends Node>(node: Child) => removeChild.call(parentOf(node), node) as Child
    element.insertBefore = <Child extends Node>(node: Child, next: Node | null) => {
      const parent = parentOf(next)
      if (parent !== element) this.#putBefore(node, next)
      return insertBefore.call(parent, node, next) as Child
    }
  }

  override nodes(): Node[] {
    if (!this.#isOpen) return super.nodes()
    const { element } = this
    const rendered = this.#rendered()
    const added = super.nodes().filter((node) => !rendered.includes(node))
    const holders: Node[] = [
      this.#parked,
      ...[...this.places].flatMap(([slot, { copied }]) => (copied ? [] : slot)),
    ]
    // Setting `innerHTML` or `textContent` replaces all of the content, and takes the component's nodes with it.
    const isReplaced = rendered.some((node) => node.parentNode !== element)
    if (isReplaced) for (const node of this.#own) node.parentNode?.removeChild(node)
    this.#own = [...this.#own.filter((node) => holders.includes(node.parentNode as Node)), ...added]
    for (const holder of holders)
      for (const node of [...holder.childNodes].reverse())
        if (!this.#own.includes(node)) this.#putBefore(node, node.nextSibling)
    this.#parked.append(...added)
    if (isReplaced) element.append(...rendered)
    return this.#own
  }

  override open(): Element {
    this.#own = super.nodes()
    this.#parked.append(...this.#own)
    this.#isOpen = true
    return this.element
  }

  override close(): void {
    if (this.#isOpen) this.element.append(...this.#own.splice(0))
    this.#isOpen = false
  }

  protected override show(slot: HTMLSlotElement, nodes: Node[]): void {
    if (this.places.get(slot)?.copied) return
    const wanted = new Set(nodes)
    for (const node of [...slot.childNodes])
      if (!wanted.has(node) && this.#own.includes(node)) this.#parked.append(node)
    // Only what is out of place is moved, since a move reloads a frame and drops the focus.
    let next = slot.firstChild
    for (const node of nodes)
      if (node === next) next = next.nextSibling
      else slot.insertBefore(node, next)
  }

  #putBefore(node: Node, next: Node | null): void {
    this.#own = this.#own.filter((each) => each !== node)
    this.#own.splice(next ? this.#own.indexOf(next) : this.#own.length, 0, node)
  }
}
