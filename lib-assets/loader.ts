/** The part of the runtime that every page with islands loads. It has a size budget. */
import type { Props } from '../src/common/match-props.js'
import { ISLAND, VERSION } from '../src/common/record.js'
import {
  announce,
  type Claimed,
  type Island,
  innerMarkers,
  type PreactApi,
  readIsland,
  SLICE,
} from './island.js'
import type * as Mount from './mount.js'
import { hold, replay } from './replay.js'
import { arm, needsAnswer } from './triggers.js'

export type Lazy<Value> = () => Value | Promise<Value>

type Decode = Lazy<{ unflatten(value: unknown[]): Props }>

export interface LoaderOptions {
  /** By key, a module and the name of its export. */
  components: Record<string, [module: Lazy<Record<string, unknown>>, name: string]>
  preact?: Lazy<PreactApi>
  mount: Lazy<Pick<typeof Mount, 'mountUnit'>>
  decode?: Decode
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
  const imports = new Map<Lazy<unknown>, Promise<unknown> | undefined>()
  /** Shares one import between all who wait for it, unless it fails. */
  const load = <Value>(lazy: Lazy<Value>): Promise<Value> => {
    const again = imports.has(lazy)
    const promise = (imports.get(lazy) ??
      Promise.resolve(lazy()).catch((error) => {
        imports.set(lazy, undefined)
        // Some browsers remember a failed URL for good. Their message has it, so it can be asked for anew.
        const [, url, name] = /module: (.+\/(.+))/.exec(error) ?? []
        if (again && `${lazy}`.includes(name))
          return import(/* @vite-ignore */ /* webpackIgnore: true */ `${url}?${Date.now()}`)
        throw error
      })) as Promise<Value>
    imports.set(lazy, promise)
    return promise
  }

  const prepare = async (island: Island): Promise<void> => {
    const [lazy, name] = options.components[island.key]
    island.component = (await load(lazy))[name]
    const props = island.rich ? (await load(options.decode as Decode)).unflatten(island.rich) : island.props
    island.props = { ...props, ...options.props }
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
          if (unit.v !== VERSION) throw Error('needs a newer script')
          if (!unit.nodes[0]) throw Error('lost its comments, or a <p> split it')
          if (!options.components[unit.key]) throw Error('is not in the map')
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
