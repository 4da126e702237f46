import type { ComponentChild } from 'preact'
import { vnodeFor } from '../../src/shared/dom-vnode.js'
import { HIDDEN_SLOT, SLOT } from '../../src/shared/record.js'
import { unshadowed } from '../../src/shared/unshadowed.js'
import { isElement, SPLIT, withoutMarks } from '../shared/basics.js'
import type { PreactApi } from '../shared/types.js'
import type { Slot } from './slot.js'

export interface ServerMarkup {
  /** The top-level nodes for Preact to adopt. */
  nodes: ChildNode[]
  /** All elements that are not in a slot. */
  elements: Element[]
  /** The same markup as vnodes. */
  fallback: ComponentChild[]
}

const hiddenIndex = (node: Node | undefined): string | null =>
  node && isElement(node) ? unshadowed(node).getAttribute(HIDDEN_SLOT) : null

/**
 * Separates an island's own nodes from its slots, and hands the latter to `slots`. Changes nothing if a slot is
 * missing.
 */
export function readMarkup(h: PreactApi['h'], top: ChildNode[], slots: Slot[]): ServerMarkup {
  const elements: Element[] = []
  const found = new Set<Slot>()
  const changes: (() => void)[] = []
  const nodes: ChildNode[] = []

  const take = (index: string | number, change: (slot: Slot) => void): Slot => {
    const slot = slots[Number(index)]
    if (!slot) throw Error(SPLIT)
    found.add(slot)
    changes.push(() => change(slot))
    return slot
  }
  const takeHidden = (template: Node): unknown =>
    take(hiddenIndex(template) as string, (slot) => slot.addHidden(template as HTMLTemplateElement))

  const unmarked = (element: Element, children: ComponentChild[]): ComponentChild =>
    withoutMarks(vnodeFor(h, element, children))

  const readElement = (element: Element): ComponentChild => {
    const index = unshadowed(element).getAttribute(SLOT)
    const children = [...element.childNodes]
    elements.push(element)
    if (index === null) return unmarked(element, readSiblings(children))
    // An island's root holds its hidden slots last.
    while (hiddenIndex(children.at(-1)) !== null) takeHidden(children.pop() as Node)
    const { vnode } = take(index, (slot) => {
      unshadowed(element).removeAttribute(SLOT)
      slot.addShown(children, element, null)
    })
    return unmarked(element, [vnode])
  }

  const readSiblings = (siblings: ChildNode[], kept: ChildNode[] = []): ComponentChild[] => {
    const vnodes: ComponentChild[] = []
    for (let at = 0; at < siblings.length; at++) {
      const node = siblings[at]
      const index = slots.findIndex(({ mark }) => node instanceof Comment && node.data === mark)
      const end =
        index < 0
          ? -1
          : siblings.findIndex((each, place) => place > at && each.nodeValue === `/${node.nodeValue}`)
      if (end >= 0) {
        const content = siblings.slice(at + 1, end)
        const { vnode } = take(index, (slot) => {
          kept.push(slot.addShown(content, unshadowed(node).parentNode as Node, node))
          for (const comment of [node, siblings[end]]) comment.remove()
        })
        vnodes.push(vnode)
        at = end
      } else if (hiddenIndex(node) !== null) takeHidden(node)
      else {
        changes.push(() => kept.push(node))
        vnodes.push(isElement(node) ? readElement(node) : vnodeFor(h, node))
      }
    }
    return vnodes
  }

  const fallback = readSiblings(top, nodes)
  if (found.size < slots.length) throw Error(SPLIT)
  for (const change of changes) change()
  return { nodes, elements, fallback }
}
