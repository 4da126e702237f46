import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import type { CompiledComponents } from '../compile/components/components.js'
import { shortPath } from '../compile/diagnostics.js'
import { hash } from '../compile/hash.js'
import { escapePattern, Keys } from '../scan/keys.js'
import { scan } from '../scan/scanner.js'
import { decode } from './encoding.js'
import { formatOf, renderText } from './page.js'
import type { Settings } from './settings.js'
import { addUsage, type Used } from './usage.js'

/** By a hash of the name, so that a new page moves no other. */
export const inShard = (name: string, { shard }: Settings): boolean =>
  !shard || Number.parseInt(hash(name).slice(0, 8), 16) % shard.count === shard.index

/** A use of the meta's `export`, by name or by destructuring. */
const EXPORTS = /\.\s*export\b|\bexport\s*:|["']export["']/
const isScript = (path: string): boolean => /\.[cm]?[jt]sx?$/.test(path)
const TRIGGER = /client:/i

/** The components that may make an island, with a key not yet known, although their tag has no trigger. */
function suspects(code: Map<string, string>, known: Set<string>): Keys {
  const found = [...code.keys()].filter((key) => {
    const text = code.get(key) as string
    return TRIGGER.test(text) || (EXPORTS.test(text) && !known.has(key))
  })
  // A component may write another's tag. The list grows as it is read.
  for (const suspect of found) {
    const mention = new RegExp(`["'<]${escapePattern(suspect)}["'\\s/>]`, 'i')
    for (const [key, text] of code) if (!found.includes(key) && mention.test(text)) found.push(key)
  }
  return new Keys(found)
}

/**
 * Adds what other shards' pages use, so that every shard makes the same bundle and links. Only
 * rendering tells for sure, so a page is rendered, and thrown away, if it may hold one that is not yet known.
 */
export async function addOtherShards(
  components: CompiledComponents,
  names: string[],
  settings: Settings,
  used: Used,
): Promise<void> {
  const known = used.islandKeys
  const read = (path: string): string => readFileSync(path, 'utf8')
  const code = new Map(
    [...components.files].map(([key, { inputs }]) => [key, inputs.filter(isScript).map(read).join('\n')]),
  )
  let watched = suspects(code, known)

  for (const name of names) {
    const format = formatOf(name)
    const lacksStyles = settings.everyPage && used.styles.size < components.compiled.styles.length
    if (!format || (known.size === components.files.size && !lacksStyles)) continue
    try {
      const path = join(settings.input, name)
      const { text } = decode(readFileSync(path), format)
      const triggered = TRIGGER.test(text)
        ? scan(text, { keys: components.registry.keys, format, voids: true }).elements
        : []
      const isNew = triggered.some(
        ({ key, nameEnd, contentStart }) =>
          !known.has(key) && TRIGGER.test(text.slice(nameEnd, contentStart)),
      )
      if (!isNew && !(lacksStyles ? components.registry.keys : watched).mayOccurIn(text)) continue
      const { usage } = await renderText(components, text, shortPath(path), format, settings.page)
      const before = known.size
      addUsage(used, usage)
      if (known.size > before) watched = suspects(code, known)
    } catch {
      // The page's own shard reports it.
    }
  }
}
