import { type Dirent, readdirSync, readlinkSync, statSync } from 'node:fs'
import { basename } from 'node:path'
import { diagnose, type Finding, shortPath } from './diagnostics.js'
import { dirname, join, type Path, realPath, toPath } from './paths.js'

export interface Tree {
  /** The real path of each file, by its name: relative to the root, with `/`, in a fixed order. */
  files: Map<string, Path>
  /** The real paths of the folders. A link's target is listed even if it is skipped, since it may hold sources. */
  folders: Path[]
  /** The paths of the symbolic links that were followed. */
  links: Path[]
  failures: Finding[]
}

export const emptyTree = (): Tree => ({ files: new Map(), folders: [], links: [], failures: [] })

/** Called with each entry's name and path, and for a symbolic link again with its target. */
export type Skip = (name: string, path: Path, isFolder: boolean) => boolean

/** A symbolic link, and the further links on the way to its target. */
function chainOf(link: Path): Path[] {
  try {
    const next = toPath(dirname(link), readlinkSync(link))
    return [link, ...chainOf(join(realPath(dirname(next)), basename(next)))]
  } catch {
    return []
  }
}

/** Lists a folder, following links. */
export function walk(root: Path, skip: Skip): Tree {
  const tree = emptyTree()

  const visitEntry = (entry: Dirent, name: string, above: Path[]): void => {
    let path = join(above[0], entry.name)
    let kind: Pick<Dirent, 'isDirectory' | 'isFile'> = entry
    if (skip(name, path, entry.isDirectory())) return
    if (entry.isSymbolicLink()) {
      const link = path
      kind = statSync(link)
      path = realPath(link)
      tree.links.push(...chainOf(link))
      if (skip(name, path, kind.isDirectory())) {
        if (kind.isDirectory()) tree.folders.push(path)
        return
      }
    }
    if (kind.isFile()) tree.files.set(name, path)
    if (!kind.isDirectory()) return
    if (above.includes(path)) throw new Error(`This link leads back to ${shortPath(path)}, which holds it.`)
    visit(`${name}/`, [path, ...above])
  }

  const visit = (prefix: string, above: Path[]): void => {
    tree.folders.push(above[0])
    const entries = readdirSync(above[0], { withFileTypes: true })
    for (const entry of entries.sort((a, b) => (a.name < b.name ? -1 : 1))) {
      try {
        visitEntry(entry, prefix + entry.name, above)
      } catch (error) {
        tree.failures.push(...diagnose(shortPath(join(root, prefix + entry.name)), error))
      }
    }
  }
  visit('', [realPath(root)])
  return tree
}
