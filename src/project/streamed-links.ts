/** What a server needs to know of compiled components. It is plain data, so `competent bundle` can write it out. */

import { type Links, LONGEST_HEAD } from '../render/head/streamed-head.js'
import type { Page } from '../render/page.js'
import { Linker, type LiveState, type SiteLinks } from './linker.js'
import { noncesFor } from './nonces.js'
import { eagerIn, type Styles, stylesFor } from './usage.js'

export interface Manifest extends Styles {
  /** The path under which assets are asked for. */
  base: string
  /** The start of the assets' URLs. */
  prefix: string
  links: SiteLinks
  /** The assets that have no hash in their names, so that no cache may keep them unchecked. */
  unhashed?: string[]
}

/**
 * Links a page that is streamed, with each tag before its first use. `finish` is a dev server's, whose scripts come
 * last, since its loader is made for the islands that have been seen.
 */
export function streamedLinks(
  manifest: Manifest,
  page: Page,
  { isWholePage, policy }: { isWholePage: boolean; policy: string },
  finish?: (islandKeys: string[]) => LiveState,
): Links {
  let start = ''
  let made: Linker | undefined
  const linker = (): Linker => {
    made ??= new Linker(manifest.links, manifest.prefix, links.isWholePage, () => noncesFor(policy, start))
    return made
  }
  const allIslands: string[] = []
  let keyCount = -1
  const links: Links = {
    isWholePage,
    hasFixedTags: manifest.links.everyPage !== undefined,
    addsToHead: manifest.links.everyPage !== undefined || finish !== undefined,
    read(text) {
      if (start.length < LONGEST_HEAD) start += text
    },
    fresh(effects) {
      if (effects.length === 0 && page.used.size === keyCount) return ''
      keyCount = page.used.size
      const islandKeys = effects.flatMap(({ exported }) => exported?.key ?? [])
      if (finish) for (const key of islandKeys) allIslands.push(key)
      const tags = linker().tags({
        islandKeys,
        ...eagerIn(effects),
        styles: stylesFor(manifest, page.used.keys()),
      })
      links.addsToHead ||= tags !== '' || effects.length > 0
      return tags
    },
    atEnd: () => (finish ? linker().tags(page.keysBeside(allIslands), finish(allIslands)) : ''),
  }
  return links
}
