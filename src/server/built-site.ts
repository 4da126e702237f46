/** A site whose components no longer change. This is the runtime of `competent bundle`. */
import { describe } from '../engine/errors.js'
import { type Registered, type Registry, register } from '../engine/registry.js'
import { islandKeysOf, linksFor, type Manifest } from '../page/manifest.js'
import type { Site } from './middleware.js'

export function builtSite(manifest: Manifest, { keys, components }: Registry, asset: Site['asset']): Site {
  const schemas = new Map([...manifest.entries].map(([key, { schema }]) => [key, schema]))
  const registry = { keys, components, schemas, islands: islandKeysOf(manifest) }
  return {
    base: manifest.base,
    asset,
    edition: () => ({ registry, links: (page, isWholePage) => linksFor(manifest, page, isWholePage) }),
    close: async () => {},
  }
}

type Importer = () => Promise<{ default: Registered }>

/** One that cannot be loaded fails where it is rendered. With `client:only` it never is. */
export async function importComponents(importers: Record<string, Importer>): Promise<Registry> {
  const components: Record<string, Registered> = {}
  for (const [key, importer] of Object.entries(importers)) {
    try {
      components[key] = (await importer()).default
    } catch (cause) {
      components[key] = () => {
        throw new Error(`it could not be loaded: ${describe(cause)}`, { cause })
      }
    }
  }
  return register(components)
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
