import { isValidKey } from '../../scan/keys.js'
import { Problem } from '../engine/errors.js'
import type { Registry } from '../engine/registry.js'

/** In `collect`, each child that nothing else takes: an element whole, or a run of text. */
export const EVERY_CHILD = '*'

type Collecting = { collect?: unknown } | undefined

/** The prop for each tag that a component collects, by the tag's name in lower case. */
export function readCollect(key: string, component: unknown): Map<string, string> | undefined {
  const { collect } = (component as Collecting) ?? {}
  if (collect === undefined || typeof collect === 'function') return undefined
  const entries = Object.entries(Object(collect))
  if (
    typeof collect !== 'object' ||
    Array.isArray(collect) ||
    !entries.every(([, tag]) => typeof tag === 'string' && (tag === EVERY_CHILD || isValidKey(tag)))
  )
    throw new Problem(
      `The collect of <${key}> must give a tag for each prop, such as { tabs: 'x-tab' } or { children: '*' }.`,
    )
  return new Map(entries.map(([prop, tag]) => [(tag as string).toLowerCase(), prop]))
}

const known = new WeakMap<Registry, Set<string>>()

/** The tags that any component collects, in lower case. */
export function collectedTags(registry: Registry): Set<string> {
  let tags = known.get(registry)
  if (!tags) {
    const all = [...registry.components.values()].flatMap((component) =>
      Object.values(Object((component as Collecting)?.collect)),
    )
    tags = new Set(
      all
        .filter((tag) => typeof tag === 'string' && tag !== EVERY_CHILD)
        .map((tag) => `${tag}`.toLowerCase()),
    )
    known.set(registry, tags)
  }
  return tags
}
