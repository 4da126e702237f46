/**
 * A slot's nodes belong to the page, so Preact never renders them. Preact renders a stand-in element, which is swapped
 * for the nodes. It knows the nodes only so that it can move and remove them.
 */

import type { VNode } from 'preact'
import { standFor } from '../../src/shared/preact-private.js'
import { HIDDEN_SLOT, SLOT } from '../../src/shared/record.js'
import { unshadowed } from '../../src/shared/unshadowed.js'
import { STAND_IN } from '../shared/basics.js'
import type { PreactApi } from '../shared/types.js'

const shadow = (node: Node, name: string, get: () => unknown): unknown =>
  Object.defineProperty(node, name, { configurable: true, get })

function siblingsFrom(first: ChildNode | null, end?: Node): ChildNode[] {
  const nodes: ChildNode[] = []
  for (let node = first; node && node !== end; node = unshadowed(node).nextSibling) nodes.push(node)
  return nodes
}

/** Preact skips comments, and so may insert nodes between a comment and the nodes that it marks. */
function gatherComments(nodes: ChildNode[]): void {
  const pivot = Math.max(
    0,
    nodes.findIndex((node) => !(node instanceof Comment)),
  )
  for (let at = pivot - 1; at >= 0; at--)
    if (unshadowed(nodes[at]).nextSibling !== nodes[at + 1]) unshadowed(nodes[at + 1]).before(nodes[at])
  for (let at = pivot + 1; at < nodes.length; at++)
    if (nodes[at] instanceof Comment && unshadowed(nodes[at]).previousSibling !== nodes[at - 1])
      unshadowed(nodes[at - 1]).after(nodes[at])
}

interface Policy {
  createHTML(html: string): string
}
let policy: Policy | undefined

/** For the page's own markup, under Trusted Types. The policy is made only when it is needed, since a page may list those that it allows. */
function asTrusted(html: string): string {
  const { trustedTypes } = window as { trustedTypes?: { createPolicy(name: string, rules: Policy): Policy } }
  try {
    policy ??= trustedTypes?.createPolicy('competent', { createHTML: (own) => own })
  } catch {
    // A page that does not allow it may have a default policy.
  }
  return policy?.createHTML(html) ?? html
}

const isHtml = (node: Node): boolean => node instanceof HTMLElement

/** A slot that came in a `template` was parsed as HTML. If it is shown in SVG or MathML, it is parsed again there. */
function inNamespaceOf(standIn: Element, nodes: ChildNode[]): ChildNode[] {
  if (isHtml(standIn) || !nodes.some(isHtml) || nodes[0].isConnected) return nodes
  const holder = unshadowed(document).createElement('template')
  holder.content.append(...nodes)
  // HTML's parser takes `image` for `img`.
  standIn.innerHTML = asTrusted(holder.innerHTML.replace(/<img(\s[^>]*)?>/g, '<image$1/>'))
  return [...standIn.childNodes]
}

/** The component that stands for a slot in Preact's tree. */
export class SlotView {
  declare props: { slot: Slot }
  declare context: object
  /** Set from when the stand-in is rendered until the nodes take its place. */
  declare standIn?: Element | undefined
  isUnmounted = false

  shouldComponentUpdate(): boolean {
    return false
  }

  componentWillUnmount(): void {
    this.isUnmounted = true
  }

  render(): VNode {
    return this.props.slot.standInNode()
  }
}

/** The nodes of a slot in one place. A component may show a slot more than once. */
class Copy {
  nodes: ChildNode[]
  declare view?: SlotView | undefined
  /** Stands before the nodes that the server showed, until Preact reaches them. */
  declare standIn?: Element | undefined
  /** Set if the slot is all that an element holds. Otherwise two comments mark its extent. */
  #holder: Element | undefined
  readonly #comments: [Comment, Comment]
  readonly #slot: Slot

  constructor(slot: Slot, nodes: ChildNode[]) {
    this.#slot = slot
    this.nodes = nodes
    this.#comments = [new Comment(slot.mark), new Comment(`/${slot.mark}`)]
  }

  get isShown(): boolean {
    return this.view ? !this.view.isUnmounted : Boolean(this.standIn?.isConnected)
  }

  /** During hydration, Preact sees the stand-in and not the slot's nodes. */
  conceal(standIn: Element): void {
    const parent = standIn.parentNode as Element
    this.standIn = standIn
    if (this.nodes.length > 0)
      shadow(standIn, 'nextSibling', () => unshadowed(this.nodes.at(-1) as ChildNode)?.nextSibling)
    shadow(parent, 'childNodes', () => siblingsFrom(parent.firstChild))
    this.#slot.concealedIn.push(parent)
  }

  place(view: SlotView, standIn: Element): void {
    if (this.nodes.length === 0) this.nodes.push(new Text())
    this.nodes = inNamespaceOf(standIn, this.nodes)
    if (standIn !== this.standIn || unshadowed(this.nodes[0]).previousSibling !== standIn)
      standIn.after(...this.nodes)
    standFor(view, this.nodes)
    standIn.remove()
    this.standIn?.remove()
    this.view = view
    this.standIn = view.standIn = undefined
  }

