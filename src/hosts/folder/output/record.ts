import { closeSync, openSync, readdirSync, readFileSync, renameSync, writeFileSync, writeSync } from 'node:fs'
import { basename } from 'node:path'
import { hash } from '../../../node/hash.js'
import { dirname, join, type Path, relative, toPath } from '../../../node/paths.js'
import { stampOf } from '../../../node/stamp.js'
import type { Usage } from '../../../project/usage.js'

/** The real paths of a build's folders. */
export interface Folders {
  input: Path
  out: Path
  /** Whether those two are one. */
  inPlace: boolean
  /** The folder for the build records and the files being written. It is never inside the output. */
  cache: Path
}

/** What is known of one file that a build wrote. */
export interface Recorded {
  stamp: string
  /** Set for output among the sources, which is still ours after a copy or a checkout has changed its stamp. */
  hash?: string
  /** Changes when anything that the file was made from changes. An asset has none. */
  source?: string
  usage?: Usage
  /** What the page depends on, each with its stamp from before it was read. */
  reads?: [path: Path, stamp: string][]
  /** Changes when the tags that a page got at the end of a build would. */
  links?: string
  /** An asset that was there before, and that another project's pages may need. */
  shared?: true
}

/** The written files, by the folder of pages that they came from, and then by name. */
type Sites = Map<string, Map<string, Recorded>>

const FORMAT = 2
const RECORD = 'written.json'
const JOURNAL = 'journal'

/** Returns `undefined` if `work` throws: the record is a cache, and may be missing or damaged. */
function tried<Value>(work: () => Value): Value | undefined {
  try {
    return work()
  } catch {
    return undefined
  }
}

const readJson = (path: string) => JSON.parse(readFileSync(path, 'utf8'))
const namesIn = (folder: string): string[] => tried(() => readdirSync(folder)) ?? []

/**
 * The folder for the record of an output folder. Its name encodes the output's path, or is a hash if that is too long.
 */
export function recordFolder({ cache, out }: Folders): Path {
  const name = encodeURIComponent(relative(dirname(cache), out))
  return join(cache, name.length < 200 ? name : hash(name))
}

/** The saved record, and what builds that were killed or are still running have noted since. */
function readSites(folder: Path, out: Path, ownScratch?: string): Sites {
  const sites: Sites = new Map()
  tried(() => {
    const saved = readJson(join(folder, RECORD))
    if (saved.format === FORMAT) for (const [site, files] of saved.sites) sites.set(site, new Map(files))
  })
  for (const scratch of namesIn(folder).filter((name) => name !== ownScratch)) {
    for (const line of tried(() => readFileSync(join(folder, scratch, JOURNAL), 'utf8').split('\n')) ?? []) {
      tried(() => {
        const [site, name, written] = JSON.parse(line)
        // A file is noted before it is moved into place, which may not have happened.
        if (written.stamp === stampOf(join(out, name)))
          sites.set(site, (sites.get(site) ?? new Map()).set(name, written))
      })
    }
  }
  return sites
}

/** The folders in `within` that still hold output of the project's builds, each with the names of that output. */
export function outputFolders(cache: Path, within: Path): Map<Path, Set<string>> {
  const found = new Map<Path, Set<string>>()
  for (const name of namesIn(cache)) {
    const out = tried(() => toPath(dirname(cache), decodeURIComponent(name)))
    if (!out?.startsWith(within) || out === within) continue
    const sites = readSites(join(cache, name), out)
    // Pages that were rendered in place count as sources, and not as output.
    sites.delete(relative(dirname(cache), out))
    const files = [...sites.values()].flatMap((site) => [...site])
    if (files.some(([file, written]) => isIntact(join(out, file), written)))
      found.set(out, new Set(files.map(([file]) => file)))
  }
  return found
}

const isIntact = (path: string, written: Recorded): boolean =>
  written.stamp === stampOf(path) ||
  (written.hash !== undefined && written.hash === tried(() => hash(readFileSync(path))))

/** What builds have written to one output folder. Without it, nothing is skipped or removed. */
export class BuildRecord {
  readonly #folder: Path
  readonly #out: Path
  readonly #scratch: Path
  readonly #site: string
  readonly #files: Map<string, Recorded>
  /** What builds of other folders of pages have written there. */
  readonly #others: Sites
  readonly #changed = new Set<string>()
  #journal: number | undefined

  constructor(settings: Folders, scratch: Path) {
    const { cache, input, out } = settings
    this.#folder = recordFolder(settings)
    this.#out = out
    this.#scratch = scratch
    this.#site = relative(dirname(cache), input)
    this.#others = readSites(this.#folder, out)
    this.#files = this.#others.get(this.#site) ?? new Map()
    this.#others.delete(this.#site)
  }

  /** The files that came from this folder of pages. */
  names(): string[] {
    return [...this.#files.keys()]
  }

  get(name: string): Recorded | undefined {
    return this.#files.get(name)
  }

  /** The record of a file that is still as it was written. */
  intact(name: string): Recorded | undefined {
    const written = this.#files.get(name)
    return written && isIntact(join(this.#out, name), written) ? written : undefined
  }

  /**
   * Another folder of pages whose build wrote a file of this name. With `intact`, the file has to be unchanged since.
   */
  otherSite(name: string, intact = false): string | undefined {
    for (const [site, files] of this.#others) {
      const written = files.get(name)
      if (written && (!intact || isIntact(join(this.#out, name), written))) return site
    }
  }

  set(name: string, written: Recorded | undefined): void {
    if (written) this.#files.set(name, written)
    else this.#files.delete(name)
    this.#changed.add(name)
  }

  /** Notes a file that is about to be moved into place, so that the next build knows it if this one is killed. */
  announce(name: string, written: Recorded): void {
    this.#journal ??= openSync(join(this.#scratch, JOURNAL), 'a')
    writeSync(this.#journal, `${JSON.stringify([this.#site, name, written])}\n`)
  }

  /** Lays this build's changes over the record as it is now, since other builds may run beside it. */
  save(): void {
    if (this.#journal !== undefined) closeSync(this.#journal)
    tried(() => {
      const sites = readSites(this.#folder, this.#out, basename(this.#scratch))
      const files = sites.get(this.#site) ?? new Map()
      for (const name of this.#changed) {
        if (this.#files.has(name)) files.set(name, this.#files.get(name))
        else files.delete(name)
      }
      const list = [...sites.set(this.#site, files)].map(([site, each]) => [site, [...each]])
      writeFileSync(join(this.#scratch, RECORD), JSON.stringify({ format: FORMAT, sites: list }))
      renameSync(join(this.#scratch, RECORD), join(this.#folder, RECORD))
    })
  }
}
