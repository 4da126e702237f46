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
  warnings: Diagnostic[]
}

/** What some pages use, all together. */
export interface Used {
  islandKeys: Set<string>
  styles: Set<string>
}

export function addUsage({ islandKeys, styles }: Used, usage: Usage | undefined): void {
  for (const key of usage?.islandKeys ?? []) islandKeys.add(key)
  for (const asset of usage?.styles ?? []) styles.add(asset)
}
