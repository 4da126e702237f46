import { type Diagnostic, type Finding, fold, type Remarks } from '../../node/diagnostics.js'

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
