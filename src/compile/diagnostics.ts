import { relative } from 'node:path'
import { describe, locate, RenderError } from '../engine/errors.js'
import type { Locator } from '../scan/lines.js'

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
}

/** An error in the options, found before any work is done. */
export class UsageError extends Error {
  override readonly name = 'UsageError'
}

/** An error that carries the diagnostics of the files that failed. */
export class Failed extends Error {
  readonly failures: Diagnostic[]

  constructor(failures: Diagnostic[]) {
    super(failures.map(show).join('\n\n'))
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
  return [{ file, line, column, message, ...(frames.length > 0 && { stack: frames.join('\n') }) }]
}

const isUsersFrame = (line: string): boolean =>
  /^\s+at .*:\d+:\d+/.test(line) &&
  !line.includes(OUR_CODE.href) &&
  !/node:internal|node_modules[\\/]preact|competent-server|competent:/.test(line)
