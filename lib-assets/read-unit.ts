import type { ComponentChild } from 'preact'
import { vnodeFor } from '../src/common/dom-vnode.js'
import { HIDDEN_SLOT, INNER_ISLAND, ISLAND, SLOT, slotStart } from '../src/common/record.js'
import type { PreactApi } from './island.js'
import { type Claimed, childrenOf, type Island } from './island.js'
import { islandVNode } from './take-over.js'

/**
 * Reads an outermost island back from the page, with its slots and the islands in them, as one vnode. It takes
 * the markers out as it goes, and leaves each island's `nodes` without them.
 */
export function readUnit(
  preact: PreactApi,
  islands: Island[],
  deep: unknown,
): ReturnType<typeof islandVNode> {
  const { h } = preact

  /** Siblings are read from the last, because that is where a range has its record. */
  const readNodes = (nodes: ChildNode[]): ComponentChild[] => {
    const children = []
    for (let node = nodes.pop(); node; node = nodes.pop()) {
      const island = islands.find(({ marker }) => marker === node)
      if (island) {
        if (island.range) nodes.length = nodes.indexOf(island.nodes[0])
        children.push(read(island))
      } else if (node instanceof Comment) node.remove()
      else
        children.push(
          vnodeFor(
            h,
            node,
            (deep || islands.some(({ marker }) => node.contains(marker))) && readNodes(childrenOf(node)),
          ),
        )
    }
    return children.reverse()
  }

  const read = (island: Island): ReturnType<typeof islandVNode> => {
    const { marker, slots = [], props, range } = island
    const found: Record<string, ComponentChild> = {}
    const mark = (index: number): string => slotStart(island.seed as string, index)
    const take = (index: string | number, nodes: ChildNode[]): void => {
      // The key keeps Preact from turning one slot into another.
      found[slots[+index]] = h(preact.Fragment, { key: +index }, readNodes(nodes))
    }
    const visit = (nodes: ChildNode[]): void => {
      for (let node = nodes.pop(); node; node = nodes.pop()) {
        const index = slots.findIndex((_, at) => node.nodeValue === `/${mark(at)}`)
        const start = index < 0 ? index : nodes.findLastIndex(({ nodeValue }) => nodeValue === mark(index))
        if (start >= 0) take(index, [...nodes.splice(start), node])
        else if (node instanceof Element) {
          const slot = node.getAttribute(SLOT) ?? node.getAttribute(HIDDEN_SLOT)
          node.removeAttribute(SLOT)
          if (slot) take(slot, childrenOf(node))
          else visit(childrenOf(node))
          if (node.hasAttribute(HIDDEN_SLOT)) node.remove()
        }
      }
    }

    if (/^async/.test(island.component as string)) throw Error('is async')
    if (slots[0]) visit([...island.nodes])
    if (slots.some((name) => !Object.hasOwn(found, name))) throw Error('lost its comments, or a <p> split it')
    ;(marker as Claimed).__island = island
    marker.removeAttribute(ISLAND)
    marker.removeAttribute(INNER_ISLAND)
    if (range) for (const node of [island.nodes[0], marker]) node.remove()
    island.nodes = island.nodes.filter((node) => node.parentNode)
    return islandVNode(preact, island, { ...props, ...found })
  }

  return read(islands[0])
}
