import { mkdirSync, readdirSync, readFileSync, rmdirSync, rmSync, statSync } from 'node:fs'
import { basename, posix } from 'node:path'
import { shortPath, some, UsageError } from '../../../node/diagnostics.js'
import { dirname, join, type Path, realPath } from '../../../node/paths.js'
import { stampOf } from '../../../node/stamp.js'
import { rename } from '../../../node/write.js'
import type { FolderSettings } from '../settings.js'
import type { Guard } from './guard.js'
import type { BuildRecord, Recorded } from './record.js'
import { stashCopy } from './scratch.js'

/** A finished file in the scratch folder. */
export interface Staged {
  path: string
  written: Recorded
}

/** A name as a file system that ignores case and Unicode form sees it. */
const folded = (name: string): string => name.normalize().toLowerCase()

/** A name and the folders that hold it. */
const withFolders = (name: string): string[] =>
  name === '.' ? [] : [name, ...withFolders(posix.dirname(name))]

function isSame(a: string, b: string): boolean {
  try {
    return statSync(a).size === statSync(b).size && readFileSync(a).equals(readFileSync(b))
  } catch {
    return false
  }
}

/** Makes every change to the output folder, as far as the guard allows, and notes it in the record. */
export class OutputFolder {
  readonly #root: Path
  readonly #dryRun: boolean
  readonly #record: BuildRecord
  readonly #guard: Guard
  readonly #made = new Set<string>()
  /** The files that the guard protects, and that already have the right bytes. */
  readonly #kept = new Set<string>()

  constructor({ out, dryRun }: FolderSettings, record: BuildRecord, guard: Guard) {
    this.#root = out
    this.#dryRun = dryRun
    this.#record = record
    this.#guard = guard
  }

  /** Throws unless each file may be written, or is there already byte for byte. */
  check(files: Map<string, Staged>): void {
    const barred = [...files].filter(([name]) => !this.#guard.mayWrite(name))
    const differing = barred.filter(([name, { path }]) => !isSame(path, join(this.#root, name)))
    if (differing.length > 0) {
      const places = differing.map(([name]) => shortPath(realPath(join(this.#root, name))))
      throw new UsageError(
        `Nothing was written, because ${some(places)} would be overwritten, or added to the sources. Among the pages and components, a build replaces only what a build is known to have written. Choose another output folder, or if this is old output, delete it.`,
      )
    }
    // The user may have their own copy of a static file, but not of a rendered page. Such a match is our output, whose
    // record is lost.
    const isOutput = barred.some(
      ([, { written }]) => written.source === undefined || written.usage?.instances,
    )
    for (const [name, { written }] of barred) {
      this.#kept.add(name)
      const stamp = isOutput && this.#guard.mayOwn(name) ? stampOf(join(this.#root, name)) : undefined
      this.#record.set(name, stamp ? { ...written, stamp } : undefined)
    }
  }

  place(name: string, { path, written }: Staged): void {
    if (this.#kept.has(name)) return
    if (!this.#guard.mayWrite(name)) throw new Error('Its output would replace a source.')
    if (this.#dryRun) return void rmSync(path)
    const target = join(this.#root, name)
    if (!this.#made.has(dirname(target))) mkdirSync(dirname(target), { recursive: true })
    this.#made.add(dirname(target))
    try {
      this.#move(path, target, name, written)
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EXDEV') throw error
      // The output is on another file system, so the file is copied beside its target, and renamed from there.
      const beside = stashCopy(dirname(target), path)
      try {
        this.#record.announce(posix.join(posix.dirname(name), basename(beside)), {
          stamp: stampOf(beside),
        })
        this.#move(beside, target, name, { ...written, stamp: stampOf(beside) })
      } finally {
        for (const each of [beside, path]) rmSync(each, { force: true })
      }
    }
  }

  /**
   * Splits the recorded files that are not among `current`. Those in the way have to go before anything is
   * written: a file where a folder is needed or the reverse, and a name that differs in case alone.
   */
  outdated(current: Set<string>): { inTheWay: string[]; removable: string[] } {
    const outdated = this.#record.names().filter((name) => !current.has(name))
    if (outdated.length === 0) return { inTheWay: [], removable: [] }
    const needed = new Set([...current].flatMap(withFolders))
    const alike = new Set([...needed].map(folded))
    const clashes = (name: string): boolean =>
      withFolders(name).some(
        (part) => alike.has(folded(part)) && (part === name || current.has(part) || !needed.has(part)),
      )
    return { inTheWay: outdated.filter(clashes), removable: outdated.filter((name) => !clashes(name)) }
  }

  /** Deletes a file if it is ours alone, and the folders that this leaves empty. */
  remove(name: string): void {
    if (!this.#dryRun && this.#guard.mayRemove(name)) {
      rmSync(join(this.#root, name))
      for (const folder of withFolders(posix.dirname(name)).map((each) => join(this.#root, each))) {
        if (realPath(folder) !== folder || readdirSync(folder).length > 0) break
        rmdirSync(folder)
      }
    }
    this.#record.set(name, undefined)
  }

  #move(from: string, to: string, name: string, written: Recorded): void {
    this.#record.announce(name, written)
    rename(from, to)
    this.#record.set(name, written)
  }
}
