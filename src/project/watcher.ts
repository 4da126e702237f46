import type { Stats } from 'node:fs'
import { basename } from 'node:path'
import type { FSWatcher } from 'chokidar'
import type { UserConfig } from 'vite'
import { exists, type Path, toPath, upwards } from '../shared/node/paths.js'

/** Saving a file fires several events, which are reported together after this many milliseconds. */
const QUIET = 2
/** A new file gets this long to turn out to be a temporary one. */
const QUIET_FOR_NEW = 15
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
  readonly #changed = new Set<Path>()
  /** Files that are new and have not been reported. One that is gone by then was an editor's temporary file. */
  readonly #unreported = new Set<Path>()
  readonly #startedAt = Date.now() - CLOCK_TICK
  readonly #onChange: (paths: Path[]) => void
  #timer: NodeJS.Timeout | undefined
  #isClosed = false

  constructor(onChange: (paths: Path[]) => void, { vite, outputs = [] }: WatchOptions) {
    const { usePolling, interval } = (vite as UserConfig | undefined)?.server?.watch ?? {}
    const ignored = (path: string): boolean =>
      NEVER_WATCHED.test(basename(path)) || outputs.includes(toPath(path))
    this.#onChange = onChange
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
    clearTimeout(this.#timer)
    await (await this.#chokidar).close()
  }

  /** chokidar reports each file that it finds as added. One counts if it is new, since it may have been edited after we read it. */
  #note(event: string, path: Path, stats: Stats | undefined): void {
    if (this.#isClosed || (event.startsWith('add') && (stats as Stats).ctimeMs < this.#startedAt)) return
    if (event === 'add') this.#unreported.add(path)
    this.#changed.add(path)
    clearTimeout(this.#timer)
    this.#timer = setTimeout(
      () => {
        const paths = [...this.#changed].filter(
          (each) => !this.#unreported.has(each) || (exists(each) && this.#unreported.delete(each)),
        )
        this.#changed.clear()
        if (paths.length > 0) this.#onChange(paths)
      },
      this.#unreported.has(path) ? QUIET_FOR_NEW : QUIET,
    )
  }
}
