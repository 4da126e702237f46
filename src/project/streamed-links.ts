/** What a server needs to know of compiled components. It is plain data, so `competent bundle` can write it out. */

import type { Effect } from '../render/effects.js'
import type { Workspace } from '../render/engine/workspace.js'
import { type Links, LONGEST_HEAD } from '../render/head/streamed-head.js'
import type { Page, Warn } from '../render/page.js'
import { Linker, type LiveState, type SiteLinks } from './linker.js'
import { noncesFor } from './nonces.js'
import { eagerIn, islandKeysIn, type Styles, stylesFor } from './page-manifest.js'

export interface ServerManifest extends Styles {
  /** The path under which assets are asked for. */
  base: string
  /** The start of the assets' URLs. */
  prefix: string
  links: SiteLinks
  /** The asset with the script for deferred parts. */
  partsScript: string
  /** The assets that have no hash in their names, so that no cache may keep them unchecked. */
  unhashed?: string[]
}

/** Follows one response while developing. */
export interface Watcher {
  warn: Warn | undefined
  fail(error: unknown): void
  /** Notes what the page at this path depends on. */
  workspace(path: string): Workspace
  /** Gets the page's text as it arrives, and its output as it leaves. */
  read(text: string): void
  wrote(bytes: string): void
  /** Lets the browser have these islands' code. */
  addIslands(keys: string[]): void
  /** The page's state so far. */
  state(): LiveState
  finish(page: Page, effects: Effect[]): LiveState
}

/**
 * Links a page that is streamed, with each tag before its first use. With a `watcher`, the scripts are a dev server's, and come
 * last, or before the deferred parts, since its client is told the page's keys and failures.
 */
export function streamedLinks(
  manifest: ServerManifest,
  page: Page,
  {
    isWholePage,
    policy,
    defers,
    areInBody,
  }: Pick<Links, 'isWholePage' | 'areInBody'> & { policy: string; defers: boolean },
  watcher?: Watcher,
): Links {
  let start = ''
  let made: Linker | undefined
  const linker = (): Linker => {
    made ??= new Linker(manifest.links, manifest.prefix, links.isWholePage, () => noncesFor(policy, start))
    return made
  }
  const all: Effect[] = []
  let keyCount = -1
  const partsScript = (): string =>
    (watcher ? linker().earlyScripts(page.keysBeside(islandKeysIn(all)), watcher.state()) : '') +
    linker().partsScript(manifest.partsScript)
  const links: Links = {
    isWholePage,
    areInBody,
    hasTags: false,
    hasFixedTags: manifest.links.everyPage !== undefined,
    addsToHead: manifest.links.everyPage !== undefined || watcher !== undefined,
    read(text) {
      watcher?.read(text)
      links.readLayout(text)
    },
    readLayout(html) {
      if (start.length < LONGEST_HEAD) start += html
    },
    fresh(effects) {
      if (effects.length === 0 && page.used.size === keyCount) return ''
      keyCount = page.used.size
      const islandKeys = islandKeysIn(effects)
      if (watcher) for (const effect of effects) all.push(effect)
      watcher?.addIslands(islandKeys)
      const tags = linker().tags({
        islandKeys,
        ...eagerIn(effects),
        styles: stylesFor(manifest, page.used.keys()),
      })
      links.hasTags ||= tags !== ''
      links.addsToHead ||= tags !== '' || effects.length > 0
      return tags
    },
    partsScript: defers ? partsScript : undefined,
    atEnd: () =>
      watcher ? linker().tags(page.keysBeside(islandKeysIn(all)), watcher.finish(page, all)) : '',
  }
  return links
}
