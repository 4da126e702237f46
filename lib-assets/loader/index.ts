/** The part of the runtime that every page with islands loads. */

import type { Props } from '../../src/shared/match-props.js'
import { AWAKE, CONTROLS, INNER_ISLAND, ISLAND, OURS, type Part } from '../../src/shared/record.js'
import { unshadowed } from '../../src/shared/unshadowed.js'
import { announceError } from '../shared/announce.js'
import { type Claimed, recordOf, SLICE, within } from '../shared/basics.js'
import { DROPPED, LOADING, type Stage, WAITING } from '../shared/stage.js'
import type { Fetched, Island, Lazy, PreactApi } from '../shared/types.js'
import { giveBack, listen } from './events.js'
import { islandsAround, type Owners, PageIsland } from './island.js'
import { hasArrived, keepParsedComments, reunite } from './parsing.js'
import { arm } from './triggers.js'

export interface LoaderOptions extends Partial<Record<Part, Lazy<unknown>>> {
  /** By key, a module and the name of its export, if that is not the default. */
  components: Record<string, [module: Lazy<Record<string, unknown>>, name?: string]>
  preact?: Lazy<PreactApi>
  mount: Lazy<{ mountIsland(island: Island, fetched: Fetched): Promise<unknown> }>
  /** No component is imported before this resolves. */
  ready?: Promise<unknown>
  /** Given to every component. */
  props?: Props
  io?: IntersectionObserverInit
  /** Says whether an island is this script's to mount. Given a promise, its events are held, and it is asked again after that. */
  accepts?(island: Island): boolean | Promise<unknown>
}

const TRIES = 4

const pause = (time: number): Promise<unknown> => new Promise((resolve) => setTimeout(resolve, time))

let refetching: unknown

/** WebKit never asks again for a preloaded module that has failed, unless it is fetched past the cache. */
function refetchPreloads(): unknown {
  const links = [...unshadowed(document).querySelectorAll<HTMLLinkElement>('link[rel=modulepreload]')]
  refetching ||= Promise.allSettled(links.map(({ href }) => fetch(href, { cache: 'reload' }))).then(() => {
    refetching = false
  })
  return refetching
}

/** Mounts the islands in the page, now and later, each when its triggers hold. */
export function startIslands(options: LoaderOptions): void {
  const owners: Owners = new WeakMap()
  /** The markers that are new or may have changed. */
  const pending = new Set<Claimed>()
  /** An island and those in its slots hydrate together. */
  const innerIslands = (island: Island) =>
    within<Claimed>(island.record.slots ? island.topNodes() : [], `[${INNER_ISLAND}]`).map(
      (marker) => marker.__island,
    )

  async function startHydration(island: PageIsland): Promise<unknown> {
    if (island.stage !== WAITING) return
    island.stage = LOADING
    for (const other of [...island.outers(), ...innerIslands(island)]) other?.startHydration?.()
    await options.ready
    while (!hasArrived(island.marker)) await pause(20)
    const { key, plain, rich, signals, slots } = island.record
    // Destructured by index, since a damaged key such as `constructor` finds a value that is not iterable.
    const { 0: module, 1: name } = options.components[key] ?? []
    const wanted = [
      module,
      !plain && options.preact,
      rich && options.decode,
      signals && options.signals,
      !plain && slots && options.slots,
      within(island.topNodes(), CONTROLS)[0] && options.controls,
    ]
    for (let tries = 1; tries <= TRIES; tries++) {
      try {
        const results = Promise.allSettled(wanted.map((lazy) => (lazy ? lazy() : undefined)))
        await (await options.mount()).mountIsland(island, { wanted, results, name, props: options.props })
        if ((island.stage as Stage) === DROPPED) giveBack(island)
        return
      } catch (error) {
        announceError(island.marker, island.record, error)
        await pause(250 << tries)
        await refetchPreloads()
      }
    }
    // The next event in the island tries again.
    if (island.stage === LOADING) island.stage = WAITING
    giveBack(island)
  }

  /** Returns whether the island has to wait for more of the page. One that is still arriving holds its events already. */
  function add(marker: Claimed): unknown {
    const island = new PageIsland(marker, owners)
    const outers = island.outers()
    // The outer island of an inner one may still be arriving, and so may the body that `reunite` needs.
    if (((island.isInner && !outers[0]) || !unshadowed(document).body) && !hasArrived(null)) return true
    const verdict = options.accepts?.(island)
    if (verdict === false) return
    reunite(island)
    const nodes = island.topNodes()
    island.claim(nodes)
    if (verdict instanceof Promise) {
      island.stage = LOADING
      return void verdict.then(() => {
        island.stage = DROPPED
        scan([marker])
        giveBack(island)
      })
    }
    marker.__island = island
    island.startHydration = () => startHydration(island)
    // A dropped island whose markup is still in the page is found again.
    island.triggers.signal.addEventListener('abort', () => queueMicrotask(() => scan(island.topNodes())))
    // An island that is damaged, unknown or in the head hydrates at once. The `mount` chunk reports any problem.
    let isSound =
      options.components[island.record.key] && nodes[0] && marker.parentNode !== unshadowed(document).head
    try {
      if (isSound) arm(island, options.io)
    } catch {
      // Damaged triggers must not stop the islands that follow.
      isSound = false
    }
    if (!isSound || ([...outers, ...innerIslands(island)] as Island[]).some((other) => other?.stage))
      startHydration(island)
  }

  /** Looks at the markers in these nodes, and at those that are pending. */
  function scan(nodes: Node[] = []): void {
    for (const name of [ISLAND, INNER_ISLAND])
      for (const marker of within(nodes, `[${name}]`)) pending.add(marker)
    const deadline = Date.now() + SLICE
    for (const marker of pending) {
      marker.__island?.follow?.()
      if (!marker.__island && marker.isConnected && recordOf(marker) !== null && add(marker)) continue
      pending.delete(marker)
      if (Date.now() > deadline) return void setTimeout(scan)
    }
  }

  function onChanges(records: MutationRecord[]): void {
    const changed = records.flatMap(
      ({ target, previousSibling, addedNodes, removedNodes, attributeName }) => {
        for (const node of [target, previousSibling, ...removedNodes])
          for (const { marker } of islandsAround(node, owners)) pending.add(marker)
        return attributeName ? target : [...addedNodes, ...removedNodes]
      },
    )
    scan(changed)
  }

  keepParsedComments()
  listen(owners)
  new MutationObserver(onChanges).observe(document, {
    childList: true,
    subtree: true,
    attributeFilter: [OURS, ISLAND, INNER_ISLAND, AWAKE],
  })
  unshadowed(document).addEventListener('readystatechange', () => scan())
  scan([unshadowed(document).documentElement])
}
