/** restream 3.7 is CommonJS and has no types. Its version 4, which npm installs by default, is AGPL. */
import { createRequire } from 'node:module'
import type { AnyRule, ReplaceableContext } from './config.js'

/** A duplex stream of Node's, in a project that has Node's types. Naming them would fail one that has not. */
type NodeStream = typeof globalThis extends { process: { stdout: infer Stream } } ? Stream : unknown

/** A transform stream that applies rules to each chunk. */
export type Replaceable = ReplaceableContext & NodeStream

export interface ReplaceableClass {
  /** `options` are those of Node's `Transform`. */
  new (rules: AnyRule | AnyRule[], options?: object): Replaceable
  /** Passes a text or a readable stream through the rules, and gives the result. */
  replace(
    replaceable: ReplaceableContext,
    input: string | Uint8Array | { pipe(...args: never[]): unknown },
  ): Promise<string>
}

export const Replaceable: ReplaceableClass = createRequire(import.meta.url)('restream').Replaceable
