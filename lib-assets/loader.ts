/** The part of the runtime that every page with islands loads. It has a size budget. */
import type * as Preact from 'preact'
import type { Props } from '../src/shared/match-props.js'
import { ISLAND, VERSION } from '../src/shared/record.js'
import { announce, type Claimed, type Island, innerMarkers, readIsland, SLICE } from './island.js'
import type * as Mount from './mount.js'
import { hold, replay } from './replay.js'
import { arm, needsAnswer } from './triggers.js'

export type PreactApi = Pick<typeof Preact, 'Component' | 'Fragment' | 'h' | 'hydrate' | 'render'>
export type Lazy<Value> = () => Value | Promise<Value>

export interface LoaderOptions {
  components: Record<string, Lazy<unknown>>
  preact?: Lazy<PreactApi>
  mount: Lazy<Pick<typeof Mount, 'mountUnit'>>
  decode?: Lazy<{ unflatten(value: unknown[]): Props }>
  /** Given to every component. */
  props?: Props
  io?: IntersectionObserverInit
  /** Says whether an island is this script's to mount, and may change it. */
  adopt?(island: Island): boolean
}

const EVENTS = ['pointerover', 'pointerdown', 'keydown', 'focusin', 'click', 'submit']
const TRIES = 4

/** Mounts the islands in the page, now and later, each when its triggers hold. */
export function startIslands(options: LoaderOptions): void {
  /** What is called after each change to the page. */
  const onChange = new Set<() => void>()
  const imports = new Map<Lazy<unknown>, Promise<unknown>>()
  /** Shares one import between all who wait for it, unless it fails. */
  const load = <Value>(lazy: Lazy<Value>): Promise<Value> => {
    if (!imports.has(lazy)) {
      const promise = Promise.resolve(lazy())
      imports.set(lazy, promise)
      promise.catch(() => imports.delete(lazy))
    }
    return imports.get(lazy) as Promise<Value>
  }

  const prepare = async (island: Island): Promise<void> => {
    const [component, decoder] = await Promise.all([
      load(options.components[island.key]),
      island.rich && options.decode && load(options.decode),
    ])
    island.component = component
    island.props = { ...(decoder?.unflatten(island.rich as unknown[]) ?? island.props), ...options.props }
  }

  /** An outermost island and those in its slots wake together. */
  const watch = (unit: Island, islands: Island[]): void => {
    const held: Event[] = []
    let waking = false
    const wake = async (): Promise<void> => {
      if (waking) return
      waking = true
      for (let tries = 1; tries <= TRIES; tries++) {
        try {
          const [{ mountUnit }, preact] = await Promise.all([
            load(options.mount),
            !unit.plain && options.preact && load(options.preact),
            ...islands.map(prepare),
          ])
          await mountUnit(islands, preact as PreactApi, onChange)
          unit.hear = undefined
          return replay(held)
        } catch (error) {
          announce(unit.marker, unit, error)
          await new Promise((resolve) => setTimeout(resolve, 250 << tries))
        }
      }
      // Let the page have its events back. The next one in the island tries again.
      const { hear } = unit
      unit.hear = undefined
      await replay(held.splice(0))
      unit.hear = hear
      waking = false
    }
    const listeners = islands
      .filter(({ marker }) => marker.isConnected)
      .map((one) => arm(one, wake, options.io))
    unit.hear = (event) => {
      for (const listener of listeners) listener(event)
      if (!waking || !needsAnswer(event)) return
      hold(event)
      held.push(event)
    }
    for (const node of unit.nodes as Claimed[]) node.__island ??= unit
  }

  const scan = (): void => {
    for (const check of onChange) check()
    const deadline = performance.now() + SLICE
    for (const marker of document.querySelectorAll<Element & Claimed>(`[${ISLAND}]`)) {
      if (marker.__island || !hasArrived(marker)) continue
      let unit = { marker } as Island
      try {
        unit = readIsland(marker)
        const islands = [unit, ...unit.nodes.flatMap(innerMarkers).map(readIsland)]
        if (options.adopt && !islands.map(options.adopt)[0]) continue
        for (unit of islands) {
          if (unit.v !== VERSION) throw Error(`has markup version ${unit.v}: update the script`)
          if (!unit.nodes[0]) throw Error('is split by a <p> around it, or lost its comments')
          if (!options.components[unit.key]) throw Error("is not in the script's map")
        }
        watch(islands[0], islands)
        if (performance.now() > deadline) return void setTimeout(scan)
      } catch (error) {
        marker.__island = unit
        announce(marker, unit, error)
      }
    }
  }

  for (const type of EVENTS) {
    addEventListener(
      type,
      (event) => {
        for (const node of event.composedPath() as Claimed[])
          if (node.__island?.hear) return node.__island.hear(event)
      },
      true,
    )
  }
  new MutationObserver(scan).observe(document, { childList: true, subtree: true })
  document.addEventListener('readystatechange', scan)
  scan()
}

/** While the page is being parsed, an element is whole once something follows it. */
const hasArrived = (node: Node | null): unknown =>
  document.readyState !== 'loading' || (node && (node.nextSibling || hasArrived(node.parentNode)))
