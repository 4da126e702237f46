import type { IoOptions } from '../../src/shared/io-options.js'
import type { Props } from '../../src/shared/match-props.js'
import { OURS } from '../../src/shared/record.js'
import { unshadowed } from '../../src/shared/unshadowed.js'
import { NativeState } from '../controls/index.js'
import { type LoaderOptions, startIslands } from '../loader/index.js'
import { PageIsland } from '../loader/island.js'
import { modulesOf } from '../mount/imports.js'
import { mountIsland } from '../mount/index.js'
import { isElement } from '../shared/basics.js'
import type { Fetched, Island } from '../shared/types.js'
import { Slots } from '../slots/index.js'
import { makeIo, type Watched } from './io.js'
import { classView } from './proxy.js'
import { addRecord, completeRecord, dropTwins } from './record.js'
import { init } from './start.js'

interface Listed {
  key: string
  id: string
  props?: Props
  children?: string[]
  /** It came from the rule, and got its record here. */
  isById?: boolean
}

export interface ListedOptions extends Pick<LoaderOptions, 'components' | 'preact' | 'props'> {
  io?: IoOptions
  instances: Listed[]
}

/** Includes the markers in the `template` of a hidden slot. */
const markersIn = (root: ParentNode): Element[] => [
  ...root.querySelectorAll(`[${OURS}]`),
  ...[...root.querySelectorAll('template')].flatMap(({ content }) => (content ? markersIn(content) : [])),
]

/** The instances by id. Each that has no record yet gets one. */
function withRecords(instances: Listed[]): Map<string, Listed> {
  const marked = new Set(markersIn(document).map((marker) => new PageIsland(marker, new WeakMap()).record.id))
  const byId = new Map<string, Listed>()
  for (const instance of instances) {
    if (marked.has(instance.id)) byId.set(instance.id, instance)
    // One entry may stand for several elements.
    const ids = unshadowed(document).getElementById(instance.id) ? [instance.id] : instance.id.split(',')
    for (const id of ids.filter((each) => !(marked.has(each) || byId.has(each)))) {
      const { el } = init(id, instance.key)
      if (el) addRecord(el, instance.key)
      byId.set(id, { ...instance, isById: true })
    }
  }
  return byId
}

/** Mounts listed instances, as the loader mounts islands. */
export function startComponents(options: ListedOptions): void {
  if (unshadowed(document).readyState === 'loading') {
    unshadowed(document).addEventListener('readystatechange', () => startComponents(options), { once: true })
    return
  }
  const byId = withRecords(options.instances)
  const io = options.io && makeIo(options.io)

  async function mountListed(island: Island, fetched: Fetched): Promise<void> {
    const { record } = island
    const { props: own, children = [], isById } = byId.get(record.id) ?? {}
    const [exports] = (await modulesOf(fetched)) as [Props | undefined]
    const component = exports?.[fetched.name ?? 'default']
    if (isById && component) completeRecord(record, component)
    // The list has the props, so no decoder is needed.
    const props = { ...own, ...((isById || record.plain) && { children }), ...fetched.props }
    const hydrated = await mountIsland(island, { ...fetched, props })
    if (isById) dropTwins(island)

    const instance = hydrated?.view ?? classView(island, component)
    const element = island.topNodes().find(isElement) as Watched | undefined
    if (!(io && instance && element)) return
    element.render = Object.assign(() => instance.render({ ...props }), {
      meta: { key: record.key, id: record.id, instance },
    })
    io.observe(element)
  }

  startIslands({
    ...options,
    io: options.io as IntersectionObserverInit | undefined,
    slots: () => ({ Slots }),
    controls: () => ({ NativeState }),
    mount: () => ({ mountIsland: mountListed }),
    // A damaged record is accepted too, so that it gets reported.
    accepts: ({ record: { id, key } }) => byId.get(id)?.key === key,
  })
}
