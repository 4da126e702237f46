import type { Assets } from '../compile/compiled.js'
import type { Compiler } from '../compile/compiler.js'
import type { CompiledComponents } from '../compile/components/components.js'
import type { Diagnostic } from '../compile/diagnostics.js'
import { Linker, pathOfBase, prefixFor } from '../page/links.js'
import type { Entry, Manifest } from '../page/manifest.js'
import { islandKeys, type MiddlewareOptions } from './settings.js'

/** Components as a server takes them, with all that a browser may ask for. */
export interface Release {
  components: CompiledComponents
  manifest: Manifest
  assets: Assets
  warnings: Diagnostic[]
}

/** Throws `Failed` if the components do not compile. */
export async function makeRelease(compiler: Compiler, options: MiddlewareOptions): Promise<Release> {
  const components = await compiler.components()
  const { compiled, files } = components
  const keys = islandKeys(components, options.islands)
  const bundle = keys.length > 0 ? await compiler.bundle(components, keys) : undefined
  const linker = new Linker(prefixFor(compiler.options.base, '', '').prefix)
  const styles = (assets: string[]): string[] => assets.map((asset) => linker.styles([asset]))
  const islandOf = (key: string): Entry['island'] =>
    bundle && keys.includes(key)
      ? {
          tags: [...styles(bundle.styles([key])), linker.script(bundle.entry)],
          preloads: bundle.needs([key], false).map((asset) => linker.preload(asset)),
        }
      : undefined
  const entries = new Map<string, Entry>()
  for (const [key, file] of files)
    entries.set(key, { schema: file.schema, styles: styles(file.styles), island: islandOf(key) })
  return {
    components,
    manifest: {
      base: pathOfBase(compiler.options.base),
      everyPage: Boolean(options.everyPage),
      styles: styles(compiled.styles),
      entries,
    },
    assets: new Map([...compiled.assets, ...(bundle?.assets ?? [])]),
    warnings: [...compiled.warnings, ...(bundle?.warnings ?? [])],
  }
}
