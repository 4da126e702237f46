import {
  type Diagnostic,
  diagnose,
  fold,
  type Remarks,
  show,
  splitByLevel,
  toDiagnostic,
  UsageError,
} from '../compile/diagnostics.js'
import type { BuildResult, Report } from '../site/build/result.js'
import type { Flags } from './arguments.js'

type Stream<Kind> = Kind & { isTTY?: boolean; fd?: number }

/** The standard streams of one run of the command. */
export interface Io {
  stdin: Stream<NodeJS.ReadableStream>
  stdout: Stream<NodeJS.WritableStream>
  stderr: Stream<NodeJS.WritableStream>
}

const COLORS = { red: 31, green: 32, yellow: 33, cyan: 36 }
/** A build shorter than this shows no progress; after it, progress is drawn this often. In milliseconds. */
const PATIENCE = 500
const REDRAW = 100

export function paint(stream: Io['stdout'], color: keyof typeof COLORS, text: string): string {
  const on = stream.isTTY && !process.env.NO_COLOR && process.env.TERM !== 'dumb'
  return on ? `\x1b[${COLORS[color]}m${text}\x1b[39m` : text
}

/** `toLocaleString` would first load ICU's data, which takes longer than a page does. */
const grouped = (whole: number): string => `${whole}`.replace(/\B(?=(?:\d{3})+$)/g, ',')

const count = (number: number, noun: string): string => `${grouped(number)} ${noun}${number === 1 ? '' : 's'}`
const kilobytes = (bytes: number): string => `${(bytes / 1000).toFixed(1)} KB`

function summary({
  pages,
  skipped,
  copied,
  instances,
  islands,
  javascript,
  milliseconds,
}: BuildResult): string {
  const parts = [
    count(pages, 'page') + (skipped ? ` (${grouped(skipped)} unchanged)` : ''),
    ...(copied ? [count(copied, 'other file')] : []),
    count(instances, 'instance'),
    count(islands, 'island'),
    ...(javascript.bytes
      ? [`${kilobytes(javascript.bytes)} of JavaScript (${kilobytes(javascript.gzipped)} gzipped)`]
      : []),
    // "no JavaScript" might be untrue if files were copied, since one may be a script.
    ...(javascript.bytes || copied ? [] : ['no JavaScript']),
  ]
  return `${parts.join(', ')} in ${milliseconds < 1000 ? `${milliseconds} ms` : `${(milliseconds / 1000).toFixed(1)} s`}`
}

/** Results go to standard output; progress, warnings and failures to standard error. */
export class Terminal {
  readonly io: Io
  readonly #flags: Flags
  #nextDraw = performance.now() + PATIENCE
  #drawn = false

  constructor(flags: Flags, io: Io) {
    this.io = io
    this.#flags = flags
  }

  progress = (done: number, total: number): void => {
    if (!this.io.stderr.isTTY || this.#flags.quiet || this.#flags.json || performance.now() < this.#nextDraw)
      return
    this.#nextDraw = performance.now() + REDRAW
    this.#drawn = true
    this.io.stderr.write(`\r${grouped(done)} of ${count(total, 'file')}`)
  }

  report(failures: Diagnostic[], { warnings, hints }: Remarks, isStrict = false): void {
    if (this.#flags.json) return
    if (this.#drawn) this.io.stderr.write('\r\x1b[K')
    const print = (label: string, diagnostic: Diagnostic): unknown =>
      this.io.stderr.write(`${label} ${show(diagnostic)}\n\n`)
    if (!this.#flags.quiet) for (const hint of hints) print(paint(this.io.stderr, 'cyan', 'hint'), hint)
    if (!this.#flags.quiet || isStrict)
      for (const warning of warnings) print(paint(this.io.stderr, 'yellow', 'warning'), warning)
    for (const failure of failures) print(paint(this.io.stderr, 'red', 'error'), failure)
  }

  /** Prints `value` as a line of JSON, or else `text`. */
  say(value: object, text: string): void {
    if (this.#flags.json) this.io.stdout.write(`${JSON.stringify(value)}\n`)
    else if (!this.#flags.quiet) this.io.stdout.write(`${text}\n`)
  }

  /** For a page under `dev`. */
  pageRendered = ({ failures, warnings }: Report): void => {
    const remarks = splitByLevel(warnings)
    if (this.#flags.json && failures.length + warnings.length > 0)
      this.say({ failures: failures.map(toDiagnostic), ...remarks }, '')
    this.report(fold(failures), remarks)
  }

  /** For a failure before there is a result. */
  failed(error: unknown, file = '.'): undefined {
    const diagnostics = diagnose(file, error)
    const failures =
      error instanceof UsageError ? [{ file, message: error.message }] : diagnostics.map(toDiagnostic)
    const remarks = { warnings: [], hints: [] }
    if (this.#flags.json) this.say({ failures, ...remarks }, '')
    this.report(error instanceof UsageError ? failures : fold(diagnostics), remarks)
  }

  built = (result: BuildResult, verb = 'Built', isStrict = false): void => {
    const { failures, warnings } = result
    this.report(failures, result, isStrict)
    const failed = new Set(failures.map(({ file }) => file)).size
    const problems = [
      failed > 0 && `${count(failed, 'file')} failed.`,
      isStrict && warnings.length > 0 && `Failed: ${count(warnings.length, 'warning')}, under --strict.`,
    ].filter(Boolean)
    const verdict =
      problems.length > 0
        ? `${paint(this.io.stdout, 'red', problems.join(' '))} ${verb}`
        : paint(this.io.stdout, 'green', verb)
    this.say(result, `${verdict} ${summary(result)}.`)
  }
}
