import { join } from 'node:path'
import { failing, type Importer, importComponent } from '../../engine/load.js'
import { type Registered, type Registry, register } from '../../engine/registry.js'
import { isValidKey } from '../../scan/keys.js'
import { AssetIndex } from '../asset-index.js'
import type { Compiled, ComponentFile } from '../compiled.js'
import { type Diagnostic, Failed, shortPath } from '../diagnostics.js'
import { keysOf } from './keys.js'

/** A folder of components, ready to render. */
export interface CompiledComponents {
  compiled: Compiled
  registry: Registry
  /** By key. */
  files: Map<string, ComponentFile>
  /** All assets with CSS, in the order in which any page links them. */
  styles: string[]
  assets: AssetIndex
}

/** Throws `Failed` if two default exports give one key. */
export async function loadComponents(compiled: Compiled): Promise<CompiledComponents> {
  // So that a component's stack points at its source.
  process.setSourceMapsEnabled(true)
  const importers: Importer[] = (await import(compiled.entry)).default
  const registered = new Map<string, Registered>()
  const files = new Map<string, ComponentFile>()
  const failures: Diagnostic[] = []
  const pathOf = ({ file }: ComponentFile): string => shortPath(join(compiled.folder, file))
  const isDefault = ({ exportName }: ComponentFile): boolean => exportName === 'default'

  for (const entry of compiled.files.toSorted((a, b) => Number(isDefault(b)) - Number(isDefault(a)))) {
    const file = pathOf(entry)
    const component = await importComponent(importers[compiled.files.indexOf(entry)], file)
    if (typeof component !== 'function') continue
    for (const key of keysOf(entry)) {
      const other = files.get(key)
      const problem = other
        ? `<${key}> is already the key of ${pathOf(other)}. Rename one of them.`
        : `"${key}" cannot be a tag name. Rename it, or start it with _ to make it a helper.`
      if (!other && isValidKey(key)) {
        registered.set(key, component as Registered)
        files.set(key, entry)
      } else if (isDefault(entry)) failures.push({ file, message: `${file}: ${problem}` })
      // A file with no default export may be meant as a helper, so it stops nothing until its key is used.
      else if (other && !isDefault(other)) registered.set(key, failing(new Error(`${file}: ${problem}`)))
    }
  }
  if (failures.length > 0) throw new Failed(failures)
  const schemas = new Map([...files].map(([key, { schema }]) => [key, schema]))
  const assets = new AssetIndex(compiled.assets, compiled.styles)
  const registry = { ...register(Object.fromEntries(registered)), schemas }
  return { compiled, files, styles: compiled.styles, assets, registry }
}
