/** A site whose components no longer change. This is the runtime of `competent bundle`. */
import { type Importer, importComponent } from '../engine/load.js'
import { type Registered, type Registry, register } from '../engine/registry.js'
import type { Schema } from '../engine/schema.js'
import type { Manifest } from '../page/manifest.js'
import type { Site } from './middleware.js'

export function builtSite(base: string, manifest: Manifest, all: Registry, asset: Site['asset']): Site {
  const registry = { ...all, islands: new Set(manifest.links.scripts?.islands.keys()) }
  return { base, asset, edition: () => ({ registry, manifest }), close: async () => {} }
}

export async function importRegistry(
  files: Map<string, { file: string; schema: Schema }>,
  importers: Importer[],
): Promise<Registry> {
  const components: Record<string, Registered> = {}
  for (const [index, [key, { file }]] of [...files].entries())
    components[key] = (await importComponent(importers[index], file)) as Registered
  return { ...register(components), schemas: new Map([...files].map(([key, { schema }]) => [key, schema])) }
}

/** Assets in base 64, or if they are large, by a path from `moduleUrl`. A worker leaves those to its host. */
export function embeddedAssets(
  assets: Map<string, string | null>,
  moduleUrl: string | undefined,
): Site['asset'] {
  const known = new Map<string, Uint8Array>()
  return (name) => {
    const text = assets.get(name)
    if (text === undefined) return undefined
    if (text === null) {
      const fs = moduleUrl ? globalThis.process?.getBuiltinModule?.('node:fs') : undefined
      const url = fs && new URL(`../public/${name}`, moduleUrl)
      return url && fs.existsSync(url) ? fs.promises.readFile(url) : undefined
    }
    if (!known.has(name))
      known.set(
        name,
        Uint8Array.from(atob(text), (char) => char.charCodeAt(0)),
      )
    return known.get(name)
  }
}
