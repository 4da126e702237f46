import type { RawDiagnostic } from '../compile/diagnostics.js'
import type { Effect } from '../render/effects.js'
import type { Part } from '../shared/record.js'

/** What a rendered page holds. */
export interface PageManifest {
  instances: number
  islands: number
  /** The keys of the page's islands, of the islands that hydrate at once, and of the static instances. */
  islandKeys: string[]
  eagerKeys: string[]
  staticKeys: string[]
  /** The parts of the runtime that the islands which hydrate at once need. */
  eagerParts: Part[]
  styles: string[]
  /** The imported files whose URLs are in the page. */
  assets: string[]
  /** The modules among the pages that the page links, and that the components import too. */
  modules?: string[]
  /** The files that components have made. */
  emitted?: string[]
  warnings: RawDiagnostic[]
}

/** One key for each island. */
export const islandKeysIn = (effects: readonly Effect[]): string[] =>
  effects.flatMap(({ exported }) => exported?.key ?? [])

export function eagerIn(effects: readonly Effect[]): Pick<PageManifest, 'eagerKeys' | 'eagerParts'> {
  const eager = effects.filter((effect) => effect.eager)
  return {
    eagerKeys: [...new Set(islandKeysIn(eager))],
    eagerParts: [...new Set(eager.flatMap(({ parts }) => parts ?? []))],
  }
}

/** What several pages use together. */
export interface Used {
  islandKeys: Set<string>
  /** Stylesheets and imported files. */
  assets: Set<string>
}

export const noneUsed = (): Used => ({ islandKeys: new Set(), assets: new Set() })

export const assetsIn = ({ styles, assets }: PageManifest): string[] => [...styles, ...assets]

export function addManifest({ islandKeys, assets }: Used, manifest: PageManifest): void {
  for (const key of manifest.islandKeys) islandKeys.add(key)
  for (const asset of assetsIn(manifest)) assets.add(asset)
}

/** The assets with CSS: all of them, in the one order that pages link them in, and those of each key. */
export interface Styles {
  styles: readonly string[]
  files: ReadonlyMap<string, { styles: readonly string[] }>
}

export function stylesFor({ styles, files }: Styles, keys: Iterable<string>): string[] {
  if (styles.length === 0) return []
  const used = new Set([...keys].flatMap((key) => files.get(key)?.styles ?? []))
  return styles.filter((asset) => used.has(asset))
}

/** What `everyPage` links. */
export const usedByAll = ({ styles }: Styles, used: Used): Pick<PageManifest, 'styles' | 'islandKeys'> => ({
  styles: styles.filter((asset) => used.assets.has(asset)),
  islandKeys: [...used.islandKeys].sort(),
})
