import { gzipSync } from 'node:zlib'
import type { Assets } from '../../compile/compiled.js'
import { type Diagnostic, type Finding, fold, type Remarks } from '../../node/diagnostics.js'
import type { Usage } from '../../project/usage.js'

export interface BuildResult extends Remarks {
  /** Pages that are up to date in the output, skipped ones included. */
  pages: number
  /** Pages that `incremental` left as they were. */
  skipped: number
  /** Other files that are up to date in the output. */
  copied: number
  instances: number
  islands: number
  /** The size of the whole bundle, in bytes. */
  javascript: { bytes: number; gzipped: number }
  /** Threads that were used besides the main one. */
  workers: number
  milliseconds: number
  /** The files that these name have kept their last good output. */
  failures: Diagnostic[]
}

/** What rendering one page has found. */
export interface Said {
  failures: Finding[]
  warnings: Finding[]
}

export const emptyResult = (failures: Finding[]): BuildResult => ({
  pages: 0,
  skipped: 0,
  copied: 0,
  instances: 0,
  islands: 0,
  javascript: { bytes: 0, gzipped: 0 },
  workers: 0,
  milliseconds: 0,
  failures: fold(failures),
  warnings: [],
  hints: [],
})

type Counts = Pick<BuildResult, 'pages' | 'copied' | 'skipped' | 'instances' | 'islands'> & Said

/** Counts a file that is up to date. Only a page has a `usage`. */
export function countFile(counts: Counts, usage: Usage | undefined, isSkipped: boolean): void {
  counts[usage ? 'pages' : 'copied']++
  if (!usage) return
  if (isSkipped) counts.skipped++
  counts.instances += usage.instances
  counts.islands += usage.islands
  for (const warning of usage.warnings) counts.warnings.push(warning)
}

export function sizeOfScripts(assets: Assets = new Map()): BuildResult['javascript'] {
  const size = { bytes: 0, gzipped: 0 }
  for (const [name, bytes] of assets) {
    if (!name.endsWith('.js')) continue
    size.bytes += bytes.length
    size.gzipped += gzipSync(bytes).length
  }
  return size
}
