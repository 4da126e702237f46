/** What a server needs to know of compiled components. It is plain data, so `competent bundle` can write it out. */
import type { Schema } from '../engine/schema.js'
import type { Page } from '../render/page.js'
import type { Links } from '../render/streamed-head.js'

export interface Entry {
  schema: Schema
  /** Tags that link its styles. */
  styles: string[]
  /** If it may be an island: the tags that it needs then, and those that help it to wake at once. */
  island?: { tags: string[]; preloads: string[] } | undefined
}

export interface Manifest {
  /** The path under which assets are asked for. */
  base: string
  everyPage: boolean
  /** All tags that link styles, in the order that they must have. */
  styles: string[]
  entries: Map<string, Entry>
}

export const islandKeysOf = ({ entries }: Manifest): Set<string> =>
  new Set([...entries].flatMap(([key, { island }]) => (island ? key : [])))

/** Gives each tag of one page once, before its first use. */
export function linksFor({ everyPage, styles, entries }: Manifest, page: Page, isWholePage: boolean): Links {
  const given = new Set<string>()
  const take = (tags: string[]): string => tags.filter((tag) => !given.has(tag) && given.add(tag)).join('')
  let keyCount = 0
  const freshStyles = (): string[] => {
    if (page.used.size === keyCount) return []
    keyCount = page.used.size
    const used = new Set([...page.used.keys()].flatMap((key) => entries.get(key)?.styles ?? []))
    return styles.filter((tag) => used.has(tag))
  }
  return {
    isWholePage,
    atStart:
      everyPage && isWholePage
        ? take([...styles, ...[...entries.values()].flatMap(({ island }) => island?.tags ?? [])])
        : '',
    fresh(effects) {
      const tags = freshStyles()
      for (const { exported, eager } of effects) {
        const island = exported && entries.get(exported.key)?.island
        if (island) tags.push(...island.tags, ...(eager && isWholePage ? island.preloads : []))
      }
      return take(tags)
    },
    atEnd: () => '',
  }
}
