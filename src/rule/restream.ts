/** The part of restream that is used. It is CommonJS and has no types. */
import { createRequire } from 'node:module'
import type { AnyRule, ReplaceableContext } from './config.js'

interface Restream {
  Replaceable: {
    new (rules: AnyRule | AnyRule[]): ReplaceableContext
    replace(replaceable: ReplaceableContext, input: string): Promise<string>
  }
}

const { Replaceable }: Restream = createRequire(import.meta.url)('restream')

export const childReplaceable = (rules: AnyRule | AnyRule[]): ReplaceableContext => new Replaceable(rules)

export const replaceWith = (replaceable: ReplaceableContext, input: string): Promise<string> =>
  Replaceable.replace(replaceable, input)
