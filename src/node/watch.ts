import { type FSWatcher, readdirSync, readFileSync, type Stats, statSync, watch } from 'node:fs'
import { basename, isAbsolute } from 'node:path'
import type { UserConfig } from 'vite'
import { attempt, ignore } from '../engine/maybe.js'
import { hash } from './hash.js'
import { dirname, isFolder, join, type Path, upwards } from './paths.js'

/** Saving a file fires several events, which are reported together after this pause. */
const QUIET_MILLISECONDS = 15
/** The pause is cut short if each file is there and has content, as after a plain save. */
const SHORT_MILLISECONDS = 2
const POLL_MILLISECONDS = 100
const LARGEST_HASHED = 2 ** 20
/** Opening a file costs about as much as hashing this many bytes. */
const PER_FILE = 4096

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
  stats ? `${stats.ino}:${stats.isDirectory() ? stats.birthtimeMs : `${stats.size}:${stats.mtimeMs}`}` : ''

/** What is known of an entry of a watched folder. */
interface Seen {
  stamp: string
  /** `cp -p` changes only this. So does `chmod`, which is told from it by the hash. */
  ctime?: number | undefined
  hash?: string | undefined
}

function look(path: Path, largestHashed: number): Seen & { bytesRead: number } {
  const stats = statsOf(path)
  const ctime = stats?.isFile() ? stats.ctimeMs : undefined
  const bytes =
    stats?.isFile() && stats.size < largestHashed
      ? (attempt<unknown>(() => readFileSync(path), ignore) as Buffer | undefined)
      : undefined
  return { stamp: stampOf(stats), ctime, hash: bytes && hash(bytes), bytesRead: bytes?.length ?? 0 }
}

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
  readonly #seen = new Map<Path, Seen>()
  /** How many more bytes are hashed when a folder is first watched. It bounds the start on a large site. */
  #budget = LARGEST_HASHED
  readonly #noted = new Set<Path>()
  readonly #poll: NodeJS.Timeout | undefined
  #isClosed = false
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
    this.add(wanted)
  }

  /** Watches these folders too. */
  readonly add = (folders: Iterable<Path>): void => {
    for (const folder of this.#isClosed ? [] : folders) if (!this.#watchers.has(folder)) this.#add(folder)
  }

  close(): void {
    this.#isClosed = true
    clearTimeout(this.#timer)
    clearInterval(this.#poll)
    this.set([])
  }

  #add(folder: Path): void {
    try {
      const stamp = stampOf(statSync(folder))
      this.#watchers.set(folder, { stamp, watcher: this.#poll ? undefined : this.#listen(folder) })
      for (const path of ['', ...readdirSync(folder)].map((name) => join(folder, name))) {
        if (this.#seen.has(path) || this.#noted.has(path)) continue
        const seen = look(path, this.#budget / 8)
        this.#budget -= seen.bytesRead + PER_FILE
        this.#seen.set(path, seen)
      }
    } catch (error) {
      if (!/^E(?:NOENT|NOTDIR|ACCES|PERM)$/.test((error as NodeJS.ErrnoException).code ?? '')) throw error
    }
  }

  #listen(folder: Path): FSWatcher {
    const watcher = watch(folder, (event, name) => {
      // Linux names a watched folder that has gone by its own name. A new one may get its inode, and have no birth time.
      if (event === 'rename' && name === basename(folder)) this.#forget(folder)
      // Windows names a watched folder that has gone by its whole path, again and again. It gives no name when events were lost.
      if (name && isAbsolute(name)) watcher.close()
      if (name && !isAbsolute(name)) this.#note(join(folder, name))
      else this.#scan([folder])
    })
    return watcher.on('error', () => this.#scan([folder]))
  }

  /** Has a folder reported as new, and watched anew by the next `set`. */
  #forget(folder: Path): void {
    const watched = this.#watchers.get(folder)
    if (watched) watched.stamp = 'gone'
    this.#seen.set(folder, { stamp: 'gone' })
    this.#note(folder)
  }

  #scan(folders: Path[]): void {
    const among = new Set(folders)
    const known = [...this.#seen.keys()].filter((path) => among.has(dirname(path)))
    const found = folders.flatMap((folder) => ['', ...namesIn(folder)].map((name) => join(folder, name)))
    for (const path of new Set([...known, ...found])) {
      const [now, old] = [look(path, 0), this.#seen.get(path)]
      if (now.stamp !== (old?.stamp ?? '') || now.ctime !== old?.ctime) this.#note(path)
    }
  }

  #note(path: Path): void {
    const isPlainSave = (each: Path): boolean => {
      const stats = this.#seen.has(each) ? statsOf(each) : undefined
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
    const [now, old] = [look(path, LARGEST_HASHED), this.#seen.get(path)]
    if (now.stamp) this.#seen.set(path, now)
    else this.#seen.delete(path)
    return now.stamp !== (old?.stamp ?? '') || (old?.hash ? now.hash !== old.hash : now.ctime !== old?.ctime)
  }

  #report(): void {
    const paths = [...this.#noted].filter((path) => this.#hasChanged(path))
    this.#noted.clear()
    if (paths.length > 0) this.#onChange(paths)
  }
}
