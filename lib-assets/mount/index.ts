/** The part of the runtime that loads with the first island to wake. */

import type { Props } from '../../src/common/match-props.js'
import { VERSION } from '../../src/common/record.js'
import { announceError, announceMount } from '../shared/announce.js'
import { isElement, needsAnswer } from '../shared/basics.js'
import { AWOKEN, DROPPED, FAILED } from '../shared/stage.js'
import type { Fetched, Island, PreactApi, View } from '../shared/types.js'
import { callHandlers, dispatchWithin, eventOn } from './deliver.js'
import { modulesOf } from './imports.js'
import { type Loadable, runLoad } from './load.js'
import { checkPresence, countRender } from './marks.js'
import { NativeState } from './native-state.js'
import { PreactIsland } from './preact-island.js'
import { SPLIT } from './read.js'
import { replay } from './replay.js'
import { reunite } from './reunite.js'
import { afterEffects, inTurn, progress, until } from './schedule.js'

export type PlainClass = new (element: Element, parent: Element | null) => View

/** How the component of an island that has just woken is told of events. */
export interface Woken {
  component: unknown
  view?: View
  elements(): Map<Node, Props>
  deliver(event: Event): void
}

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

function mountPlain(island: Island, component: unknown, props: Props): Woken {
  const element = firstElement(island)
  const view = new (component as PlainClass)(element, element.parentElement)
  view.render({ children: [], ...props })
  island.mounted = { follow: () => checkPresence(island, () => view.unrender?.()) }
  countRender(island)
  announceMount(element, island.record)
  return { component, view, elements: () => new Map(), deliver: (event) => dispatchWithin(event, element) }
}

/** The islands in whose slots it stands. */
const outerIslands = (island: Island): Island[] =>
  island.isInner
    ? [...island.islands].filter(
        (other) => other !== island && other.record.slots && other.encloses(island.marker),
      )
    : []

const slotIn = ({ mounted }: Island, { marker }: Island) =>
  mounted instanceof PreactIsland ? mounted.slotAround(marker) : undefined

function mountPreact(island: Island, preact: PreactApi, component: unknown, props: Props): Woken {
  const outers = outerIslands(island)
  const innermost = outers.find((outer) => outers.every((other) => other.encloses(outer.marker)))
  const mounted = new PreactIsland(
    island,
    preact,
    component,
    props,
    innermost && slotIn(innermost, island)?.view,
  )
  const elements = (): Map<Node, Props> => mounted.tree.elements()
  island.mounted = mounted
  return { component, elements, deliver: (event) => callHandlers(event, elements(), preact) }
}

/** Hands over what happened while it loaded, and goes on doing so while a lazy part is loading. */
async function deliverMissed(island: Island, woken: Woken | undefined): Promise<void> {
  const { missed, mounted } = island
  const isLoading = (node: Node): boolean =>
    mounted instanceof PreactIsland && !isDropped(island) && mounted.isLoading(node)
  let effects: Promise<unknown> | undefined
  while (missed.length > 0 && !isDropped(island)) {
    const [event] = missed
    // It also lets Preact render between events.
    await until(() => !isLoading(event.target as Node))
    if (needsAnswer(event)) {
      // An effect may add the listener that is to get it.
      effects ??= afterEffects()
      await effects
      replay(event, island)
    } else woken?.deliver(event)
    missed.shift()
  }
  if (!(mounted instanceof PreactIsland) || isDropped(island) || !mounted.hasLazyParts) return
  await until(() => missed.length > 0 || isDropped(island) || !mounted.hasLazyParts)
  return deliverMissed(island, woken)
}

type Modules = [
  exports: Props | undefined,
  preact: PreactApi,
  decoder: { unflatten(value: unknown[]): Props } | undefined,
]

/** It rejects only if code cannot be fetched, and the loader then tries again. */
export async function mountIsland(island: Island, fetched: Fetched): Promise<Woken | undefined> {
  const [exports, preact, decoder] = (await modulesOf(fetched)) as Modules
  const component = exports?.[fetched.name ?? 'default']
  const { record } = island
  let woken: Woken | undefined
  if (isDropped(island)) return
  // It is then found anew, and waits for its triggers.
  if (reunite(island)) return void island.drop()
  try {
    check(island, component)
    const props = { ...(record.rich ? decoder?.unflatten(record.rich) : record.props), ...fetched.props }
    if ((component as Loadable).load) await runLoad(component as Loadable, firstElement(island), props)
    const isReady = (outer: Island): boolean =>
      outer.stage === FAILED ||
      (outer.stage === AWOKEN && Boolean((slotIn(outer, island) ?? { view: true }).view))
    await until(() => isDropped(island) || outerIslands(island).every(isReady))

    await inTurn(() => {
      if (isDropped(island)) return
      const native = new NativeState(island.topNodes(), island.changed)
      try {
        woken = record.plain
          ? mountPlain(island, component, props)
          : mountPreact(island, preact, component, props)
      } finally {
        native.restore()
      }
      island.stage = AWOKEN
      const { deliver, elements } = woken
      return native.report((element, type) => deliver(eventOn(element, type)), elements())
    })
  } catch (error) {
    if (!isDropped(island)) island.stage = FAILED
    announceError(island.marker, record, error)
  }
  progress()
  deliverMissed(island, woken)
  return woken
}
