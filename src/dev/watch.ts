import { type FSWatcher, readdirSync, statSync, watch } from 'node:fs'
import { exists, join, type Path } from '../compile/paths.js'

/** Saving a file fires several events, which are reported together after this pause. */
const QUIET_MILLISECONDS = 15
/** The pause is cut short if each file is there and has content, as after a plain save. */
const SHORT_MILLISECONDS = 2

function hasContent(path: Path): boolean {
  try {
    const stats = statSync(path)
    return stats.isFile() && stats.size > 0
  } catch {
    return false
  }
}

/** Watches folders, not files, so that it sees an editor that saves by replacing the file. */
export class FolderWatcher {
  readonly #onChange: (paths: Path[]) => void
  readonly #watchers = new Map<string, FSWatcher>()
  /**
   * The entries of the folders. A file that comes and goes between two reports is an editor's temporary file, and is
   * ignored.
   */
  readonly #known = new Set<Path>()
  readonly #changed = new Set<Path>()
  #timer: NodeJS.Timeout | undefined

  constructor(onChange: (paths: Path[]) => void) {
    this.#onChange = onChange
  }

  /** Watches these folders, and no others. */
  set(folders: Iterable<Path>): void {
    const wanted = new Set<string>()
    for (const folder of folders) {
      try {
        // A folder that was removed and created again needs a new watcher.
        const { ino, birthtimeMs } = statSync(folder)
        const id = `${ino}:${birthtimeMs}:${folder}`
        wanted.add(id)
        if (this.#watchers.has(id)) continue
        const watcher = watch(folder, (_, name) => this.#note(join(folder, name ?? '')))
        this.#watchers.set(
          id,
          watcher.on('error', () => this.#note(folder)),
        )
        for (const name of ['', ...readdirSync(folder)]) this.#known.add(join(folder, name))
      } catch (error) {
        if (!['ENOENT', 'ENOTDIR', 'EACCES'].includes((error as NodeJS.ErrnoException).code ?? ''))
          throw error
      }
    }
    for (const [id, watcher] of this.#watchers) {
      if (wanted.has(id)) continue
      watcher.close()
      this.#watchers.delete(id)
    }
  }

  close(): void {
    clearTimeout(this.#timer)
    this.set([])
  }

  #note(path: Path): void {
    this.#changed.add(path)
    clearTimeout(this.#timer)
    this.#timer = setTimeout(() => {
      if ([...this.#changed].every((each) => this.#known.has(each) && hasContent(each))) this.#report()
      else this.#timer = setTimeout(() => this.#report(), QUIET_MILLISECONDS - SHORT_MILLISECONDS)
    }, SHORT_MILLISECONDS)
  }

  #report(): void {
    const paths = [...this.#changed].filter((path) =>
      exists(path) ? this.#known.add(path) : this.#known.delete(path),
    )
    this.#changed.clear()
    if (paths.length > 0) this.#onChange(paths)
  }
}
