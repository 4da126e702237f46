import { pathToFileURL } from 'node:url'
import { failing, type Importer, importComponent } from '../../render/engine/load.js'
import { type Registered, type Registry, register } from '../../render/engine/registry.js'
import { anyOf, isValidKey } from '../../scan/keys.js'
import { join, spellingsOf } from '../../shared/node/paths.js'
import { AssetIndex } from '../asset-index.js'
import type { Compiled, ComponentFile } from '../compiled.js'
import { Failed, type RawDiagnostic, shortPath } from '../diagnostics.js'
import { keysOf } from './keys.js'

/** The components, ready to render. */
export interface CompiledComponents {
  compiled: Compiled
  registry: Registry
  /** The file of each key. */
  files: Map<string, ComponentFile>
  /** All assets with CSS, in the order in which any page links them. */
  styles: string[]
  assets: AssetIndex
}

function machinePathsOf({ project, folder }: Compiled): RegExp {
  const urls = [project, folder].map((path) => `${pathToFileURL(path)}/`)
  // A short project path such as `/app` would match ordinary links.
  const paths = (project.split('/').length > 2 ? [project, folder] : [folder]).flatMap(spellingsOf)
  return new RegExp(`(?:(${anyOf(urls)})|file:///|${anyOf(paths)})[^\\s"'<>)]*`, 'g')
}

/** Throws `Failed` if two default exports of one folder give one key. */
export async function loadComponents(compiled: Compiled): Promise<CompiledComponents> {
  // Source maps make a component's stack point at its source.
  process.setSourceMapsEnabled(true)
  const importers: Importer[] = (await import(compiled.entry)).default
  const registered = new Map<string, Registered>()
  const files = new Map<string, ComponentFile>()
  const failures: RawDiagnostic[] = []
  const pathOf = ({ source, file, packageName }: ComponentFile): string => {
    const { kind, path } = compiled.components[source]
    return packageName ?? shortPath(kind === 'folder' ? join(path, file) : path)
  }
  const isDefault = ({ exportName }: ComponentFile): boolean => exportName === 'default'

  const byPrecedence = [...compiled.files.entries()].sort(
    ([, a], [, b]) => a.source - b.source || Number(isDefault(b)) - Number(isDefault(a)),
  )
  for (const [index, entry] of byPrecedence) {
    const file = pathOf(entry)
    const component = await importComponent(importers[index], file)
    if (typeof component !== 'function') continue
    for (const key of keysOf(entry)) {
      const other = files.get(key)
      if (other && other.source !== entry.source) continue
      const problem = other
        ? `<${key}> is already the key of ${pathOf(other)}. Rename one of them.`
        : `"${key}" cannot be a tag name. Rename it, or start it with _ to make it a helper.`
      if (!other && isValidKey(key)) {
        registered.set(key, component as Registered)
        files.set(key, entry)
      } else if (isDefault(entry)) failures.push({ file, problem })
      // A file with no default export may be a helper, so its clash fails only a page that uses the key.
      else if (other && !isDefault(other)) registered.set(key, failing(new Error(`${file}: ${problem}`)))
    }
  }
  if (failures.length > 0) throw new Failed(failures)
  const schemas = new Map([...files].map(([key, { schema }]) => [key, schema]))
  const assets = new AssetIndex(compiled.assets, compiled.styles)
  const registry = {
    ...register(Object.fromEntries(registered)),
    schemas,
    machinePaths: machinePathsOf(compiled),
  }
  return { compiled, files, styles: compiled.styles, assets, registry }
}
