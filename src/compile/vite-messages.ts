/** Turns what Vite and its plugins report into diagnostics. */
import { readFileSync } from 'node:fs'
import { isAbsolute } from 'node:path'
import { stripVTControlCharacters } from 'node:util'
import { escapePattern } from '../scan/keys.js'
import { Locator } from '../scan/lines.js'
import { type Diagnostic, diagnosticAt, Failed, shortPath } from './diagnostics.js'

interface Report {
  message: string
  code?: string
  id?: string
  loc?: { file?: string; line: number; column: number }
  errors?: Report[]
}

function sourceOf(path: string): string | undefined {
  try {
    return readFileSync(path, 'utf8')
  } catch {
    return undefined
  }
}

/** Without the code frame, which we draw ourselves, and without a plugin's name. */
const problemOf = (message: string): string =>
  stripVTControlCharacters(message)
    .replace(/\n\s*(?:╭|╷|file: |at .*:\d+:\d+).*/s, '')
    .replace(/^(?:\s*(?:\w*Error:|\[[^\]\n]+\]:?) ?)+/, '')
    .trim()

function offsetOf(source: string, { line, column }: NonNullable<Report['loc']>): number {
  const before = source.split('\n', line - 1)
  return Math.min(source.length, before.join('').length + before.length + column)
}

export function errorsOf(thrown: unknown, folder: string): Diagnostic[] {
  if (thrown instanceof Failed) return thrown.failures
  const report: Report = thrown instanceof Object ? (thrown as Report) : { message: String(thrown) }
  if (report.errors?.length)
    return report.errors.flatMap((error) =>
      errorsOf({ id: report.id, ...error, message: error.message }, folder),
    )

  let problem = problemOf(report.message)
  // PostCSS has the place in its message, and counts columns from 1.
  const [place, line, column] = /^\S+:(\d+):(\d+): /.exec(problem) ?? []
  const loc = place ? { line: Number(line), column: Number(column) - 1 } : report.loc
  problem = problem.slice(place?.length)
  const [, missing, importer] = /failed to resolve import "(.+?)" from "(.+?)"/.exec(problem) ?? []
  if (missing) problem = `Could not resolve "${missing}". Install it, or mend its name.`
  const path = (importer ?? report.loc?.file ?? report.id ?? '').replace(/\?.*/, '')
  const source = isAbsolute(path) ? sourceOf(path) : undefined
  const file = shortPath(source === undefined ? folder : path)
  // The bundler sees a file after it is transformed, so its place is found anew by the name that it quotes.
  const isLinking = missing || /^(?:UNRESOLVED_IMPORT|MISSING_EXPORT)$/.test(report.code ?? '')
  const name = isLinking && /["'](.+?)["']/.exec(problem)?.[1]
  const quoted = name ? (source?.search(new RegExp(`["']${escapePattern(name)}["']`)) ?? -1) : -1
  const offset = name ? (quoted < 0 ? source?.indexOf(name) : quoted) : source && loc && offsetOf(source, loc)
  if (!source || typeof offset !== 'number' || offset < 0) return [{ file, message: `${file}: ${problem}` }]
  return [diagnosticAt(file, new Locator(source), offset, problem)]
}

/** What needs no action: a URL that the site serves, and what is in the nature of how we bundle. */
const HARMLESS =
  /^\/\S* referenced in|MODULE_LEVEL_DIRECTIVE|INEFFECTIVE_DYNAMIC_IMPORT|CONFIGURATION_FIELD_CONFLICT|SOURCEMAP_BROKEN|EMPTY_IMPORT_META|IMPORT_IS_UNDEFINED.*competent:|╭─\[ \S*node_modules/s

export function warningOf(message: string, folder: string): Diagnostic[] {
  const text = stripVTControlCharacters(message)
    .trim()
    .replace(/^\[plugin competent:[\w-]+\] /, '')
  const file = shortPath(folder)
  return HARMLESS.test(text) ? [] : [{ file, message: `${file}: ${text}` }]
}
