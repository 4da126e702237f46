import type * as Preact from 'preact'
import { INNER_ISLAND, ISLAND, type IslandRecord, rangeStart } from '../src/common/record.js'

export type PreactApi = Pick<typeof Preact, 'Component' | 'Fragment' | 'h' | 'hydrate' | 'render'>

/** An island in the page: its record, and what the browser adds to it. */
export interface Island extends IslandRecord {
  /** The element that holds the record. */
  marker: Element
  /** Its top-level nodes, with the comment and `template` around them if it has those. */
  nodes: ChildNode[]
  component?: unknown
  /** Once it is mounted, the instance of Preact's that renders it. */
  root?: object
  /** `announce` for this island. Handing it over keeps its code out of the second chunk. */
  tell(node: Node, ...failure: [error?: unknown]): void
  /** Stands in for an island that has no box, until it wakes. */
  probe?: Element
  /** While it sleeps, takes the events that happen in it. */
  hear?: ((event: Event) => void) | undefined
}

/** How long the runtime works before the browser gets a turn, in milliseconds. */
export const SLICE = 5

/** A node that belongs to an island. The mark is on the node, so that a second copy of the script sees it. */
export type Claimed = Node & { __island?: Island | undefined }

/** `nodes` is empty if the start of a range cannot be found. */
export function readIsland(marker: Element): Island {
  const island: Island = JSON.parse(
    marker.getAttribute(ISLAND) ?? (marker.getAttribute(INNER_ISLAND) as string),
  )
  island.seed ??= island.id
  island.marker = marker
  island.tell = (node, ...failure) => announce(node, island, ...failure)
  const nodes: ChildNode[] = [marker]
  let node: ChildNode | null = marker
  while (island.range && node && node.nodeValue !== rangeStart(island.seed)) {
    node = node.previousSibling
    nodes.push(node as ChildNode)
  }
  island.nodes = node ? nodes.reverse() : []
  return island
}

/** A `template` in `svg` is an ordinary element. */
export const childrenOf = (node: Node): ChildNode[] => [
  ...((node as HTMLTemplateElement).content?.childNodes ?? node.childNodes),
]

/** The markers of the islands in a node's slots, shown or not. */
export const innerMarkers = (node: Node): Element[] =>
  childrenOf(node)
    .flatMap(innerMarkers)
    .concat((node as Element).hasAttribute?.(INNER_ISLAND) ? (node as Element) : [])

/** Sends `competent:mount` or, with an error, `competent:error`. */
export function announce(
  node: Node,
  { key, id }: Pick<Island, 'key' | 'id'>,
  ...failure: [error?: unknown]
): void {
  if (failure.length) console.error(`competent: <${key}>`, ...failure)
  const target = node.isConnected ? (node instanceof Element ? node : node.parentNode) : document
  target?.dispatchEvent(
    new CustomEvent(`competent:${failure.length ? 'error' : 'mount'}`, {
      bubbles: true,
      detail: { key, id, error: failure[0] },
    }),
  )
}
