/** The rule marks an instance by an id alone. Given a record here, it is mounted as any island is. */
import type { Props } from '../../src/shared/match-props.js'
import { isPlain } from '../../src/shared/plain.js'
import { ISLAND, type IslandRecord, OURS } from '../../src/shared/record.js'
import { unshadowed } from '../../src/shared/unshadowed.js'
import { isElement } from '../shared/basics.js'
import type { Island } from '../shared/types.js'

export function addRecord(element: Element, key: string): void {
  const record: IslandRecord = { v: 1, key, id: unshadowed(element).id, on: {} }
  unshadowed(element).setAttribute(ISLAND, JSON.stringify(record))
  unshadowed(element).setAttribute(OURS, '')
}

/** Adds what only the component tells. What its `serverRender` wrote is taken to be out of date. */
export function completeRecord(record: IslandRecord, component: unknown): void {
  if (isPlain(component as object)) record.plain = 1
  if ((component as { prototype?: Props }).prototype?.serverRender) record.patch = 1
}

/** The rule marks only the first of several roots, so the server's copies of the others still follow the island. */
export function dropTwins(island: Island): void {
  const { marker } = island
  for (const root of island.topNodes().filter(isElement).slice(1, -1))
    if (marker.nextElementSibling?.isEqualNode(root)) marker.nextElementSibling.remove()
}
