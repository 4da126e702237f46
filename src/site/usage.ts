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
