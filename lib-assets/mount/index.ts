/** The part of the runtime that loads with the first island to hydrate. */

import type { Props } from '../../src/shared/match-props.js'
import { VERSION } from '../../src/shared/record.js'
import type { Signals } from '../decode/index.js'
import { announceError, announceMount } from '../shared/announce.js'
import { isElement, isHeld, SPLIT } from '../shared/basics.js'
import { DROPPED, FAILED, HYDRATED } from '../shared/stage.js'
import type { Fetched, Island, PreactApi, View } from '../shared/types.js'
import { callHandlers, dispatchWithin, eventOn, tellOfScrolling } from './deliver.js'
import { modulesOf } from './imports.js'
import { type Loadable, runLoad } from './load.js'
import { checkPresence, markAwake } from './marks.js'
import { PreactIsland } from './preact-island.js'
import { replay } from './replay.js'
import { afterEffects, inTurn, nextProgress, progress } from './schedule.js'

export type PlainClass = new (element: Element, parent: Element | null) => View

/** How the component of an island that has just hydrated is told of events. */
export interface Hydrated {
  component: unknown
  view?: View
  elements(): Map<Node, Props>
  deliver(event: Event): void
  /** Resolves when the component has been told the state of its controls. */
  told?: Promise<void> | undefined
}

type Modules = [
  exports: Props | undefined,
  preact: PreactApi,
  decoder: typeof import('../decode/index.js') | undefined,
  signals: Signals | undefined,
  slots: typeof import('../slots/index.js') | undefined,
  controls: typeof import('../controls/index.js') | undefined,
]

function check(island: Island, component: unknown): void {
  const { v } = island.record
  if (!v) throw Error('has a record that is not valid JSON')
  if (v > VERSION) throw Error('needs a newer script')
  if (island.topNodes().length === 0) throw Error(SPLIT)
  if (!component) throw Error('is not in the map')
  if ((component as object).constructor?.name === 'AsyncFunction') throw Error('is async')
}

const isDropped = ({ stage }: Island): boolean => stage === DROPPED

const firstElement = (island: Island): Element => island.topNodes().find(isElement) as Element

function mountPlain(island: Island, component: unknown, props: Props): Hydrated {
  const element = firstElement(island)
  const view = new (component as PlainClass)(element, element.parentElement)
  view.render({ children: [], ...props })
  island.mounted = { follow: () => checkPresence(island, () => view.unrender?.()) }
  markAwake(island, '')
  announceMount(element, island.record)
  return { component, view, elements: () => new Map(), deliver: (event) => dispatchWithin(event, element) }
}

const slotIn = ({ mounted }: Island, { marker }: Island) =>
  mounted instanceof PreactIsland ? mounted.slots?.around(marker) : undefined

function mountPreact(
  island: Island,
  [, preact, , , slots]: Modules,
  component: unknown,
  props: Props,
): Hydrated {
  const outers = island.outers()
  const innermost =
    outers.find((outer) => outers.every((other) => other === outer || outer.outers().includes(other))) ??
    outers[0]
  const view = innermost && slotIn(innermost, island)?.view
  const mounted = new PreactIsland(island, preact, component, props, view, slots?.Slots)
  const elements = (): Map<Node, Props> => mounted.tree.elements()
  island.mounted = mounted
  return { component, elements, deliver: (event) => callHandlers(event, elements(), preact) }
}

/** Has the component take over the island's nodes, now. What the visitor has typed or scrolled stays. */
export function hydrate(island: Island, modules: Modules, component: unknown, props: Props): Hydrated {
  const controls = modules[5]
  const native = controls && new controls.NativeState(island.topNodes(), island.changed)
  let hydrated: Hydrated
  try {
    hydrated = island.record.plain
      ? mountPlain(island, component, props)
      : mountPreact(island, modules, component, props)
  } finally {
    native?.restore()
  }
  island.stage = HYDRATED
  const tell = (element: Element, type: string): void => hydrated.deliver(eventOn(element, type))
  tellOfScrolling(tell, hydrated.elements())
  hydrated.told = native?.report(tell, hydrated.elements())
  return hydrated
}

/** Delivers the events that the island missed while loading, and goes on doing so while a lazy part is loading. */
async function deliverMissed(island: Island, hydrated: Hydrated | undefined): Promise<void> {
  const { missed } = island
  const mounted = island.mounted instanceof PreactIsland ? island.mounted : undefined
  let effects: Promise<unknown> | undefined
  while (!isDropped(island) && (missed.length > 0 || mounted?.hasLazyParts)) {
    const [event] = missed
    if (!event || mounted?.isLoading(event.target as Node)) {
      await nextProgress(island)
      effects = undefined
      continue
    }
    // An effect may add the listener for this event. Waiting also lets Preact render between events.
    if (isHeld(event)) effects ??= afterEffects()
    await effects
    if (isHeld(event)) replay(event, island)
    else hydrated?.deliver(event)
    missed.shift()
  }
}

/** An outer island that has still to hydrate, or to show the slot. */
const unreadyOuter = (island: Island): Island | undefined =>
  island
    .outers()
    .find(
      (outer) =>
        outer.stage < HYDRATED ||
        (outer.stage === HYDRATED && !(slotIn(outer, island) ?? { view: true }).view),
    )

/** Rejects only if a module fails to load, and the loader then tries again. */
export async function mountIsland(island: Island, fetched: Fetched): Promise<Hydrated | undefined> {
  const modules = (await modulesOf(fetched)) as Modules
  const [exports, , decoder, signals] = modules
  const component = exports?.[fetched.name ?? 'default']
  const { record } = island
  let hydrated: Hydrated | undefined
  if (isDropped(island)) return
  try {
    check(island, component)
    const props = {
      ...(record.rich ? decoder?.decodeProps(record.rich, island.marker, signals) : record.props),
      ...fetched.props,
    }
    if ((component as Loadable).load) await runLoad(component as Loadable, firstElement(island), props)
    for (let outer = unreadyOuter(island); outer && !isDropped(island); outer = unreadyOuter(island))
      await nextProgress(outer)

    await inTurn(() => {
      if (isDropped(island)) return
      hydrated = hydrate(island, modules, component, props)
      return hydrated.told
    })
  } catch (error) {
    if (!isDropped(island)) island.stage = FAILED
    announceError(island.marker, record, error)
  }
  progress(island)
  deliverMissed(island, hydrated)
  return hydrated
}
