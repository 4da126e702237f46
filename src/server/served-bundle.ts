/** A site whose components no longer change. This is the runtime of `competent bundle`. */

import type { ServerManifest } from '../project/streamed-links.js'
import { type Importer, importComponent } from '../render/engine/load.js'
import { type Registered, type Registry, register } from '../render/engine/registry.js'
import type { Schema } from '../render/engine/schema.js'
import { fromByteString } from '../shared/charset/bytes.js'
import type { ServedBundle } from './middleware.js'

export function fixedBundle(
  manifest: ServerManifest,
  all: Registry,
  asset: ServedBundle['asset'],
): ServedBundle {
  const registry = { ...all, islands: new Set(manifest.links.scripts?.islands.keys()) }
  const isImmutable = (name: string): boolean => !manifest.unhashed?.includes(name)
  return {
    base: manifest.base,
    asset,
    isImmutable,
    snapshot: () => ({ registry, manifest }),
    close: async () => {},
  }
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

/** Matches a path that has no hidden part and cannot leave its folder. */
const SAFE_NAME = /^[\w-][\w.-]*(?:\/[\w-][\w.-]*)*$/

/**
 * A bundle's assets. `embedded` has them in base 64. Large ones, and those of earlier bundles, which open tabs still
 * ask for, are read from `folder` in the `public` beside the module. A worker leaves those to its host.
 */
export function bundledAssets(
  embedded: Map<string, string>,
  folder: string,
  moduleUrl: string | undefined,
): ServedBundle['asset'] {
  const decoded = new Map<string, Uint8Array>()
  const fs = moduleUrl ? globalThis.process?.getBuiltinModule?.('node:fs') : undefined
  return (name) => {
    const text = embedded.get(name)
    if (text && !decoded.has(name)) decoded.set(name, fromByteString(atob(text)))
    if (text) return decoded.get(name)
    if (!(fs && (text === '' || name.startsWith(`${folder}/`)) && name.length < 256 && SAFE_NAME.test(name)))
      return undefined
    const url = new URL(`../public/${name}`, moduleUrl)
    return fs.existsSync(url) && fs.statSync(url).isFile() ? fs.promises.readFile(url) : undefined
  }
}
