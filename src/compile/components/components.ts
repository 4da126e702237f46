import { join } from 'node:path'
import { setImmediate } from 'node:timers/promises'
import { describe } from '../../engine/errors.js'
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
  assets: AssetIndex
}

type Importer = () => Promise<{ default: unknown }>

/** A component that fails where it is rendered. With `client:only` it never is. */
const failing =
  (error: Error): Registered =>
  () => {
    throw error
  }

/** Node 20 raises the error of a CommonJS package a second time, as a rejection that nobody can handle. */
async function forgetEcho(error: unknown): Promise<void> {
  const listener = (reason: unknown): void => {
    if (reason !== error && process.listenerCount('unhandledRejection') === 1) throw reason
  }
  process.on('unhandledRejection', listener)
  await setImmediate()
  process.off('unhandledRejection', listener)
}

async function load(importer: Importer, file: string): Promise<unknown> {
  try {
    return (await importer()).default
  } catch (cause) {
    await forgetEcho(cause)
    const needsBrowser = /\b(?:window|document|navigator|self|HTMLElement) is not defined/.test(
      describe(cause),
    )
    const advice = needsBrowser ? '. If it needs a browser, write client:only on its tag.' : ''
    const error = new Error(`${file} could not be loaded: ${describe(cause)}${advice}`, { cause })
    return failing(Object.assign(error, { stack: (cause as Error | undefined)?.stack }))
  }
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
    const component = await load(importers[compiled.files.indexOf(entry)], file)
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
  return { compiled, files, assets, registry: { ...register(Object.fromEntries(registered)), schemas } }
}

/** The assets with the CSS of these components, in the one order that all pages have. */
export function stylesFor({ compiled, files }: CompiledComponents, keys: Iterable<string>): string[] {
  if (compiled.styles.length === 0) return []
  const used = new Set([...keys].flatMap((key) => files.get(key)?.styles ?? []))
  return compiled.styles.filter((asset) => used.has(asset))
}
