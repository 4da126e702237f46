import {
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmdirSync,
  rmSync,
  writeFileSync,
} from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { stampOf } from './output.js'
import type { Usage } from './page.js'
import type { Settings } from './settings.js'
import { isWithin, realPath } from './walk.js'

/** What is known of one file that a build wrote. */
export interface Written {
  /** The file's stamp. If it differs now, the file is someone else's. */
  stamp: string
  /** Changes when anything that the file was made from changes. An asset has none. */
  source?: string
  usage?: Usage
  /** The loader that a page links to. */
  loader?: string
}

const FORMAT = 1

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0)
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM'
  }
}

/** The record of what builds have written to an output folder. It is a cache: without it, nothing is skipped or removed. */
export class BuildState {
  readonly files: Map<string, Written>
  /** For files that are being written. */
  readonly scratch: string
  readonly #out: string
  readonly #path: string

  constructor({ state, out }: Settings) {
    this.#out = out
    this.#path = join(state, 'written.json')
    this.files = this.#read()
    try {
      mkdirSync(state, { recursive: true })
      writeFileSync(join(state, '../.gitignore'), '*\n')
      for (const name of readdirSync(state)) {
        const pid = /^scratch-(\d+)-/.exec(name)?.[1]
        if (pid && !isRunning(Number(pid))) rmSync(join(state, name), { recursive: true, force: true })
      }
      this.scratch = mkdtempSync(join(state, `scratch-${process.pid}-`))
    } catch {
      this.scratch = mkdtempSync(join(tmpdir(), 'competent-'))
    }
  }

  /** The record of a file that is still as it was written. */
  intact(name: string): Written | undefined {
    const written = this.files.get(name)
    return written?.stamp === stampOf(join(this.#out, name)) ? written : undefined
  }

  /** Deletes a file if it is still ours, and the folders that this leaves empty. */
  remove(name: string): void {
    const path = join(this.#out, name)
    const ours = this.intact(name) && isWithin(this.#out, realPath(dirname(path)))
    this.files.delete(name)
    if (!ours) return
    rmSync(path)
    for (
      let folder = dirname(path);
      folder !== this.#out && readdirSync(folder).length === 0;
      folder = dirname(folder)
    ) {
      rmdirSync(folder)
    }
  }

  /** Saves the record if it can, and clears the scratch folder. */
  close(): void {
    try {
      const next = join(this.scratch, 'written.json')
      writeFileSync(next, JSON.stringify({ format: FORMAT, files: [...this.files] }))
      renameSync(next, this.#path)
    } catch {
      // The next build does without.
    }
    rmSync(this.scratch, { recursive: true, force: true })
  }

  #read(): Map<string, Written> {
    try {
      const { format, files } = JSON.parse(readFileSync(this.#path, 'utf8'))
      return new Map(format === FORMAT ? files : [])
    } catch {
      return new Map()
    }
  }
}
