import { ISLAND, type IslandRecord, rangeStart } from '../../src/shared/record.js'
import { unshadowed } from '../../src/shared/unshadowed.js'
import { type Claimed, recordOf } from '../shared/basics.js'
import { DROPPED, type Stage, WAITING } from '../shared/stage.js'
import type { Island, Mounted } from '../shared/types.js'

/**
 * For each top-level node of an island or a slot, the islands that hold it. So no event or mutation visits every
 * island.
 */
export type Owners = WeakMap<Node, PageIsland[]>

const isAlive = ({ stage }: PageIsland): boolean => stage !== DROPPED

export function islandsAround(start: Node | null, owners: Owners): PageIsland[] {
  const islands = new Set<PageIsland>()
  for (let node = start; node; node = unshadowed(node).parentNode)
    for (const island of owners.get(node) ?? []) islands.add(island)
  return [...islands].filter(isAlive)
}

/** An island in the page, from when it is found until it is dropped. */
export class PageIsland implements Island {
  stage: Stage = WAITING
  missed: Event[] = []
  changed = new WeakSet<object>()
  /** Aborting removes the listeners of the island's triggers. */
  triggers = new AbortController()
  declare marker: Claimed
  declare recordText: string | null
  declare record: IslandRecord
  declare isInner: boolean
  declare isReplaying?: boolean
  declare mounted?: Mounted
  /** Set by the triggers, which listen to the events in the island. */
  declare onEvent?: (event: Event) => void
  /** What is observed for `client:visible`. A morph may replace it. */
  declare watched?: Element

  declare startHydration: () => void
  declare owners: Owners

  constructor(marker: Element, owners: Owners) {
    this.owners = owners
    this.marker = marker
    this.isInner = unshadowed(marker).getAttribute(ISLAND) === null
    this.recordText = recordOf(marker)
    // A damaged record has no key, so it hydrates at once and is reported.
    this.record = {} as IslandRecord
    try {
      Object.assign(this.record, JSON.parse(this.recordText as string))
    } catch {}
  }

  topNodes(): ChildNode[] {
    const { range, id, seed = id } = this.record
    const nodes: ChildNode[] = []
    for (let node: ChildNode | null = this.marker; node; node = unshadowed(node).previousSibling) {
      nodes.push(node)
      if (!range || node.nodeValue === rangeStart(seed)) return nodes.reverse()
    }
    return []
  }

  claim(nodes: Node[]): void {
    for (const node of nodes)
      this.owners.set(node, [...new Set(this.owners.get(node)).add(this)].filter(isAlive))
  }

  outers(): PageIsland[] {
    const around = islandsAround(this.marker, this.owners)
    return around.filter((other) => this.isInner && other !== this && other.record.slots)
  }

  /** Catches up with a DOM mutation in or beside the island. */
  follow(): void {
    const { marker, mounted, watched = marker } = this
    if (mounted) mounted.follow()
    else if (marker.isConnected && watched.isConnected && recordOf(marker) === this.recordText)
      this.claim(this.topNodes())
    else this.drop()
  }

  drop(): void {
    this.stage = DROPPED
    this.marker.__island = undefined
    this.triggers.abort()
  }
}
