/** The list of files that a build has written, one for each pair of pages and output. Without it, nothing is skipped or removed. */
import { readdirSync, readFileSync } from 'node:fs'
import type { PageManifest } from '../../project/page-manifest.js'
import { writeWhole } from '../../project/write.js'
import { attempt } from '../../shared/maybe.js'
import { hash } from '../../shared/node/hash.js'
import { isFolder, join, type Path, relative, toPath } from '../../shared/node/paths.js'
import { stampOf } from '../../shared/node/stamp.js'

/** What is known of one file that a build wrote. */
export interface Recorded {
  stamp: string
  /**
   * The stamp of the earlier output at this path. If the build is killed before it is replaced, that file still counts
   * as ours.
   */
  replaces?: string | undefined
  /** Set for output among the sources, which is still ours after a copy or a checkout has changed its stamp. */
  hash?: string
  /** Changes when anything that the file was made from changes. An asset has none. */
  source?: string
  manifest?: PageManifest
  /** What the page depends on, each with its stamp from before it was read. */
  reads?: [path: Path, stamp: string][]
  /** Changes when the tags that a page got at the end of a build would. */
  links?: string
}

export interface BuildRecord {
  input: Path
  out: Path
  /** Each shard has a record of its own, so that they can run side by side. */
  shard?: number | undefined
  files: Map<string, Recorded>
}

const FOLDER = 'builds'

/** The records in a project's cache. A damaged one is passed over. */
export function readRecords(cache: Path): BuildRecord[] {
  const read = (name: string): BuildRecord[] => {
    const { input, out, shard, files } = JSON.parse(readFileSync(join(cache, FOLDER, name), 'utf8'))
    return [{ input: toPath(cache, input), out: toPath(cache, out), shard, files: new Map(files) }]
  }
  const names = isFolder(join(cache, FOLDER)) ? readdirSync(join(cache, FOLDER)) : []
  return names.flatMap(
    (name) =>
      attempt(
        () => read(name),
        () => [],
      ) as BuildRecord[],
  )
}

/** Paths are stored relative to the cache, so that a project can be moved. */
export function saveRecord(cache: Path, { input, out, shard, files }: BuildRecord): void {
  const pair = { input: relative(cache, input), out: relative(cache, out), shard }
  const path = join(cache, FOLDER, `${hash(JSON.stringify(pair)).slice(0, 16)}.json`)
  writeWhole(path, JSON.stringify({ ...pair, files: [...files] }))
}

/** Whether a file is still as that build wrote it. */
export function isUnchanged({ out, files }: BuildRecord, name: string): boolean {
  const recorded = files.get(name)
  const stamp = recorded && stampOf(join(out, name))
  if (!stamp) return false
  return (
    stamp === recorded.stamp || (!!recorded.hash && recorded.hash === hash(readFileSync(join(out, name))))
  )
}

export const isWrittenBy = (record: BuildRecord, name: string): boolean =>
  isUnchanged(record, name) || record.files.get(name)?.replaces === stampOf(join(record.out, name))

/** The records whose output is still there. Pages that were rendered in place count as sources, and not as output. */
export const recordsWithOutput = (cache: Path): BuildRecord[] =>
  readRecords(cache).filter(
    (record) =>
      record.input !== record.out && [...record.files.keys()].some((name) => isUnchanged(record, name)),
  )
