/** The part of the runtime that every page with islands loads. */

import type { Props } from '../../src/common/match-props.js'
import { AWAKE, INNER_ISLAND, ISLAND } from '../../src/common/record.js'
import { announceError } from '../shared/announce.js'
import { type Claimed, recordOf, SLICE } from '../shared/basics.js'
import { LOADING, SLEEPING } from '../shared/stage.js'
import type { Fetched, Island, Lazy, PreactApi } from '../shared/types.js'
import { giveBack, listen } from './events.js'
import { PageIsland } from './island.js'
import { hasArrived, keepParsedComments } from './parsing.js'
import { arm } from './triggers.js'

export interface LoaderOptions {
  /** By key, a module and the name of its export, if that is not the default. */
  components: Record<string, [module: Lazy<Record<string, unknown>>, name?: string]>
  preact?: Lazy<PreactApi>
  mount: Lazy<{ mountIsland(island: Island, fetched: Fetched): Promise<unknown> }>
  decode?: Lazy<unknown>
  /** Given to every component. */
  props?: Props
  io?: IntersectionObserverInit
  /** Says whether an island is this script's to mount. */
  accepts?(island: Island): boolean
}

const TRIES = 4

const isInSlotOf = (inner: Island, outer: Island): unknown =>
  inner.isInner && outer.record.slots && outer !== inner && outer.encloses(inner.marker)

/** Mounts the islands in the page, now and later, each when its triggers hold. */
export function startIslands(options: LoaderOptions): void {
  const islands = new Set<PageIsland>()
  /** An island and those in its slots wake together. */
  const relatives = (island: Island): PageIsland[] =>
    [...islands].filter((other) => isInSlotOf(island, other) || isInSlotOf(other, island))

  async function wake(island: PageIsland): Promise<unknown> {
    if (island.stage !== SLEEPING) return
    island.stage = LOADING
    relatives(island).forEach(wake)
    const { key, plain, rich } = island.record
    // By index, since a damaged key such as `constructor` finds something that is no list.
    const { 0: module, 1: name } = options.components[key] ?? []
    const wanted = [module, plain ? undefined : options.preact, rich && options.decode]
    for (let tries = 1; tries <= TRIES; tries++) {
      try {
        const results = Promise.allSettled(wanted.map((lazy) => lazy?.()))
        return await (await options.mount()).mountIsland(island, {
          wanted,
          results,
          name,
          props: options.props,
        })
      } catch (error) {
        announceError(island.marker, island.record, error)
        await new Promise((resolve) => setTimeout(resolve, 250 << tries))
      }
    }
    // The next event in the island tries again.
    if (islands.has(island)) island.stage = SLEEPING
    giveBack(island)
  }

  function add(marker: Claimed): void {
    const island = new PageIsland(marker, islands)
    const others = relatives(island)
    // The island that an inner one stands in may still be arriving.
    if (!hasArrived(island.isInner && !others[0] ? null : marker) || options.accepts?.(island) === false)
      return
    islands.add(island)
    marker.__island = island
    // What is amiss is mended or reported by the code that mounts.
    let isSound =
      options.components[island.record.key] && island.topNodes()[0] && marker.parentNode !== document.head
    try {
      if (isSound) arm(island, () => wake(island), options.io)
    } catch {
      // Damaged triggers must not stop the islands that follow.
      isSound = false
    }
    if (!isSound || others.some(({ stage }) => stage !== SLEEPING)) wake(island)
  }

  function scan(): void {
    for (const island of islands) {
      const { marker, mounted, watched = marker } = island
      if (mounted) mounted.follow()
      else if (!marker.isConnected || !watched.isConnected || recordOf(marker) !== island.recordText)
        island.drop()
    }
    const deadline = Date.now() + SLICE
    for (const name of [ISLAND, INNER_ISLAND]) {
      for (const marker of document.querySelectorAll<Claimed>(`[${name}]`)) {
        if (marker.__island) continue
        add(marker)
        if (marker.__island && Date.now() > deadline) return void setTimeout(scan)
      }
    }
  }

  keepParsedComments()
  listen(islands)
  new MutationObserver(scan).observe(document, {
    childList: true,
    subtree: true,
    attributeFilter: [ISLAND, INNER_ISLAND, AWAKE],
  })
  document.addEventListener('readystatechange', scan)
  scan()
}
