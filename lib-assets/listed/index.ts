import type { IoOptions } from '../../src/common/io-options.js'
import type { Props } from '../../src/common/match-props.js'
import { isPlain } from '../../src/common/plain.js'
import { OURS } from '../../src/common/record.js'
import { unshadowed } from '../../src/common/unshadowed.js'
import { NativeState } from '../controls/index.js'
import { type LoaderOptions, startIslands } from '../loader/index.js'
import { PageIsland } from '../loader/island.js'
import { mountIsland } from '../mount/index.js'
import { PreactIsland } from '../mount/preact-island.js'
import { announceError } from '../shared/announce.js'
import { type Claimed, isElement } from '../shared/basics.js'
import type { Fetched, Island, Lazy, View } from '../shared/types.js'
import { Slots } from '../slots/index.js'
import { makeIo, type Observer, type Watched } from './io.js'
import { classView } from './proxy.js'
import { init, type RenderMeta, start } from './start.js'

interface Listed {
  key: string
  id: string
  props?: Props
  children?: string[]
}

export interface ListedOptions extends Pick<LoaderOptions, 'components' | 'preact' | 'props'> {
  io?: IoOptions
  instances: Listed[]
}

/** Mounts listed instances. One with an island record, from `createRenderer`, is mounted as an island. */
export function startComponents(options: ListedOptions): void {
  if (unshadowed(document).readyState === 'loading') {
    unshadowed(document).addEventListener('readystatechange', () => startComponents(options), { once: true })
    return
  }
  const io = options.io && makeIo(options.io)
  const markers = markersIn(document)
  const islandIds = new Set(markers.map((marker) => new PageIsland(marker, new WeakMap()).record.id))
  if (markers.length > 0) startListedIslands(options, io)

  for (const instance of options.instances) {
    if (islandIds.has(instance.id)) continue
    // One entry may stand for several elements.
    const ids = unshadowed(document).getElementById(instance.id) ? [instance.id] : instance.id.split(',')
    for (const id of ids) startById({ ...instance, id }, options, io)
  }
}

/** Includes the markers in the `template` of a hidden slot. */
const markersIn = (root: ParentNode): Element[] => [
  ...root.querySelectorAll(`[${OURS}]`),
  ...[...root.querySelectorAll('template')].flatMap(({ content }) => (content ? markersIn(content) : [])),
]

function startListedIslands({ instances, io: view, ...rest }: ListedOptions, io: Observer | undefined): void {
  const byId = new Map(instances.map((instance) => [instance.id, instance]))
  const mountAndWatch = async (island: Island, fetched: Fetched): Promise<void> => {
    const { key, id, plain } = island.record
    const listed = byId.get(id)
    // The list has the props, so no decoder is needed.
    const props = { ...listed?.props, ...(plain && { children: listed?.children }), ...fetched.props }
    const woken = await mountIsland(island, { ...fetched, props })
    const { mounted } = island
    const instance = mounted instanceof PreactIsland ? classView(mounted.tree, woken?.component) : woken?.view
    const element = island.topNodes().find(isElement)
    if (io && instance && element)
      watch(io, element, () => instance.render({ ...props }), { key, id, instance })
  }
  startIslands({
    ...rest,
    io: view as IntersectionObserverInit | undefined,
    slots: () => ({ Slots }),
    controls: () => ({ NativeState }),
    mount: () => ({ mountIsland: mountAndWatch }),
    // A damaged record is accepted too, so that it gets reported.
    accepts: ({ record: { id, key } }) => byId.get(id)?.key === key,
  })
}

function watch(io: Observer, element: Element, render: () => unknown, meta: RenderMeta): void {
  ;(element as Watched).render = Object.assign(render, { meta })
  io.observe(element)
}

function startById(
  { key, id, props, children = [] }: Listed,
  options: ListedOptions,
  io: Observer | undefined,
): void {
  const { el, parent = null } = init(id, key)
  if (!el || (el as Claimed).__island) return
  const meta: RenderMeta = {
    key,
    id,
    onReplace(element) {
      claim(element)
      if (io) watch(io, element, render, meta)
    },
  }
  const claim = (element: Claimed): void => {
    element.__island = {}
  }
  claim(el)
  const allProps = { ...props, ...options.props }
  let view: View | undefined

  const render = (): void => {
    const [lazy, name = 'default'] = options.components[key]
    whenLoaded(lazy, (module) => {
      const component = module?.[name]
      meta.plain = isPlain(component as object)
      whenLoaded(meta.plain ? undefined : options.preact, (preact) => {
        view = start(meta, component, view, el, parent, allProps, children, preact)
      })
    })
  }
  /** Synchronous unless the script is split. */
  const whenLoaded = <Value>(lazy: Lazy<Value> | undefined, next: (value?: Value) => void): void => {
    const fail = (error: unknown): void => announceError(el, meta, error)
    try {
      const value = lazy?.()
      if (value instanceof Promise) value.then(next).catch(fail)
      else next(value)
    } catch (error) {
      fail(error)
    }
  }

  if (io) watch(io, el, render, meta)
  else render()
}
