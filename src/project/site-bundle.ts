/** What the pages of a site link, from its compiled components and its bundle. */
import type { Assets, Bundle } from '../compile/compiled.js'
import type { CompiledComponents } from '../compile/components/components.js'
import { UsageError } from '../compile/diagnostics.js'
import { joinStyles } from '../compile/styles/join.js'
import { inlineTexts } from './inline-styles.js'
import type { SiteLinks } from './linker.js'
import type { ProjectSettings } from './options.js'
import { type Used, usedByAll } from './page-manifest.js'

export interface SiteBundle {
  links: SiteLinks
  /** The bundle's, and under `everyPage` the joined stylesheets, which take the place of the components' own. */
  assets: Assets
  bundle: Bundle | undefined
}

export function makeSiteBundle(
  components: CompiledComponents,
  bundle: Bundle | undefined,
  used: Used,
  { everyPage, inlineStyles }: ProjectSettings,
): SiteBundle {
  const { assets: compiled } = components.compiled
  const all = everyPage ? usedByAll(components, used) : undefined
  const assets = joinStyles(all?.styles ?? [], compiled)
  const styles = [...assets.keys()]
  for (const asset of bundle?.assets ?? []) assets.set(...asset)
  const inline = inlineStyles ? inlineTexts(all ? undefined : compiled, assets) : undefined
  return { links: { scripts: bundle?.scripts, everyPage: all && { ...all, styles }, inline }, assets, bundle }
}

/** The assets of the components that pages need, given those that they use. */
export function neededAssets(
  { assets, styles }: CompiledComponents,
  names: Iterable<string>,
  everyPage: boolean,
): Assets {
  const needed = assets.withNeeds(names)
  for (const name of everyPage ? styles : []) needed.delete(name)
  return needed
}

/** The components, for a script that is made before the pages are seen. An island that the project does not declare fails. */
export const withDeclaredIslands = (
  components: CompiledComponents,
  listed: readonly string[] | undefined,
): CompiledComponents => ({
  ...components,
  registry: { ...components.registry, islands: declared(components, listed).islandKeys },
})

export const ISLANDS_FOLDER = 'islands'

/** What is bundled before any page has been seen: the islands that the project declares, and all styles. */
export function declared(
  { files, registry, styles }: CompiledComponents,
  listed: readonly string[] = [],
): Used {
  const unknown = listed.find((key) => !files.has(key))
  if (unknown !== undefined)
    throw new UsageError(
      `islands lists "${unknown}", which is no key. The keys are ${[...files.keys()].join(', ')}.`,
    )
  // Listing one key of a component includes its other key too.
  const named = new Set(listed.map((key) => files.get(key)))
  const islands = [...files].filter(
    ([key, file]) =>
      named.has(file) ||
      (registry.defaultTriggers.get(key) ?? 'client:none') !== 'client:none' ||
      file.file.startsWith(`${ISLANDS_FOLDER}/`),
  )
  return { islandKeys: new Set(islands.map(([key]) => key)), assets: new Set(styles) }
}
