import { gzipSync } from 'node:zlib'
import {
  type Diagnostic,
  fold,
  type RawDiagnostic,
  type Remarks,
  splitByLevel,
} from '../../compile/diagnostics.js'
import type { Outcome } from './file-builder.js'

export interface BuildResult extends Remarks {
  /** Pages that are up to date in the output, skipped ones included. */
  pages: number
  /** Pages that `incremental` left as they were. */
  skipped: number
  /** Other files that are up to date in the output. */
  copied: number
  instances: number
  islands: number
  /** The size of the scripts among the assets, in bytes: the bundle, and those that components import as files or emit. */
  javascript: { bytes: number; gzipped: number }
  /** Threads that were used besides the main one. */
  workers: number
  milliseconds: number
  /** The files that these name have kept their last good output. */
  failures: Diagnostic[]
}

/** What rendering one page has found. */
export interface Report {
  failures: RawDiagnostic[]
  warnings: RawDiagnostic[]
}

export function summarize(
  outcomes: Outcome[],
  report: Report,
  scripts: Uint8Array[] = [],
  workers = 0,
): BuildResult {
  const manifests = outcomes.flatMap(({ manifest }) => manifest ?? [])
  const sum = (numbers: number[]): number => numbers.reduce((a, b) => a + b, 0)
  return {
    pages: manifests.length,
    skipped: outcomes.filter(({ manifest, skipped }) => manifest && skipped).length,
    copied: outcomes.length - manifests.length,
    instances: sum(manifests.map(({ instances }) => instances)),
    islands: sum(manifests.map(({ islands }) => islands)),
    javascript: {
      bytes: sum(scripts.map(({ length }) => length)),
      gzipped: sum(scripts.map((bytes) => gzipSync(bytes).length)),
    },
    workers,
    milliseconds: 0,
    failures: fold(report.failures.toSorted((a, b) => (a.file < b.file ? -1 : Number(a.file > b.file)))),
    ...splitByLevel([...report.warnings, ...manifests.flatMap(({ warnings }) => warnings)]),
  }
}
