import { lstatSync } from 'node:fs'
import { dirname, exists, isFolder, isWithin, type Path } from '../../../node/paths.js'
import { FolderWatcher, holderOf } from '../../../node/watch.js'
import { isModule } from '../imported-files.js'
import type { Said } from '../result.js'
import type { FolderSettings } from '../settings.js'
import { listSources } from '../sources.js'

/** The files in the folder of pages, as they come and go. */
export class LivePages {
  /** Real paths, by name. */
  files = new Map<string, Path>()
  /** Those of them that could be imported. */
  modules = new Map<string, Path>()
  /** For each page that is converted, the name of its source. */
  converted: Map<string, string> | undefined
  /** What a build would say of the folder itself. */
  said: Said = { failures: [], warnings: [] }
  readonly #settings: FolderSettings
  readonly #watcher: FolderWatcher
  readonly #onChange: (paths: Path[], isNew: boolean) => void
  #paths = new Set<Path>()
  #folders = new Set<Path>()

  constructor(settings: FolderSettings, onChange: (paths: Path[], isNew: boolean) => void) {
    this.#watcher = new FolderWatcher((paths) => this.#changed(paths), settings.vite)
    this.#settings = settings
    this.#onChange = onChange
    this.#list()
  }

  close(): void {
    this.#watcher.close()
  }

  #list(): void {
    const { input } = this.#settings
    const tree = isFolder(input) ? listSources(this.#settings) : undefined
    this.files = tree?.files ?? new Map()
    this.modules = new Map([...this.files].filter(([name]) => isModule(name)))
    this.converted = tree?.converted
    this.said = { failures: tree?.failures ?? [], warnings: tree?.warnings ?? [] }
    // A linked page's target may lie anywhere.
    this.#paths = new Set([...this.files.values(), ...(tree?.links ?? [])])
    this.#folders = new Set(tree?.folders)
    this.#watcher.set(new Set([holderOf(input), ...this.#folders, ...[...this.#paths].map(dirname)]))
  }

  #changed(all: Path[]): void {
    const { input, out } = this.#settings
    const paths = all.filter(
      (path) =>
        !isWithin(out, path) &&
        (this.#paths.has(path) || this.#folders.has(dirname(path)) || isWithin(path, input)),
    )
    const before = this.#paths
    // An edit to a known file needs no new listing of the site. A link may have been given another target.
    if (!paths.every((path) => before.has(path) && exists(path) && lstatSync(path).isFile())) this.#list()
    const isWhole = paths.some((path) => isWithin(path, input) || this.#folders.has(path))
    const touched = isWhole
      ? [...new Set([...before, ...this.#paths])].filter((file) => paths.some((path) => isWithin(path, file)))
      : paths.filter((path) => before.has(path) || this.#paths.has(path))
    const removed = before === this.#paths ? [] : [...before].filter((path) => !this.#paths.has(path))
    if (touched.length + removed.length > 0) this.#onChange([...touched, ...removed], before !== this.#paths)
  }
}
