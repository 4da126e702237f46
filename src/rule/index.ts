import { type Components, register } from '../render/registry.js'
import type { Config, ReplaceableContext, Rule } from './config.js'
import { ElementPattern, findMatches } from './pattern.js'
import { Replacer } from './replacer.js'

/** Makes a rule for restream's `Replaceable` that renders the registered tags. */
export function competent(components: Components, config: Config = {}): Rule {
  const replacer = new Replacer(register(components), config, () => rule)
  const find = (input: string) => findMatches(input, replacer.scanning)

  // A replacer's arguments do not say which list or quote an element stands in, so the input is scanned for that.
  let scanned: { input: string; prefixes: Map<number, string> } | undefined
  const prefixAt = (input: string, position: number): string => {
    if (replacer.scanning.format !== 'markdown') return ''
    if (scanned?.input !== input) {
      scanned = { input, prefixes: new Map(find(input).map((match) => [match.position, match.prefix])) }
    }
    return scanned.prefixes.get(position) ?? ''
  }

  const rule: Rule = {
    re: new ElementPattern(Object.keys(components), find),
    // Always a promise: if one call returns one, restream needs one from every call.
    async replacement(
      this: ReplaceableContext | undefined,
      _match,
      newline,
      indent,
      element,
      key,
      position,
      input,
    ) {
      const match = {
        newline: newline ?? '',
        indent,
        element,
        key,
        position,
        input,
        prefix: prefixAt(input, position),
      }
      return replacer.replace(this ?? ({} as ReplaceableContext), match)
    },
  }
  return rule
}
