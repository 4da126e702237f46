import { type FSWatcher, statSync, watch } from 'node:fs'
import { join } from 'node:path'

/** Watches folders, not files, so that it sees an editor that saves by replacing the file. */
export class FolderWatcher {
  readonly #onChange: (path: string) => void
  readonly #watchers = new Map<string, FSWatcher>()

  constructor(onChange: (path: string) => void) {
    this.#onChange = onChange
  }

  /** Watches these folders, and no others. */
  set(folders: Iterable<string>): void {
    const wanted = new Set<string>()
    for (const folder of folders) {
      try {
        // A folder that was removed and made again is another one.
        const { ino, birthtimeMs } = statSync(folder)
        const id = `${ino}:${birthtimeMs}:${folder}`
        wanted.add(id)
        if (this.#watchers.has(id)) continue
        const watcher = watch(folder, (_, name) => this.#onChange(join(folder, name ?? '')))
        this.#watchers.set(
          id,
          watcher.on('error', () => this.#onChange(folder)),
        )
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code !== 'ENOENT') throw error
      }
    }
    for (const [id, watcher] of this.#watchers) {
      if (wanted.has(id)) continue
      watcher.close()
      this.#watchers.delete(id)
    }
  }
}
