import { mkdtemp, rm, writeFile } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { type Registered, type Registry, register } from '../engine/registry.js'
import { isValidKey } from '../scan/keys.js'
import { type Compiled, type ComponentFile, compile, SERVER_FILE } from './compile.js'
import { type Diagnostic, Failed, shortPath } from './diagnostics.js'
import { keysOf } from './keys.js'

/** A folder of components, ready to render. */
export interface CompiledComponents {
  compiled: Compiled
  registry: Registry
  /** By key. */
  files: Map<string, ComponentFile>
}

type Importer = () => Promise<{ default: unknown }>

/** Each call runs the code anew, from a file of its own, because Node never forgets a module. */
export async function importCode(code: string): Promise<Importer[]> {
  // So that a component's stack points at its source.
  process.setSourceMapsEnabled(true)
  const folder = await mkdtemp(join(tmpdir(), 'competent-'))
  try {
    await writeFile(join(folder, SERVER_FILE), code)
    return (await import(pathToFileURL(join(folder, SERVER_FILE)).href)).default
  } finally {
    await rm(folder, { recursive: true })
  }
}

async function defaultExport(load: Importer): Promise<unknown> {
  try {
    const exported = (await load()).default
    // CommonJS that was compiled from a module has it one level down.
    return typeof exported === 'function'
      ? exported
      : (exported as { default?: unknown } | undefined)?.default
  } catch (error) {
    // It fails where it is used. With `client:only` it never is, so it may need a browser to load.
    return () => {
      throw error
    }
  }
}

/** Throws `Failed` if two files give one key. */
export async function loadComponents(compiled: Compiled): Promise<CompiledComponents> {
  const importers = await importCode(compiled.code)
  const registered = new Map<string, Registered>()
  const files = new Map<string, ComponentFile>()
  const failures: Diagnostic[] = []
  const pathOf = ({ file }: ComponentFile): string => shortPath(join(compiled.root, file))

  for (const [index, entry] of compiled.files.entries()) {
    const component = await defaultExport(importers[index])
    if (typeof component !== 'function') continue
    const fail = (problem: string) =>
      failures.push({ file: pathOf(entry), message: `${pathOf(entry)}: ${problem}` })
    for (const key of keysOf(entry.file)) {
      const other = files.get(key)
      if (other) fail(`<${key}> is already the key of ${pathOf(other)}. Rename one of them.`)
      else if (!isValidKey(key))
        fail(`"${key}" cannot be a tag name. Rename it, or start it with _ to make it a helper.`)
      else {
        registered.set(key, component as Registered)
        files.set(key, entry)
      }
    }
  }
  if (failures.length > 0) throw new Failed(failures)
  return { compiled, files, registry: register(Object.fromEntries(registered)) }
}

export const openComponents = async (root: string, out?: string): Promise<CompiledComponents> =>
  loadComponents(await compile(root, out))
