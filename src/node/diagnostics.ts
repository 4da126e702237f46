import { describe, faultKinds, locate, RenderError } from '../engine/errors.js'
import type { Locator } from '../scan/lines.js'
import { relative, toSlashes } from './paths.js'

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
  /** Makes a warning a hint, and names its kind and its key. @internal */
  hint?: string | undefined
  /** Failures of one kind are reported once. @internal */
  kind?: string | undefined
}

/** What a run has to say, besides its failures. */
export interface Remarks {
  /** What is surely wrong. */
  warnings: Diagnostic[]
  /** What may be meant. A hint never changes an exit code. */
  hints: Diagnostic[]
}

/** Folds the diagnostics of one kind into the first. */
export function fold(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  const groups = new Map<unknown, Diagnostic[]>()
  for (const each of diagnostics) {
    const id = each.hint ?? each.kind ?? each
    if (!groups.get(id)?.push(each)) groups.set(id, [each])
  }
  return Array.from(groups.values(), ({ 0: { hint, kind, ...first }, length: count }) => {
    const message = count > 1 ? first.message.replace(/$/m, ` (${count} times)`) : first.message
    return (hint ?? kind) === undefined ? first : { ...first, message, count }
  })
}

export const sortOut = (diagnostics: readonly Diagnostic[]): Remarks => ({
  warnings: diagnostics.filter(({ hint }) => hint === undefined),
  hints: fold(diagnostics.filter(({ hint }) => hint !== undefined)),
})

/** A hint's start in a log that has no label for it, such as a host's. */
export const HINT = 'hint: '

export const linesOf = ({ warnings, hints }: Remarks): string[] => [
  ...warnings.map(show),
  ...hints.map((hint) => HINT + show(hint)),
]

/** An error in the options, found before any work is done. */
export class UsageError extends Error {
  override readonly name = 'UsageError'
}

/** An error that carries the diagnostics of the files that failed. */
export class Failed extends Error {
  readonly failures: Diagnostic[]

  constructor(failures: Diagnostic[]) {
    super(fold(failures).map(show).join('\n\n'))
    this.failures = failures
  }
}

export const show = ({ message, stack }: Diagnostic): string => (stack ? `${message}\n${stack}` : message)

export const shortPath = (path: string): string => relative('', path) || '.'

/** A list for a message, cut short if it is long. */
export const some = (items: readonly string[], most = 5): string =>
  items.slice(0, most).join(', ') + (items.length > most ? ` and ${items.length - most} more` : '')

export const diagnosticAt = (
  file: string,
  locator: Locator,
  offset: number,
  problem: string,
): Diagnostic => ({
  file,
  ...locate(problem, { filename: file, locator, offset }),
})

const OUR_CODE = new URL('..', import.meta.url)

/** The diagnostics for anything that was thrown while `file` was processed. */
export function diagnose(file: string, thrown: unknown): Diagnostic[] {
  if (thrown instanceof Failed) return thrown.failures
  if (!(thrown instanceof RenderError)) return [{ file, message: `${file}: ${describe(thrown)}` }]
  const { line, column, message, cause } = thrown
  const frames = (cause instanceof Error ? (cause.stack ?? '') : '').split('\n').filter(isUsersFrame)
  const kind = faultKinds.get(thrown)
  return [
    {
      file,
      line,
      column,
      message,
      ...(kind && { kind }),
      ...(frames.length > 0 && { stack: toSlashes(frames.join('\n')) }),
    },
  ]
}

const isUsersFrame = (line: string): boolean =>
  /^\s+at .*:\d+:\d+/.test(line) &&
  !line.includes(OUR_CODE.href) &&
  !/node:internal|node_modules[\\/]preact|competent-server|competent:/.test(line)
