import type { Locator } from '../../scan/lines.js'
import { NO_CURRENT_COMPONENT } from '../../shared/preact-private.js'

export interface Place {
  key: string | undefined
  filename: string | undefined
  locator: Locator
  offset: number
  kind?: RawDiagnostic['kind']
}

/** A failure, a warning or a hint about one file, as data. It becomes text only when it is handed to the user. */
export interface RawDiagnostic {
  file: string
  problem: string
  line?: number | undefined
  column?: number | undefined
  /** The line, and a mark under the column. */
  excerpt?: string | undefined
  /** The frames of a component's error that lie in the user's code. */
  stack?: string | undefined
  /** Makes a warning a hint. Hints with the same value are given once. */
  hint?: string | undefined
  /** An inspection has found that the page is broken. */
  isFailure?: boolean | undefined
  /** For a fault of a component's code that fails each of its instances alike. Failures with the same value are given once. */
  kind?: string | undefined
}

export function diagnosticAt(
  file: string,
  locator: Locator,
  offset: number,
  problem: string,
): RawDiagnostic & Record<'line' | 'column', number> {
  const { line, column, before, after } = locator.at(offset)
  const gutter = ' '.repeat(String(line).length)
  const excerpt = `  ${line} | ${before}${after}\n  ${gutter} | ${before.replace(/[^\t]/g, ' ')}^`
  return { file, problem, line, column, excerpt }
}

export const messageOf = ({ file, problem, line, column, excerpt }: RawDiagnostic): string =>
  `${file}${line ? `:${line}:${column}` : ''}: ${problem}${excerpt ? `\n${excerpt}` : ''}`

/** What each `RenderError` was made from. */
export const diagnosticOf = new WeakMap<RenderError, RawDiagnostic>()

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
    const diagnostic = diagnosticAt(place.filename ?? '<input>', place.locator, place.offset, problem)
    super(messageOf(diagnostic), options)
    diagnosticOf.set(this, { ...diagnostic, kind: place.kind })
    this.key = place.key
    this.filename = place.filename
    this.line = diagnostic.line
    this.column = diagnostic.column
  }
}

/** An error that the engine found in a page. Its message is a whole sentence that names the tag. */
export class Problem extends Error {}

export class AttributeProblem extends Problem {
  /** Where the attribute starts in its element. */
  readonly within: number

  constructor(message: string, within: number) {
    super(message)
    this.within = within
  }
}

/** Nothing tells where such an element ends, so leaving it out could not hide its content. */
export class NeverClosed extends Problem {}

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
