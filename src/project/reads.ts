/** What pages depend on through `dependOn`: for watchers, and for a build that skips what has not changed. */
import { statSync } from 'node:fs'
import { basename } from 'node:path'
import { hash } from '../shared/node/hash.js'
import type { Path } from '../shared/node/paths.js'
import { walk } from '../shared/node/walk.js'

/** Changes when a file does, or anything under a folder but a build's own output. It is empty for a path that is missing. */
export function stampOfRead(path: Path, outputs: readonly Path[]): string {
  try {
    const stats = statSync(path)
    // A tool may pin a file's mtime, but not its ctime.
    if (!stats.isDirectory()) return `${stats.ino}:${stats.size}:${stats.ctimeMs}`
    const { files, folders } = walk(
      path,
      (name, each) => outputs.includes(each) || /^\.(?:git|competent)$/.test(basename(name)),
    )
    return hash(
      JSON.stringify([folders, [...files].map(([name, file]) => [name, stampOfRead(file, outputs)])]),
    )
  } catch {
    return ''
  }
}

const holds = (folder: string, path: string): boolean => path === folder || path.startsWith(`${folder}/`)

/** The paths that each page has depended on when it was last rendered. */
export class Reads {
  readonly #outputs: readonly Path[]
  readonly #onRead: (path: Path) => void
  readonly #byPage = new Map<string, Set<Path>>()

  constructor(outputs: readonly Path[], onRead: (path: Path) => void) {
    this.#outputs = outputs
    this.#onRead = onRead
  }

  /** Forgets what a page depended on. Returns a function that notes each path which it depends on now. */
  begin(page: string): (path: Path) => void {
    const paths = new Set<Path>()
    this.#byPage.delete(page)
    return (path) => {
      this.#byPage.set(page, paths.add(path))
      this.#onRead(path)
    }
  }

  get paths(): Path[] {
    return [...new Set([...this.#byPage.values()].flatMap((paths) => [...paths]))]
  }

  /** The pages that a change concerns. It may be a change to a folder above what they read. */
  readersOf(changed: Path): string[] {
    if (this.#outputs.some((out) => holds(out, changed)) || /\/\.(?:git|competent)(?:\/|$)/.test(changed))
      return []
    return [...this.#byPage].flatMap(([page, paths]) =>
      [...paths].some((path) => holds(path, changed) || holds(changed, path)) ? page : [],
    )
  }
}
