import type { Assets } from '../../compile/compiled.js'
import type { Compiler } from '../../compile/compiler.js'
import type { CompiledComponents } from '../../compile/components/components.js'
import type { Finding } from '../../node/diagnostics.js'
import { islandKeys } from '../../project/options.js'
import { siteLinks } from '../../project/release.js'
import type { Manifest } from '../../project/streamed-links.js'
import { pathOfBase, prefixFor } from '../../project/urls.js'
import type { MiddlewareOptions } from './settings.js'

/** Components as a server takes them, with all that a browser may ask for. */
export interface Release {
  components: CompiledComponents
  /** The path under which assets are asked for. */
  base: string
  manifest: Manifest
  assets: Assets
  warnings: Finding[]
}

/** Throws `Failed` if the components do not compile. */
export async function makeRelease(compiler: Compiler, options: MiddlewareOptions): Promise<Release> {
  const components = await compiler.components()
  const { compiled, files, styles } = components
  const keys = islandKeys(components, options.islands)
  const bundle = keys.length > 0 ? await compiler.bundle(components, keys) : undefined
  const { links, assets } = siteLinks(
    components,
    bundle,
    { islandKeys: new Set(keys), assets: new Set(styles) },
    options,
  )
  return {
    components,
    base: pathOfBase(compiler.options.base),
    manifest: {
      prefix: prefixFor(compiler.options.base, '', '').prefix,
      styles,
      files: new Map([...files].map(([key, { file, schema, styles }]) => [key, { file, schema, styles }])),
      links: { ...links, isAsync: true },
      unhashed: [...compiled.unhashed, ...(bundle?.unhashed ?? [])],
    },
    assets: new Map([...compiled.assets, ...assets]),
    warnings: [...compiled.warnings, ...(bundle?.warnings ?? [])],
  }
}
