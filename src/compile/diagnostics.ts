/** Diagnostics are gathered as data. This is where they become the diagnostics that users get, and the text that is printed. */

import { fileURLToPath } from 'node:url'
import {
  describe,
  diagnosticOf,
  messageOf,
  type RawDiagnostic,
  RenderError,
} from '../render/engine/errors.js'
import { relative, toSlashes } from '../shared/node/paths.js'
import type { Tree } from '../shared/node/walk.js'
import { ownFile } from '../shared/own-files.js'

export { diagnosticAt, type RawDiagnostic } from '../render/engine/errors.js'

/** Something wrong with one file. */
export interface Diagnostic {
  /** Relative to the working directory. */
  file: string
  line?: number
  column?: number
  /** Starts with the place, and shows the line if there is one. */
  message: string
  /** The frames of a component's error that lie in the user's code. */
  stack?: string
  /** For a hint, or a fault of a component that fails all of its instances: how many there are. It has the place of the first. */
  count?: number
}

/** What a run has to say, besides its failures. */
export interface Remarks {
  /** What is surely wrong. */
  warnings: Diagnostic[]
  /** What may be meant. A hint never changes an exit code. */
  hints: Diagnostic[]
}

export function toDiagnostic(diagnostic: RawDiagnostic): Diagnostic {
  const { file, line, column, stack } = diagnostic
  return { file, ...(line && { line, column }), message: messageOf(diagnostic), ...(stack && { stack }) }
}

/** Gives one diagnostic for the diagnostics of each kind. */
export function fold(diagnostics: readonly RawDiagnostic[]): Diagnostic[] {
  const groups = new Map<unknown, RawDiagnostic[]>()
  for (const each of diagnostics) {
    const id = each.hint ?? each.kind ?? each
    if (!groups.get(id)?.push(each)) groups.set(id, [each])
  }
  return Array.from(groups.values(), ({ 0: first, length: count }) => {
    const problem = count > 1 ? first.problem.replace(/$/m, ` (${count} times)`) : first.problem
    return { ...toDiagnostic({ ...first, problem }), ...((first.hint ?? first.kind) && { count }) }
  })
}

export const splitByLevel = (diagnostics: readonly RawDiagnostic[]): Remarks => ({
  warnings: diagnostics.filter(({ hint }) => hint === undefined).map(toDiagnostic),
  hints: fold(diagnostics.filter(({ hint }) => hint !== undefined)),
})

export const show = ({ message, stack }: Diagnostic): string => (stack ? `${message}\n${stack}` : message)

/** A hint's start in a log that has no label for it, such as a host's. */
export const HINT = 'hint: '

/** A diagnostic as one entry of a host's log. */
export const lineOf = (diagnostic: RawDiagnostic): string =>
  (diagnostic.hint ? HINT : '') + show(toDiagnostic(diagnostic))

export function logRemarks({ warnings, hints }: Remarks, log = console.warn): void {
  for (const warning of warnings) log(show(warning))
  for (const hint of hints) log(HINT + show(hint))
}

/** A host's log. Under the option `strict`, a build ends with `failIfWarned`. */
export class HostLog {
  readonly #log: ((line: string) => void) | undefined
  #warnings = 0

  constructor(log?: (line: string) => void) {
    this.#log = log
  }

  add(remarks: Remarks): void {
    this.#warnings += remarks.warnings.length
    logRemarks(remarks, this.#log)
  }

  failIfWarned(isStrict: boolean | undefined): void {
    const count = this.#warnings
    this.#warnings = 0
    if (isStrict && count > 0)
      throw new Error(`competent gave ${count} warning${count > 1 ? 's' : ''}, and the option strict is set.`)
  }
}

/** An error in the options, found before any work is done. */
export class UsageError extends TypeError {
  override readonly name = 'UsageError'
}

/** An error that carries the diagnostics of the files that failed. */
export class Failed extends Error {
  readonly failures: Diagnostic[]
  readonly #diagnostics: RawDiagnostic[]

  constructor(diagnostics: RawDiagnostic[]) {
    super(fold(diagnostics).map(show).join('\n\n'))
    this.failures = diagnostics.map(toDiagnostic)
    this.#diagnostics = diagnostics
  }

  get diagnostics(): RawDiagnostic[] {
    return this.#diagnostics
  }
}

export const shortPath = (path: string): string => relative('', path) || '.'

/** A list for a message, cut short if it is long. */
export const some = (items: readonly string[], most = 5): string =>
  items.slice(0, most).join(', ') + (items.length > most ? ` and ${items.length - most} more` : '')

/** A frame names a chunk by its URL, or through its source map, a source by its path. */
const OUR_CODE = [ownFile('dist/').href, fileURLToPath(ownFile('src/'))]

/** The diagnostics for anything that was thrown while `file` was processed. */
export function diagnose(file: string, thrown: unknown): RawDiagnostic[] {
  if (thrown instanceof Failed) return thrown.diagnostics
  if (!(thrown instanceof RenderError)) return [{ file, problem: describe(thrown) }]
  return [{ ...(diagnosticOf.get(thrown) as RawDiagnostic), file, stack: framesOf(thrown.cause) }]
}

export const failuresIn = ({ errors }: Tree): RawDiagnostic[] =>
  errors.flatMap(([path, error]) => diagnose(shortPath(path), error))

/** The frames of an error's stack that lie in the user's code. */
export const framesOf = (error: unknown): string =>
  toSlashes((error instanceof Error ? (error.stack ?? '') : '').split('\n').filter(isUsersFrame).join('\n'))

const isUsersFrame = (line: string): boolean =>
  /^\s+at .*:\d+:\d+/.test(line) &&
  !OUR_CODE.some((folder) => line.includes(folder)) &&
  !/node:internal|node_modules[\\/]preact|competent-server|competent:/.test(line)
