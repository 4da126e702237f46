import { readFileSync } from 'node:fs'
import { PageFile } from '../../charset/file.js'
import type { CompiledComponents } from '../../compile/components/components.js'
import { type Finding, shortPath } from '../../node/diagnostics.js'
import { hash } from '../../node/hash.js'
import { formatOf, renderPage } from '../../project/render-page.js'
import { addUsage, type Usage, type Used } from '../../project/usage.js'
import { escapePattern, Keys } from '../../scan/keys.js'
import { type Format, scan } from '../../scan/scanner.js'
import type { Conversion, Converted } from './convert/conversion.js'
import type { FolderSettings } from './settings.js'

/** Shards are assigned by a hash of the name, so that a new page moves no other page. */
export const inShard = (name: string, { shard }: FolderSettings): boolean =>
  !shard || Number.parseInt(hash(name).slice(0, 8), 16) % shard.count === shard.index

/** A use of the meta's `export`, by name or by destructuring. */
const EXPORTS = /\.\s*export\b|\bexport\s*:|["']export["']/
const isScript = (path: string): boolean => /\.[cm]?[jt]sx?$/.test(path)
const TRIGGER = /client:/i

/** Adds the components whose code mentions a tag of one of these keys. */
function withWriters(keys: string[], code: Map<string, string>): Keys {
  const found = new Set(keys)
  for (const written of found) {
    const mention = new RegExp(`["'<]${escapePattern(written)}["'\\s/>]`, 'i')
    for (const [key, text] of code) if (!found.has(key) && mention.test(text)) found.add(key)
  }
  return new Keys([...found])
}

/** What the source of a page tells of its islands, before it is rendered. Every shard finds the same. */
class Forecast {
  readonly #components: CompiledComponents
  readonly #code: Map<string, string>
  readonly #makers = new Map<string, Keys>()

  constructor(components: CompiledComponents) {
    const byInputs = new Map<string[], string>()
    // The exports of a listed module share one list of inputs.
    const codeOf = (inputs: string[]): string => {
      if (!byInputs.has(inputs))
        byInputs.set(
          inputs,
          inputs
            .filter(isScript)
            .map((path) => readFileSync(path, 'utf8'))
            .join('\n'),
        )
      return byInputs.get(inputs) as string
    }
    this.#components = components
    this.#code = new Map([...components.files].map(([key, { inputs }]) => [key, codeOf(inputs)]))
  }

  /** The keys that have a trigger in the page's own text, or by default. */
  triggered(text: string, format: Format): string[] {
    const { keys, defaultTriggers } = this.#components.registry
    if (defaultTriggers.size === 0 && !TRIGGER.test(text)) return []
    const { elements } = scan(text, { keys, format, voids: true })
    return elements
      .filter(
        ({ key, nameEnd, contentStart }) =>
          defaultTriggers.has(key) || TRIGGER.test(text.slice(nameEnd, contentStart)),
      )
      .map(({ key }) => key)
  }

  /** The components that may make one of these keys an island with no trigger in the page, or may name one of these assets. */
  makersOf(keys: string[], assets: string[] = []): Keys {
    const id = JSON.stringify([keys, assets])
    if (!this.#makers.has(id)) {
      const wanted = new Set(assets)
      const makers = [...this.#components.files].filter(([key, file]) => {
        const code = this.#code.get(key) as string
        const makesIsland =
          (keys.length > 0 && TRIGGER.test(code)) || (keys.includes(key) && EXPORTS.test(code))
        return makesIsland || [...file.styles, ...file.assets].some((asset) => wanted.has(asset))
      })
      this.#makers.set(
        id,
        withWriters(
          makers.map(([key]) => key),
          this.#code,
        ),
      )
    }
    return this.#makers.get(id) as Keys
  }
}

/**
 * Adds what other shards' pages use, so that every shard writes the same assets and links. Only rendering tells
 * for sure, so a page is rendered, and thrown away, if it may use something that is not yet known. `usages` are those
 * of this shard's pages. Returns a warning for each of their islands that the other shards will not find.
 */
export async function addOtherShards(
  components: CompiledComponents,
  names: string[],
  usages: ReadonlyMap<string, Usage | undefined>,
  settings: FolderSettings,
  used: Used,
  conversion: Conversion,
): Promise<Finding[]> {
  const { compiled, files, registry } = components
  const forecast = new Forecast(components)
  const foreseen = new Set(settings.islands)
  for (const key of foreseen) used.islandKeys.add(key)
  const read = async (name: string, format: Format): Promise<{ text: string; converted?: Converted }> => {
    const converted = conversion.has(name) && (await conversion.convert(name))
    if (converted) return { text: converted.html, converted }
    return { text: new PageFile(readFileSync(conversion.pathOf(name)), format === 'markdown', true).text }
  }
  const learn = ({ islandKeys }: Usage, text: string, format: Format): void => {
    for (const key of islandKeys.filter((each) => !foreseen.has(each)))
      if (forecast.triggered(text, format).includes(key) || forecast.makersOf([key]).mayOccurIn(text))
        foreseen.add(key)
  }
  for (const [name, usage] of usages) {
    const format = formatOf(name)
    if (format && usage?.islandKeys.some((key) => !foreseen.has(key)))
      learn(usage, (await read(name, format)).text, format)
  }

  const watch = (): Keys =>
    // Under `everyPage`, a stylesheet that one shard missed would change the links of all its pages.
    settings.everyPage && compiled.styles.some((asset) => !used.assets.has(asset))
      ? registry.keys
      : forecast.makersOf(
          [...files.keys()].filter((key) => !foreseen.has(key)),
          [...compiled.assets.keys()].filter((asset) => !used.assets.has(asset)),
        )
  let watched = watch()
  for (const name of names) {
    const format = formatOf(name)
    if (!format) continue
    try {
      const { text, converted } = await read(name, format)
      if (!watched.mayOccurIn(text) && forecast.triggered(text, format).every((key) => foreseen.has(key)))
        continue
      const info = {
        file: shortPath(conversion.pathOf(name)),
        format,
        place: { base: settings.base, path: name },
      }
      const { usage } = await (converted?.render(components, info) ??
        renderPage(components, text, info, settings))
      const before = foreseen.size + used.assets.size
      addUsage(used, usage)
      learn(usage, text, format)
      if (foreseen.size + used.assets.size > before) watched = watch()
    } catch {
      // The shard that owns the page reports its failure.
    }
  }

  const surprises = [...usages].flatMap(
    ([name, usage]) => usage?.islandKeys.map((key) => [key, name] as const) ?? [],
  )
  return [...new Map(surprises.filter(([key]) => !foreseen.has(key)))].map(([key, name]) => {
    const file = shortPath(conversion.pathOf(name))
    const problem = `<${key}> is an island here, which no page's source tells, so the other shards make another script. List it in the options: islands: ['${key}'].`
    return { file, problem }
  })
}
