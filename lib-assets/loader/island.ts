import { ISLAND, type IslandRecord, rangeStart } from '../../src/common/record.js'
import { type Claimed, recordOf } from '../shared/basics.js'
import { DROPPED, SLEEPING, type Stage } from '../shared/stage.js'
import type { Island, Mounted } from '../shared/types.js'

/** An island in the page, from when it is found until it is dropped. */
export class PageIsland implements Island {
  stage: Stage = SLEEPING
  missed: Event[] = []
  changed = new WeakSet<object>()
  /** Ends its triggers. */
  triggers = new AbortController()
  declare marker: Claimed
  declare recordText: string | null
  declare record: IslandRecord
  declare isInner: boolean
  declare isReplaying?: boolean
  declare mounted?: Mounted
  /** Its triggers take the events in it. */
  declare onEvent?: (event: Event) => void
  /** What is observed for `client:visible`. A morph may replace it. */
  declare watched?: Element

  declare islands: Set<Island>

  /** `islands` is where the loader keeps it. */
  constructor(marker: Element, islands: Set<Island>) {
    this.islands = islands
    this.marker = marker
    this.isInner = marker.getAttribute(ISLAND) === null
    this.recordText = recordOf(marker)
    // A damaged record has no key, so it wakes at once and is reported.
    this.record = {} as IslandRecord
    try {
      Object.assign(this.record, JSON.parse(this.recordText as string))
    } catch {}
  }

  topNodes(): ChildNode[] {
    const { range, id, seed = id } = this.record
    const nodes: ChildNode[] = []
    for (let node: ChildNode | null = this.marker; node; node = node.previousSibling) {
      nodes.unshift(node)
      if (!range || node.nodeValue === rangeStart(seed)) return nodes
    }
    return []
  }

  encloses(node: Node): unknown {
    return this.topNodes().some((own) => own.contains(node)) || this.mounted?.holds?.(node)
  }

  drop(): void {
    this.stage = DROPPED
    this.marker.__island = undefined
    this.triggers.abort()
    this.islands.delete(this)
  }
}
