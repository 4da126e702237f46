import { mkdirSync, readdirSync, readFileSync, rmdirSync, rmSync } from 'node:fs'
import type { Compiled } from '../../compile/compiled.js'
import { diagnose, type RawDiagnostic, shortPath } from '../../compile/diagnostics.js'
import { cannotWrite, moveFile } from '../../project/write.js'
import { attempt, ignore } from '../../shared/maybe.js'
import { dirname, exists, isWithin, join, type Path } from '../../shared/node/paths.js'
import type { FolderSettings } from '../settings.js'
import type { Sources } from '../sources.js'
import { Guard } from './guard.js'
import {
  type BuildRecord,
  isUnchanged,
  isWrittenBy,
  type Recorded,
  readRecords,
  saveRecord,
} from './record.js'
import type { Staged } from './scratch.js'

/** Makes every change to the output folder, as far as the guard allows, and notes it in the record. */
export class OutputFolder {
  readonly guard: Guard
  readonly #settings: FolderSettings
  readonly #record: BuildRecord
  /** The records of other builds into this folder. */
  readonly #others: BuildRecord[]

  constructor(settings: FolderSettings, sources: Sources, compiled: Compiled) {
    const { cache, input, out } = settings
    const shard = settings.shard?.index
    const all = readRecords(cache).filter((record) => record.out === out)
    const own = all.find((record) => record.input === input && record.shard === shard)
    this.#settings = settings
    this.#record = own ?? { input, out, shard, files: new Map() }
    this.#others = all.filter((record) => record !== own)
    this.guard = new Guard(settings, sources, compiled, (name) => all.some((each) => isWrittenBy(each, name)))
  }

  /** The record of a file that is still as it was written. */
  unchanged(name: string): Recorded | undefined {
    return isUnchanged(this.#record, name) ? this.#record.files.get(name) : undefined
  }

  /** Whether a build of another folder of pages has written a file of this name. */
  isOfOtherSite(name: string): boolean {
    return this.#others.some((other) => other.input !== this.#record.input && isUnchanged(other, name))
  }

  /** Moves files into place, and returns the failures by name. The record is saved first, so that it outlives a killed build. */
  write(files: Map<string, Staged>): Map<string, RawDiagnostic[]> {
    const { out, inPlace } = this.#settings
    const changed = [...files].filter((file) => !this.#hasAsset(...file))
    for (const [name, { recorded }] of changed) {
      // An asset that no record has may be another project's too, and so is never removed.
      const isShared = recorded.source === undefined && exists(join(out, name)) && !this.#isRecorded(name)
      const replaces = inPlace ? undefined : this.#record.files.get(name)?.stamp
      if (!isShared) this.#record.files.set(name, { ...recorded, replaces })
    }
    this.#save()
    mkdirSync(out, { recursive: true })

    const failures = new Map<string, RawDiagnostic[]>()
    const made = new Set<Path>()
    for (const [name, { path }] of changed) {
      const target = join(out, name)
      try {
        if (!made.has(dirname(target))) mkdirSync(dirname(target), { recursive: true })
        made.add(dirname(target))
        moveFile(path, target)
      } catch (error) {
        failures.set(name, diagnose(shortPath(target), cannotWrite(target, error)))
      }
    }
    return failures
  }

  /** Deletes the recorded files that `isOld` chooses, if they are ours alone, and the folders that this leaves empty. */
  remove(isOld: (name: string, recorded: Recorded) => boolean): void {
    const { out, inPlace } = this.#settings
    const old = [...this.#record.files].filter((file) => isOld(...file))
    for (const [name, { source }] of old) {
      const path = this.guard.pathOf(name)
      const isOurs = isWrittenBy(this.#record, name) && !this.#others.some(({ files }) => files.has(name))
      // A page that was rendered in place is the only copy.
      if (isOurs && this.guard.mayWrite(name) && !(inPlace && source)) {
        rmSync(path)
        for (let folder = dirname(path); isWithin(out, dirname(folder)); folder = dirname(folder))
          if (readdirSync(folder).length === 0) rmdirSync(folder)
      }
      this.#record.files.delete(name)
    }
    if (old.length > 0) this.#save()
  }

  #isRecorded(name: string): boolean {
    return [this.#record, ...this.#others].some(({ files }) => files.has(name))
  }

  /** The hash in a script's name leaves out its source map, so the bytes are compared. */
  #hasAsset(name: string, { path, recorded }: Staged): boolean {
    if (recorded.source !== undefined || !this.unchanged(name)) return false
    return readFileSync(path).equals(readFileSync(join(this.#settings.out, name)))
  }

  /** A project that is read-only builds without a record. */
  #save(): void {
    attempt(() => saveRecord(this.#settings.cache, this.#record), ignore)
  }
}
