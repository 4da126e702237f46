import { type Components, register } from '../render/engine/registry.js'
import type { Config, ReplaceableContext, Rule, RuleComponents } from './config.js'
import { ElementPattern, findMatches, type Match } from './pattern.js'
import { Replacer } from './replacer.js'

/** Makes a rule for restream's `Replaceable` that renders the registered tags. */
export function competent(components: RuleComponents, config: Config = {}): Rule {
  const replacer = new Replacer(register(components as Components), config, () => rule)

  // restream asks for the matches of an input twice, and a replacer's arguments lack the Markdown prefix.
  let last: { input: string; matches: Match[]; prefixes?: Map<number, string> } | undefined
  const scanned = (input: string): NonNullable<typeof last> => {
    if (last?.input !== input) last = { input, matches: findMatches(input, replacer.scanning) }
    return last
  }
  const find = (input: string): Match[] => {
    const again = last?.input === input
    const { matches } = scanned(input)
    if (again) last = undefined
    return matches
  }
  const prefixAt = (input: string, position: number): string => {
    if (replacer.scanning.format !== 'markdown') return ''
    const found = scanned(input)
    found.prefixes ??= new Map(found.matches.map((match) => [match.position, match.prefix]))
    return found.prefixes.get(position) ?? ''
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
