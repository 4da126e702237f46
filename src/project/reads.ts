/** What pages depend on through `dependOn`: for watchers, and for a build that skips what has not changed. */
import { statSync } from 'node:fs'
import { basename } from 'node:path'
import { attempt } from '../engine/maybe.js'
import { hash } from '../node/hash.js'
import { isFolder, type Path } from '../node/paths.js'
import { type Tree, walk } from '../node/walk.js'
import { holderOf } from '../node/watch.js'
import { targetOf } from '../node/write.js'

/** A build's own output does not count as a change. */
const treeOf = (folder: Path, outputs: readonly Path[]): Tree =>
  walk(folder, (name, path) => outputs.includes(path) || /^\.(?:git|competent)$/.test(basename(name)))

/** Changes when a file does, or anything under a folder. It is empty for a path that is missing. */
export function stampOfRead(path: Path, outputs: readonly Path[]): string {
  return attempt(
    () => {
      const stats = statSync(path)
      // A tool may pin a file's mtime, but not its ctime.
      if (!stats.isDirectory()) return `${stats.ino}:${stats.size}:${stats.ctimeMs}`
      const { files, folders } = treeOf(path, outputs)
      return hash(
        JSON.stringify([folders, [...files].map(([name, file]) => [name, stampOfRead(file, outputs)])]),
      )
    },
    () => '',
  ) as string
}

const holds = (folder: string, path: string): boolean => path === folder || path.startsWith(`${folder}/`)

/** The paths that each page has depended on when it was last rendered. */
export class Reads {
  /** Listeners that get the folders to watch for each path that is new. */
  readonly onNew = new Set<(folders: Path[]) => void>()
  readonly #outputs: readonly Path[]
  readonly #byPage = new Map<string, Set<Path>>()
  readonly #seen = new Set<Path>()

  constructor(outputs: readonly Path[] = []) {
    this.#outputs = outputs
  }

  /** Starts a page's list anew, and returns how to add to it. A link counts with its target. */
  begin(page: string): (path: Path) => void {
    const paths = new Set<Path>()
    this.#byPage.delete(page)
    return (read) => {
      this.#byPage.set(page, paths)
      for (const path of [
        read,
        attempt(
          () => targetOf(read),
          () => read,
        ) as Path,
      ]) {
        paths.add(path)
        if (this.#seen.has(path)) continue
        this.#seen.add(path)
        for (const listener of this.onNew) listener(this.#foldersOf(path))
      }
    }
  }

  get paths(): Path[] {
    return [...new Set([...this.#byPage.values()].flatMap((paths) => [...paths]))]
  }

  /** The folders whose entries show a change to any path that a page has ever depended on. */
  get folders(): Path[] {
    return [...this.#seen].flatMap((path) => this.#foldersOf(path))
  }

  /** The pages that a change concerns. It may be a change to a folder above what they read. */
  readersOf(changed: Path): string[] {
    if (this.#outputs.some((out) => holds(out, changed)) || /\/\.(?:git|competent)(?:\/|$)/.test(changed))
      return []
    return [...this.#byPage].flatMap(([page, paths]) =>
      [...paths].some((path) => holds(path, changed) || holds(changed, path)) ? page : [],
    )
  }

  #foldersOf(path: Path): Path[] {
    return [holderOf(path), ...(isFolder(path) ? treeOf(path, this.#outputs).folders : [])]
  }
}
