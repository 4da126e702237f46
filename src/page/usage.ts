import type { Diagnostic } from '../compile/diagnostics.js'

/** What a rendered page holds. */
export interface Usage {
  instances: number
  islands: number
  /** The keys of its islands, of those that wake at once, and of instances that are no islands. */
  islandKeys: string[]
  eagerKeys: string[]
  staticKeys: string[]
  richProps: boolean
  styles: string[]
  /** The imported files whose URLs it holds. */
  assets: string[]
  warnings: Diagnostic[]
}

/** What some pages use, all together. */
export interface Used {
  islandKeys: Set<string>
  /** Stylesheets and imported files. */
  assets: Set<string>
}

/** A record of an earlier release has no `assets`. */
export const assetsIn = ({ styles, assets = [] }: Usage): string[] => [...styles, ...assets]

export function addUsage({ islandKeys, assets }: Used, usage: Usage | undefined): void {
  for (const key of usage?.islandKeys ?? []) islandKeys.add(key)
  for (const asset of usage ? assetsIn(usage) : []) assets.add(asset)
}
