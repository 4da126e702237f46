import { type FSWatcher, readdirSync, readFileSync, type Stats, statSync, watch } from 'node:fs'
import { isAbsolute } from 'node:path'
import type { UserConfig } from 'vite'
import { attempt } from '../engine/maybe.js'
import { hash } from './hash.js'
import { dirname, isFolder, join, type Path, upwards } from './paths.js'

/** Saving a file fires several events, which are reported together after this pause. */
const QUIET_MILLISECONDS = 15
/** The pause is cut short if each file is there and has content, as after a plain save. */
const SHORT_MILLISECONDS = 2
const POLL_MILLISECONDS = 100
const LARGEST_HASHED = 2 ** 20

/** The nearest existing folder above a path. Watching it shows when the path is created again. */
export const holderOf = (path: Path): Path => upwards(dirname(path)).find(isFolder) ?? path

const statsOf = (path: Path) =>
  attempt(
    () => statSync(path, { throwIfNoEntry: false }),
    () => undefined,
  ) as Stats | undefined
const namesIn = (folder: Path) =>
  attempt(
    () => readdirSync(folder),
    () => [],
  ) as string[]

/** A folder's stamp changes only if it is made anew. That of a missing file is empty. */
const stampOf = (stats: Stats | undefined): string =>
  stats ? `${stats.ino}:${stats.isDirectory() ? stats.birthtimeMs : `${stats.size}:${stats.mtimeMs}`} ` : ''

/** The milliseconds between polls, if Vite's settings or chokidar's variable ask for polling. */
function pollingOf(vite: UserConfig | undefined): number | undefined {
  const { usePolling = /^(?:1|true)$/i.test(process.env.CHOKIDAR_USEPOLLING ?? ''), interval } =
    vite?.server?.watch ?? {}
  return usePolling ? (interval ?? POLL_MILLISECONDS) : undefined
}

/**
 * Watches folders, not files, so that it sees an editor that saves by replacing the file. An event only says where to
 * look: Windows sends one when a file is read, and macOS for what happened before the watch began.
 */
export class FolderWatcher {
  readonly #onChange: (paths: Path[]) => void
  readonly #watchers = new Map<Path, { stamp: string; watcher: FSWatcher | undefined }>()
  /** What was last reported of each entry of the folders. */
  readonly #stamps = new Map<Path, string>()
  readonly #noted = new Set<Path>()
  readonly #poll: NodeJS.Timeout | undefined
  #timer: NodeJS.Timeout | undefined

  /** `vite` is the user's configuration for Vite. */
  constructor(onChange: (paths: Path[]) => void, vite?: object) {
    const interval = pollingOf(vite)
    this.#onChange = onChange
    this.#poll = interval ? setInterval(() => this.#scan([...this.#watchers.keys()]), interval) : undefined
  }

  /** Watches these folders, and no others. */
  set(folders: Iterable<Path>): void {
    const wanted = new Set(folders)
    for (const [folder, { stamp, watcher }] of this.#watchers) {
      // A folder that was removed and created again needs a new watcher.
      if (wanted.has(folder) && stamp === stampOf(statsOf(folder))) continue
      watcher?.close()
      this.#watchers.delete(folder)
    }
    for (const folder of wanted) if (!this.#watchers.has(folder)) this.#add(folder)
  }

  close(): void {
    clearTimeout(this.#timer)
    clearInterval(this.#poll)
    this.set([])
  }

  #add(folder: Path): void {
    try {
      const stamp = stampOf(statSync(folder))
      this.#watchers.set(folder, { stamp, watcher: this.#poll ? undefined : this.#listen(folder) })
      for (const path of ['', ...readdirSync(folder)].map((name) => join(folder, name)))
        if (!(this.#stamps.has(path) || this.#noted.has(path))) this.#stamps.set(path, stampOf(statsOf(path)))
    } catch (error) {
      if (!/^E(?:NOENT|NOTDIR|ACCES|PERM)$/.test((error as NodeJS.ErrnoException).code ?? '')) throw error
    }
  }

  #listen(folder: Path): FSWatcher {
    const watcher = watch(folder, (_, name) => {
      // Windows names a watched folder that has gone by its whole path, again and again. It gives no name when events were lost.
      if (name && isAbsolute(name)) watcher.close()
      if (name && !isAbsolute(name)) this.#note(join(folder, name))
      else this.#scan([folder])
    })
    return watcher.on('error', () => this.#scan([folder]))
  }

  #scan(folders: Path[]): void {
    const among = new Set(folders)
    const known = [...this.#stamps.keys()].filter((path) => among.has(dirname(path)))
    const found = folders.flatMap((folder) => ['', ...namesIn(folder)].map((name) => join(folder, name)))
    for (const path of new Set([...known, ...found]))
      if (stampOf(statsOf(path)) !== (this.#stamps.get(path) ?? '').replace(/(?<= ).+/, '')) this.#note(path)
  }

  #note(path: Path): void {
    const isPlainSave = (each: Path): boolean => {
      const stats = this.#stamps.has(each) ? statsOf(each) : undefined
      return Boolean(stats?.isFile() && stats.size > 0)
    }
    // A poll notes a file again until it is reported, which must not put the report off.
    if (this.#poll && this.#noted.has(path)) return
    this.#noted.add(path)
    clearTimeout(this.#timer)
    this.#timer = setTimeout(() => {
      if ([...this.#noted].every(isPlainSave)) this.#report()
      else this.#timer = setTimeout(() => this.#report(), QUIET_MILLISECONDS - SHORT_MILLISECONDS)
    }, SHORT_MILLISECONDS)
  }

  /** Two saves may fall into one tick of the file system's clock, so a file that has changed is known by its bytes too. */
  #hasChanged(path: Path): boolean {
    const stats = statsOf(path)
    const isSmall = stats?.isFile() && stats.size < LARGEST_HASHED
    const stamp = stampOf(stats)
    const whole =
      stamp +
      (isSmall
        ? attempt(
            () => hash(readFileSync(path)),
            () => '',
          )
        : '')
    const old = this.#stamps.get(path) ?? ''
    if (stats) this.#stamps.set(path, whole)
    else this.#stamps.delete(path)
    return old !== stamp && old !== whole
  }

  #report(): void {
    const paths = [...this.#noted].filter((path) => this.#hasChanged(path))
    this.#noted.clear()
    if (paths.length > 0) this.#onChange(paths)
  }
}
