/** How components get at files besides importing them by name. */
import { readFileSync } from 'node:fs'
import { basename, extname } from 'node:path'
import picomatch from 'picomatch'
import type { Compiled } from '../compile/compiled.js'
import { dirname, exists, isFolder, isWithin, join, type Path, relative, toPath } from '../compile/paths.js'
import { SCRIPT } from '../compile/syntax.js'
import { type Skip, walk } from '../compile/walk.js'

interface Glob {
  /** The pattern up to its first wildcard, as a path. */
  folder: Path
  /** The rest of the pattern. */
  pattern: string
}

export interface FileUse {
  /** Whether a component imports a module that reads the disk, so that any file may count. */
  readsDisk: boolean
  /** The patterns of `import.meta.glob`, and of `import()` with a template. */
  globs: Glob[]
}

const DISK_MODULE =
  /(?:\bfrom|\b(?:import|require)\()\s*["'](?:node:)?(?:fs(?:\/promises|-extra)?|(?:fast-|tiny)?glob(?:by)?)["']/
const LISTING = /\bimport\.meta\.glob\b[^(]*\(([^)]*)|\bimport\(\s*(`[^`]*\$\{[^`]*`)/g

const known = new WeakMap<Compiled, FileUse>()

function globsIn(source: string, path: Path, project: Path): Glob[] {
  const patterns = [...source.matchAll(LISTING)].flatMap(([, glob, template]) =>
    Array.from((glob ?? template).matchAll(/["'`]([./][^"'`]*)/g), ([, pattern]) => pattern),
  )
  return patterns.map((pattern) => {
    const base = pattern.replace(/[^/]*(?:[*?{[($].*)?$/, '')
    const folder = base.startsWith('/') ? join(project, base) : join(dirname(path), base)
    return { folder: toPath(folder), pattern: pattern.slice(base.length).replace(/\$\{.*?\}/g, '*') }
  })
}

export function fileUseOf(compiled: Compiled | undefined): FileUse {
  if (!compiled) return { readsDisk: false, globs: [] }
  let use = known.get(compiled)
  if (use) return use
  const { inputs, project } = compiled
  const sources = inputs
    .filter((path) => SCRIPT.test(path) && !path.includes('node_modules') && exists(path))
    .map((path) => [readFileSync(path, 'utf8'), path] as const)
  use = {
    readsDisk: sources.some(([source]) => DISK_MODULE.test(source)),
    globs: sources.flatMap(([source, path]) => globsIn(source, path, project)),
  }
  known.set(compiled, use)
  return use
}

/** A path with no extension may be a folder that holds matches. */
export const matchesGlob = ({ globs }: FileUse, path: Path): boolean =>
  globs.some(({ folder, pattern }) =>
    isWithin(folder, path)
      ? !extname(path) || picomatch(pattern || '*')(relative(folder, path))
      : isWithin(path, folder),
  )

/** The folders in which a new file may match a glob. `outputs` are left out. */
export function globFolders({ globs }: FileUse, outputs: readonly Path[]): Path[] {
  const skip: Skip = (name, path) => outputs.includes(path) || /^(?:\.|node_modules$)/.test(basename(name))
  return globs.flatMap(({ folder, pattern }) =>
    pattern.includes('/') && isFolder(folder) ? walk(folder, skip).folders : folder,
  )
}
