import type { Stats } from 'node:fs'
import { basename } from 'node:path'
import type { FSWatcher } from 'chokidar'
import type { UserConfig } from 'vite'
import { type Path, toPath, upwards } from '../shared/node/paths.js'
import { Changes } from './changes.js'

/** A file system's clock may be this many milliseconds behind `Date.now()`. */
const CLOCK_TICK = 20
const NEVER_WATCHED = /^(?:node_modules|\.git|\.competent)$/

interface WatchOptions {
  /** The user's configuration for Vite, which may ask for polling. */
  vite?: object | undefined
  outputs?: readonly Path[]
}

/** Watches files, and folders with all that is in them. A path need not exist yet. */
export class Watcher {
  readonly #chokidar: Promise<FSWatcher>
  readonly #roots = new Set<Path>()
  readonly #changes: Changes
  readonly #startedAt = Date.now() - CLOCK_TICK
  #isClosed = false

  constructor(onChange: (paths: Path[]) => void, { vite, outputs = [] }: WatchOptions) {
    const { usePolling, interval } = (vite as UserConfig | undefined)?.server?.watch ?? {}
    const ignored = (path: string): boolean =>
      NEVER_WATCHED.test(basename(path)) || outputs.includes(toPath(path))
    this.#changes = new Changes(onChange)
    // A build never watches, and so does not load chokidar.
    this.#chokidar = import('chokidar').then(({ watch }) =>
      watch([], { usePolling, interval, ignored, alwaysStat: true, ignorePermissionErrors: true })
        .on('all', (event, path, stats) => this.#note(event, toPath(path), stats))
        .on('error', console.error),
    )
  }

  add(paths: Iterable<Path>): void {
    const fresh = [...paths].filter(
      (path) => !upwards(path).some((each) => this.#roots.has(each)) && this.#roots.add(path),
    )
    if (fresh.length > 0) this.#chokidar.then((watcher) => this.#isClosed || watcher.add(fresh))
  }

  async close(): Promise<void> {
    this.#isClosed = true
    this.#changes.cancel()
    await (await this.#chokidar).close()
  }

  /** chokidar reports each file that it finds as added. One counts if it is new, since it may have been edited after we read it. */
  #note(event: string, path: Path, stats: Stats | undefined): void {
    if (this.#isClosed || (event.startsWith('add') && (stats as Stats).ctimeMs < this.#startedAt)) return
    this.#changes.note(event, path)
  }
}
