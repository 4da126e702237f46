import type { IoOptions } from '../src/common/io-options.js'
import type { Props } from '../src/common/match-props.js'
import { isPlain } from '../src/common/plain.js'
import { domNodes } from '../src/common/preact-private.js'
import { ISLAND } from '../src/common/record.js'
import { makeIo, type Observer, type Watched } from './io.js'
import { announce, type Claimed, type Island, innerMarkers, readIsland } from './island.js'
import { type Lazy, type LoaderOptions, startIslands } from './loader.js'
import { mountUnit, type View } from './mount.js'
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
  if (document.readyState === 'loading') {
    document.addEventListener('readystatechange', () => startComponents(options), { once: true })
    return
  }
  const io = options.io && makeIo(options.io)
  const markers = [...document.querySelectorAll(`[${ISLAND}]`)]
  if (markers[0]) markers.push(...innerMarkers(document))
  const islandIds = new Set(markers.map(idOf))
  if (markers[0]) startListedIslands(options, io)

  for (const instance of options.instances) {
    if (islandIds.has(instance.id)) continue
    // One entry may stand for several elements.
    const ids = document.getElementById(instance.id) ? [instance.id] : instance.id.split(',')
    for (const id of ids) startById({ ...instance, id }, options, io)
  }
}

function idOf(marker: Element): string | undefined {
  try {
    return readIsland(marker).id
  } catch {
    // The loader reports a damaged record.
    return undefined
  }
}

function startListedIslands({ instances, io: view, ...rest }: ListedOptions, io: Observer | undefined): void {
  const byId = new Map(instances.map((instance) => [instance.id, instance]))
  const mountAndWatch = async (...args: Parameters<typeof mountUnit>): Promise<undefined> => {
    const [[unit]] = args
    const instance = (await mountUnit(...args)) ?? classView(unit)
    const element = [...domNodes(unit.root), ...unit.nodes].find((node) => node instanceof Element)
    const render = (): void => instance?.render({ ...unit.props })
    if (io && instance && element) watch(io, element, render, { key: unit.key, id: unit.id, instance })
  }
  startIslands({
    ...rest,
    io: view as IntersectionObserverInit | undefined,
    mount: () => ({ mountUnit: mountAndWatch }),
    adopt(island) {
      const listed = byId.get(island.id)
      // The list has the props, so no decoder is needed.
      island.rich = undefined
      if (listed) island.props = island.plain ? { ...listed.props, children: listed.children } : listed.props
      return listed?.key === island.key
    },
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
    element.__island = { key, id } as Island
  }
  claim(el)
  const allProps = { ...props, ...options.props }
  let view: View | undefined

  const render = (): void => {
    const [lazy, name] = options.components[key]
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
    const fail = (error: unknown): void => announce(el, meta, error)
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
