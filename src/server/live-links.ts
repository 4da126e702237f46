import type { CompiledComponents } from '../compile/components/components.js'
import type { HotUpdates } from '../dev/hot.js'
import { linksFor } from '../page/manifest.js'
import type { Edition } from './middleware.js'

interface Moment {
  base: string
  everyPage: boolean
  /** The count of changes before the page was rendered. */
  version: number
  /** It grows while the page is rendered. */
  failures: string[]
}

/** Links a page to the dev server. The scripts come last, since the loader is made for the islands that have been seen. */
export function liveLinks(
  hot: HotUpdates,
  { base, everyPage, version, failures }: Moment,
  components?: CompiledComponents,
): Edition['links'] {
  return (page, isWholePage) => {
    // A fragment's styles are not its page's to swap.
    const tags = (assets: string[] = []): string[] =>
      assets.map((asset) => hot.style(base, asset, isWholePage))
    const files = [...(components?.files ?? [])]
    const entries = new Map(files.map(([key, { schema, styles }]) => [key, { schema, styles: tags(styles) }]))
    const styles = tags(components?.compiled.styles)
    const links = linksFor({ base, everyPage, entries, styles }, page, isWholePage)
    const islands: string[] = []
    return {
      ...links,
      fresh(effects) {
        for (const { exported } of effects) if (exported) islands.push(exported.key)
        return links.fresh(effects)
      },
      atEnd() {
        hot.addIslands(islands).catch(() => {})
        const source = failures.length > 0 ? undefined : page.options.filename
        const state = { version, source, failures, prefix: base, ...page.keysBeside(islands) }
        const hasLoader = islands.length > 0 || (everyPage && isWholePage)
        return (isWholePage ? hot.client(state) : '') + (hasLoader ? hot.loader() : '')
      },
    }
  }
}
