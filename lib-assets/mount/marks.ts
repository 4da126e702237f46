/** A hydrated island keeps its record and its comments, so that a copy of it can be hydrated too. */

import { AWAKE, INNER_ISLAND, ISLAND, OURS, rangeStart } from '../../src/shared/record.js'
import { unshadowed } from '../../src/shared/unshadowed.js'
import { type Claimed, recordOf } from '../shared/basics.js'
import { DROPPED } from '../shared/stage.js'
import type { Island } from '../shared/types.js'

const signatures = new WeakMap<Island, string>()

/** A DOM morph changes the signature even if the props are the same, since it removes the `AWAKE` attribute. */
const signatureOf = (marker: Element): string =>
  `${recordOf(marker)}${unshadowed(marker).getAttribute(AWAKE)}`

export function markAwake(island: Island, value: string, marker: Claimed = island.marker): void {
  if (unshadowed(marker).getAttribute(AWAKE) !== value) unshadowed(marker).setAttribute(AWAKE, value)
  signatures.set(island, signatureOf(marker))
  island.marker.__island = undefined
  island.marker = marker
  marker.__island = island
  island.claim([marker])
}

/** Drops a hydrated island that has been morphed or has left the page, and calls `release`. Returns whether it lives on. */
export function checkPresence(island: Island, release: () => void, isOutdated = false): boolean {
  const drop = (): void => {
    if (island.stage === DROPPED) return
    island.drop()
    release()
  }
  // Turbo and htmx detach a permanent element and put it back within one task.
  if (!island.marker.isConnected) setTimeout(() => island.marker.isConnected || drop())
  else if (isOutdated || signatures.get(island) !== signatureOf(island.marker)) drop()
  return island.stage !== DROPPED
}

/**
 * Writes the record back after a render. `root` is the island's single element. Without one, the island becomes a range
 * for good.
 */
export function markIsland(
  island: Island,
  root: Element | undefined,
  first: ChildNode,
  end: Text,
  value: string,
): void {
  const { record, marker: old } = island
  const name = island.isInner ? INNER_ISLAND : ISLAND
  let marker = root ?? old
  if (!root && !record.range) {
    record.range = 1
    marker = unshadowed(document).createElement('template')
    unshadowed(first).before(new Comment(rangeStart(record.seed ?? record.id)))
    end.after(marker)
  }
  if (marker !== old) for (const each of [OURS, name, AWAKE]) unshadowed(old).removeAttribute(each)
  if (marker !== old || recordOf(marker) === null) {
    unshadowed(marker).setAttribute(OURS, '')
    unshadowed(marker).setAttribute(name, JSON.stringify(record))
  }
  markAwake(island, value, marker)
}