  /** Catches up with what the page has done to the nodes. */
  read(isOurs: (node: Node) => boolean): void {
    if (!this.view || !this.isShown) return
    const [start, end] = this.#comments
    if (this.#holder) {
      if (siblingsFrom(this.#holder.firstChild).every(isOurs)) this.#holder.prepend('')
      this.nodes = siblingsFrom(this.#holder.firstChild).filter((node) => !isOurs(node))
      standFor(this.view, this.nodes)
    } else if (start.parentNode && start.parentNode === end.parentNode) {
      this.nodes = siblingsFrom(start.nextSibling, end)
      standFor(this.view, [start, ...this.nodes, end])
    }
  }

  /** After a render: takes the nodes out of the page if they are no longer shown. */
  park(): void {
    if (!this.isShown && (this.view || this.standIn)) {
      new DocumentFragment().append(...this.nodes)
      this.view = this.standIn = undefined
    }
  }

  /** After a render, marks the slot's current place in the DOM. */
  settle(top: Node | null, isOurs: (node: Node) => boolean): void {
    const [start, end] = this.#comments
    const parent = this.isShown
      ? (this.nodes.find((node) => !(node instanceof Comment)) ?? start).parentElement
      : null
    const isAlone =
      parent &&
      parent !== top &&
      siblingsFrom(parent.firstChild).filter((node) => !isOurs(node)).length === this.nodes.length
    const holder = isAlone && !this.standIn ? parent : undefined
    if (holder !== this.#holder) {
      if (this.#holder?.getAttribute(SLOT) === `${this.#slot.index}`) this.#holder.removeAttribute(SLOT)
      holder?.setAttribute(SLOT, `${this.#slot.index}`)
    }
    this.#holder = holder
    if (this.isShown && !holder) gatherComments([start, ...this.nodes, end])
    else for (const comment of this.#comments) comment.remove()
    this.read(isOurs)
  }
}

export class Slot {
  readonly index: number
  readonly mark: string
  readonly vnode: VNode
  readonly copies: Copy[] = []
  /** The elements that list their children without the nodes of this slot. */
  readonly concealedIn: Element[] = []
  /** While the slot is hidden, this keeps its markup in the page, for copies of the page. */
  declare template?: HTMLTemplateElement | undefined
  readonly #h: PreactApi['h']

  constructor(h: PreactApi['h'], index: number, mark: string) {
    this.#h = h
    this.index = index
    this.mark = mark
    // The key keeps Preact from turning one slot into another.
    this.vnode = h(SlotView as never, { slot: this, key: mark }) as VNode
  }

  standInNode(): VNode {
    return this.#h(STAND_IN + this.index, null)
  }

  /** Adds nodes that the server showed, which end before `next` in `parent`. Returns their stand-in. */
  addShown(nodes: ChildNode[], parent: Node, next: Node | null): Element {
    const standIn = unshadowed(parent).insertBefore(
      unshadowed(document).createElement(this.standInNode().type as string),
      nodes[0] ?? next,
    )
    const copy = new Copy(this, nodes)
    copy.conceal(standIn)
    this.copies.push(copy)
    return standIn
  }

  addHidden(template: HTMLTemplateElement): void {
    this.template = template
    // A `template` in `svg` is an ordinary element.
    this.copies.push(new Copy(this, [...(template.content ?? template).childNodes]))
    template.remove()
  }

  /**
   * Swaps a view's stand-in for the slot's nodes. Those may be freed later in the render, so it waits for them unless
   * `last` is set.
   */
  fill(view: SlotView, last: boolean): void {
    const { standIn } = view
    if (!standIn || view.isUnmounted) return
    let copy =
      this.copies.find((each) => each.standIn === standIn || each.view === view) ??
      this.copies.find((each) => (each.view ? !each.isShown : last || !each.standIn))
    if (!copy && last) {
      copy = new Copy(
        this,
        this.copies[0].nodes.map((node) => node.cloneNode(true) as ChildNode),
      )
      this.copies.push(copy)
    }
    copy?.place(view, standIn)
    if (copy) this.template = void this.template?.remove()
  }

  /** After a render. Returns the template to keep in the island's markup, if the slot is not there itself. */
  settle(
    top: Node | null,
    isOurs: (node: Node) => boolean,
    isInside: (node: Node) => boolean,
  ): Element | undefined {
    for (const copy of this.copies) copy.settle(top, isOurs)
    if (!this.copies.some(({ standIn }) => standIn)) this.reveal()
    if (this.copies.some(({ isShown, nodes }) => isShown && nodes.every(isInside))) {
      this.template = void this.template?.remove()
    } else if (!this.template) {
      this.template = unshadowed(document).createElement('template')
      this.template.setAttribute(HIDDEN_SLOT, `${this.index}`)
      // Nothing loads, plays or runs in a template's document. The live nodes stay out of it, since a move would reset
      // them.
      const { content } = this.template
      content.append(...this.copies[0].nodes.map((node) => content.ownerDocument.importNode(node, true)))
    }
    return this.template
  }

  reveal(): void {
    for (const parent of this.concealedIn.splice(0)) Reflect.deleteProperty(parent, 'childNodes')
  }

  /** The copy that holds a node. */
  around(node: Node): Copy | undefined {
    return this.copies.find(({ nodes }) => nodes.some((own) => unshadowed(own).contains(node)))
  }
}
