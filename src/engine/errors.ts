import { NO_CURRENT_COMPONENT } from '../common/preact-private.js'
import type { Locator } from '../scan/lines.js'

export interface Place {
  key: string | undefined
  filename: string | undefined
  locator: Locator
  offset: number
}

/** `file:line:column: message`, the line, and a mark under the column. */
export function locate(message: string, { filename, locator, offset }: Omit<Place, 'key'>) {
  const { line, column, before, after } = locator.at(offset)
  const gutter = ' '.repeat(String(line).length)
  const frame = `  ${line} | ${before}${after}\n  ${gutter} | ${before.replace(/[^\t]/g, ' ')}^`
  return { line, column, message: `${filename ?? '<input>'}:${line}:${column}: ${message}\n${frame}` }
}

/** A failure, with the place in the page that it belongs to. */
export class RenderError extends Error {
  override readonly name = 'RenderError'
  /** The key of the element that failed. */
  readonly key: string | undefined
  readonly filename: string | undefined
  /** From 1. */
  readonly line: number
  /** From 1, in UTF-16 code units. */
  readonly column: number

  /** @internal */
  constructor(problem: string, place: Place, options?: ErrorOptions) {
    const { message, line, column } = locate(problem, place)
    super(message, options)
    this.key = place.key
    this.filename = place.filename
    this.line = line
    this.column = column
  }
}

/** An error that the engine found in a page. Its message is a whole sentence that names the tag. */
export class Problem extends Error {}

/** For a fault of a component's code that fails each of its instances alike, what those errors have in common. */
export const faultKinds = new WeakMap<RenderError, string>()

export const NEEDS_BROWSER =
  /\b(?:window|document|navigator|self|location|localStorage|sessionStorage|matchMedia|HTMLElement) is not defined/

export const SECOND_PREACT =
  'The component may import a second copy of Preact: `npm ls preact` should list one, and it should be loaded one way, not by both import and require.'

/** The message of whatever was thrown, with its likely cause if that is known. */
export function describe(thrown: unknown): string {
  if (thrown instanceof TypeError && NO_CURRENT_COMPONENT.test(thrown.message)) {
    return `a hook ran outside a render (${thrown.message}). ${SECOND_PREACT} Or it calls a hook after an await.`
  }
  try {
    const { message } = Object(thrown)
    if (typeof message === 'string') return message
    return typeof thrown === 'object' ? JSON.stringify(thrown) : String(thrown)
  } catch {
    return 'it threw a value that cannot be shown'
  }
}
