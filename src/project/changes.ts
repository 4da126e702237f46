import { exists, type Path } from '../shared/node/paths.js'

/** Saving a file fires several events, which are reported together after this many milliseconds. */
const QUIET = 2
/** A new file gets this long to turn out to be a temporary one. */
const QUIET_FOR_NEW = 15

/** Turns a watcher's events into lists of changed paths, without an editor's temporary files. */
export class Changes {
  readonly #changed = new Set<Path>()
  /** Files that are new and have not been reported. One that is gone by then was a temporary file. */
  readonly #unreported = new Set<Path>()
  readonly #onChange: (paths: Path[]) => void
  #timer: NodeJS.Timeout | undefined

  constructor(onChange: (paths: Path[]) => void) {
    this.#onChange = onChange
  }

  /** `event` is one of chokidar's. */
  note(event: string, path: Path): void {
    if (event === 'add') this.#unreported.add(path)
    this.#changed.add(path)
    clearTimeout(this.#timer)
    this.#timer = setTimeout(() => this.#report(), this.#unreported.has(path) ? QUIET_FOR_NEW : QUIET)
  }

  cancel(): void {
    clearTimeout(this.#timer)
  }

  #report(): void {
    const paths = [...this.#changed].filter(
      (path) => !this.#unreported.has(path) || (exists(path) && this.#unreported.delete(path)),
    )
    this.#changed.clear()
    if (paths.length > 0) this.#onChange(paths)
  }
}
