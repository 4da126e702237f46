import { randomUUID } from 'node:crypto'
import { copyFileSync, mkdirSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'

/** Changes when a file is written. Empty if there is none. */
export function stampOf(path: string): string {
  try {
    const { size, mtimeMs } = statSync(path)
    return `${size}:${mtimeMs}`
  } catch {
    return ''
  }
}

/** Writes each file elsewhere first and then moves it into place, so a killed build leaves none half-written. */
export class OutputFolder {
  readonly #root: string
  readonly #prefix: string
  readonly #folders = new Set<string>()
  #count = 0

  constructor(root: string, scratch: string) {
    this.#root = root
    this.#prefix = join(scratch, randomUUID())
  }

  /** Writes a file outside the output, and returns its path. */
  stash(bytes: Uint8Array): string {
    const path = `${this.#prefix}-${this.#count++}`
    writeFileSync(path, bytes)
    return path
  }

  /** Returns the stamp of the new file. */
  write(name: string, bytes: Uint8Array): string {
    return this.#place(name, this.stash(bytes))
  }

  copy(name: string, source: string): string {
    const path = `${this.#prefix}-${this.#count++}`
    copyFileSync(source, path)
    return this.#place(name, path)
  }

  #place(name: string, stashed: string): string {
    const target = join(this.#root, name)
    if (!this.#folders.has(dirname(target))) mkdirSync(dirname(target), { recursive: true })
    this.#folders.add(dirname(target))
    try {
      renameSync(stashed, target)
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EXDEV') throw error
      // The output is on another file system, so the move has to start from beside its target.
      const beside = join(dirname(target), `.${randomUUID()}.tmp`)
      try {
        copyFileSync(stashed, beside)
        renameSync(beside, target)
      } finally {
        rmSync(beside, { force: true })
      }
    }
    return stampOf(target)
  }
}
