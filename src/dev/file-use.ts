/** How components get at files besides importing them by name. */
import { readFileSync } from 'node:fs'
import { basename, dirname, join, resolve } from 'node:path'
import type { Compiled } from '../compile/compiled.js'
import { exists, isFolder, isWithin } from '../compile/paths.js'
import { SCRIPT } from '../compile/syntax.js'
import { walk } from '../compile/walk.js'

export interface FileUse {
  /** Whether a component imports a module that reads the disk, so that any file may count. */
  readsDisk: boolean
  /** The folders that `import.meta.glob` and `import()` of a template list, up to their first wildcard. */
  listed: { folder: string; isDeep: boolean }[]
}

const DISK_MODULE =
  /(?:\bfrom|\b(?:import|require)\()\s*["'](?:node:)?(?:fs(?:\/promises|-extra)?|(?:fast-|tiny)?glob(?:by)?)["']/
const LISTING = /\bimport\.meta\.glob\b[^(]*\(([^)]*)|\bimport\(\s*(`[^`]*\$\{[^`]*`)/g

const known = new WeakMap<Compiled, FileUse>()

function listedIn(source: string, path: string, project: string): FileUse['listed'] {
  const patterns = [...source.matchAll(LISTING)].flatMap(([, glob, template]) =>
    Array.from((glob ?? template).matchAll(/["'`]([./][^"'`]*)/g), ([, pattern]) => pattern),
  )
  return patterns.map((pattern) => {
    const base = pattern.replace(/[^/]*(?:[*?{[($].*)?$/, '')
    const folder = base.startsWith('/') ? join(project, base) : join(dirname(path), base)
    return { folder: resolve(folder), isDeep: pattern.slice(base.length).includes('/') }
  })
}

export function fileUseOf(compiled: Compiled | undefined): FileUse {
  if (!compiled) return { readsDisk: false, listed: [] }
  let use = known.get(compiled)
  if (use) return use
  const { inputs, project } = compiled
  const sources = inputs
    .filter((path) => SCRIPT.test(path) && !path.includes('node_modules') && exists(path))
    .map((path) => [readFileSync(path, 'utf8'), path])
  use = {
    readsDisk: sources.some(([source]) => DISK_MODULE.test(source)),
    listed: sources.flatMap(([source, path]) => listedIn(source, path, project)),
  }
  known.set(compiled, use)
  return use
}

export const isListed = ({ listed }: FileUse, path: string): boolean =>
  listed.some(
    ({ folder, isDeep }) =>
      (isDeep ? isWithin(folder, path) : folder === dirname(path)) || isWithin(path, folder),
  )

/** The folders in which a new file may join a list. `outputs` are left out. */
export const listedFolders = ({ listed }: FileUse, outputs: readonly string[]): string[] =>
  listed.flatMap(({ folder, isDeep }) =>
    isDeep && isFolder(folder)
      ? walk(folder, (name, path) => outputs.includes(path) || /^(?:\.|node_modules$)/.test(basename(name)))
          .folders
      : folder,
  )
