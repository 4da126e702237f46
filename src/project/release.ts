/** What the pages of a built site link, from its compiled components and its bundle. */
import type { Assets, Bundle } from '../compile/compiled.js'
import type { CompiledComponents } from '../compile/components/components.js'
import { joinStyles } from '../compile/styles/join.js'
import { inlineTexts } from './inline-styles.js'
import type { SiteLinks } from './linker.js'
import type { SiteOptions } from './options.js'
import { type Used, usedByAll } from './usage.js'

/** `assets` are the bundle's, and under `everyPage` the joined stylesheets, which take the place of the components' own. */
export function siteLinks(
  components: CompiledComponents,
  bundle: Bundle | undefined,
  used: Used,
  { everyPage, inlineStyles }: Pick<SiteOptions, 'everyPage' | 'inlineStyles'>,
): { links: SiteLinks; assets: Assets } {
  const { assets: compiled } = components.compiled
  const all = everyPage ? usedByAll(components, used) : undefined
  const assets = joinStyles(all?.styles ?? [], compiled)
  const styles = [...assets.keys()]
  for (const asset of bundle?.assets ?? []) assets.set(...asset)
  const inline = inlineStyles ? inlineTexts(all ? undefined : compiled, assets) : undefined
  return { links: { scripts: bundle?.scripts, everyPage: all && { ...all, styles }, inline }, assets }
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
