import { type Dirent, readdirSync, statSync } from 'node:fs'
import { isFolder, join, type Path, realPath } from './paths.js'

export interface Tree {
  /** The real path of each file, by its name: relative to the root, with `/`, in a fixed order. */
  files: Map<string, Path>
  /** The real paths of the folders. A link's target is listed even if it is skipped, since it may hold sources. */
  folders: Path[]
  /** What could not be read, such as a link to nothing, or one that leads back to a folder above it. */
  errors: [path: Path, error: unknown][]
}

/** Called with each entry's name and path, and for a symbolic link again with its target. */
export type Skip = (name: string, path: Path, isFolder: boolean) => boolean

/** Lists a folder, following links. A missing folder is empty. */
export function walk(root: Path, skip: Skip): Tree {
  const tree: Tree = { files: new Map(), folders: [], errors: [] }

  function visitEntry(entry: Dirent, name: string, above: Path[]): void {
    const own = join(above[0], entry.name)
    if (skip(name, own, entry.isDirectory())) return
    const isLink = entry.isSymbolicLink()
    const [path, kind] = isLink ? [realPath(own), statSync(own)] : [own, entry]
    if (kind.isDirectory()) tree.folders.push(path)
    if (isLink && skip(name, path, kind.isDirectory())) return
    if (kind.isFile()) tree.files.set(name, path)
    if (above.includes(path)) throw new Error('This link leads back to a folder that holds it.')
    if (kind.isDirectory()) visitFolder(`${name}/`, [path, ...above])
  }

  function visitFolder(prefix: string, above: Path[]): void {
    const entries = readdirSync(above[0], { withFileTypes: true })
    for (const entry of entries.sort((a, b) => (a.name < b.name ? -1 : 1))) {
      try {
        visitEntry(entry, prefix + entry.name, above)
      } catch (error) {
        tree.errors.push([join(root, prefix + entry.name), error])
      }
    }
  }

  tree.folders.push(realPath(root))
  if (isFolder(root)) visitFolder('', [realPath(root)])
  return tree
}
