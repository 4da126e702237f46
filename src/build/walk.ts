import { readdirSync, realpathSync, statSync } from 'node:fs'
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path'
import { type Diagnostic, diagnose, shortPath } from './failure.js'

/** A path with its links resolved, as far as it exists. */
export function realPath(path: string): string {
  const absolute = resolve(path)
  try {
    return realpathSync.native(absolute)
  } catch {
    return dirname(absolute) === absolute ? absolute : join(realPath(dirname(absolute)), basename(absolute))
  }
}

/** Whether `path` is `folder` or lies in it. */
export function isWithin(folder: string, path: string): boolean {
  const steps = relative(folder, path)
  return steps.split(sep, 1)[0] !== '..' && !isAbsolute(steps)
}

export interface Tree {
  /** Relative to the root, with `/`, in a fixed order. */
  files: string[]
  /** Real paths. */
  folders: string[]
  failures: Diagnostic[]
}

/** Lists a folder, following links. `skip` is asked about each folder below it, by its real path. */
export function walk(root: string, skip: (folder: string) => boolean): Tree {
  const tree: Tree = { files: [], folders: [], failures: [] }
  const visit = (prefix: string, above: string[]): void => {
    const folder = realpathSync.native(join(root, prefix))
    if (prefix && skip(folder)) return
    if (above.includes(folder))
      throw new Error(`This link leads back to ${shortPath(folder)}, which holds it.`)
    tree.folders.push(folder)
    for (const entry of readdirSync(folder, { withFileTypes: true }).sort((a, b) =>
      a.name < b.name ? -1 : 1,
    )) {
      const name = prefix + entry.name
      try {
        const kind = entry.isSymbolicLink() ? statSync(join(root, name)) : entry
        if (kind.isDirectory()) visit(`${name}/`, [...above, folder])
        else if (kind.isFile()) tree.files.push(name)
      } catch (error) {
        tree.failures.push(...diagnose(shortPath(join(root, name)), error))
      }
    }
  }
  visit('', [])
  return tree
}
