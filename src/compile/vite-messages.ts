/** Turns what Vite and its plugins report into diagnostics. */

import { readFileSync } from 'node:fs'
import { isAbsolute } from 'node:path'
import { stripVTControlCharacters } from 'node:util'
import type { Rolldown } from 'vite'
import { escapePattern } from '../scan/keys.js'
import { Locator } from '../scan/lines.js'
import { toPath } from '../shared/node/paths.js'
import { diagnosticAt, Failed, lineOf, type RawDiagnostic, shortPath } from './diagnostics.js'
import { STYLESHEET } from './syntax.js'

interface Report {
  message: string
  code?: string
  frame?: string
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

/** A message without Vite's code frame, since we draw our own, and without the plugin's name. */
const problemOf = (message: string): string =>
  stripVTControlCharacters(message)
    .replace(/\n\s*(?:╭|╷|file: |at .*:\d+:\d+).*/s, '')
    .replace(/^(?:\s*(?:\w*Error:|\[[^\]\n]+\]:?) ?)+/, '')
    .trim()

function offsetOf(source: string, { line, column }: NonNullable<Report['loc']>): number {
  const before = source.split('\n', line - 1)
  return Math.min(source.length, before.join('').length + before.length + column)
}

/**
 * Finds a line of compiled CSS in the stylesheets among `files`. A preprocessor may have changed the line, so shorter
 * parts of it are tried too.
 */
export function locateInStyles(
  problem: string,
  line: string,
  column: number,
  files: string[],
  fallback: string,
): RawDiagnostic {
  const sources = files.filter((path) => STYLESHEET.test(path)).map((path) => [path, sourceOf(path) ?? ''])
  const word = (/[^\s{};]*$/.exec(line.slice(0, column)) as RegExpExecArray).index
  const pieces = [line.trim(), line.slice(word).split(/[\s{};]/, 1)[0]]
  for (const [index, piece] of pieces.entries()) {
    const [path, source] = (piece.length > 2 && sources.find(([, text]) => text.includes(piece))) || []
    if (!path || !source) continue
    const offset = source.indexOf(piece) + Math.max(0, column - (index === 0 ? line.indexOf(piece) : word))
    return diagnosticAt(shortPath(path), new Locator(source), Math.min(offset, source.length), problem)
  }
  const file = shortPath(fallback)
  return { file, problem: `${problem}, in this compiled CSS: ${line.trim()}` }
}

/** The minifier sees only the joined CSS. Its message shows a line of that, with a mark below the error. */
function minifierReport(text: string, { folder, files }: Context): RawDiagnostic | undefined {
  const [, problem] =
    /\[(?:lightningcss|esbuild css) minify\]\s*(?:.*?\[WARNING\] |.*?ERROR: )?(.*?)\n\s*\d+ +[|│]/s.exec(
      text,
    ) ?? []
  const [, line, indent] =
    /^ *\d+ +(?:\| {2}|│ )(?:\.\.\.)?(.*?)(?:\.\.\.)?\n +(?:\| {2}|╵ )(\s*)[\^~]/m.exec(text) ?? []
  if (!problem || line === undefined) return undefined
  return locateInStyles(
    problem.replace(/\s*\S*\.css:\d+:\d+:\s*$/, '').trim(),
    line,
    indent.length,
    files(),
    folder,
  )
}

/** Sass ends its message with a trace, whose first line is the place. */
function sassPlace({ message }: Report): Report['loc'] {
  const [, file, line, column] = /╵\n\s*(.+?) (\d+):(\d+) /.exec(stripVTControlCharacters(message)) ?? []
  return file ? { file: toPath(file), line: Number(line), column: Number(column) - 1 } : undefined
}

export interface Context {
  /** The place that is reported for a message that has none. */
  folder: string
  /** All that the build has read. */
  files(): string[]
}

export function errorsOf(thrown: unknown, context: Context): RawDiagnostic[] {
  if (thrown instanceof Failed) return thrown.diagnostics
  const report: Report = thrown instanceof Object ? (thrown as Report) : { message: String(thrown) }
  if (report.errors?.length)
    return report.errors.flatMap((error) =>
      error instanceof Failed
        ? error.diagnostics
        : errorsOf({ id: report.id, ...error, message: error.message }, context),
    )
  const ofMinifier = minifierReport(stripVTControlCharacters(`${report.message}\n${report.frame}`), context)
  if (ofMinifier) return [ofMinifier]

  let problem = problemOf(report.message)
  // PostCSS has the place in its message, and counts columns from 1.
  const [place, line, column] = /^\S+:(\d+):(\d+): /.exec(problem) ?? []
  const loc: Report['loc'] = place
    ? { line: Number(line), column: Number(column) - 1 }
    : (sassPlace(report) ?? report.loc)
  problem = problem.slice(place?.length)
  const [, missing, importer] = /failed to resolve import "(.+?)" from "(.+?)"/.exec(problem) ?? []
  if (missing) problem = `Could not resolve "${missing}". Install it, or correct its name.`
  const path = (importer ?? loc?.file ?? report.id ?? '').replace(/\?.*/, '')
  const source = isAbsolute(path) ? sourceOf(path) : undefined
  const file = shortPath(source === undefined ? context.folder : path)
  // The bundler sees a file after it is transformed, so its place is found again by the name that it quotes.
  const isLinking = missing || /^(?:UNRESOLVED_IMPORT|MISSING_EXPORT)$/.test(report.code ?? '')
  const name = isLinking && /["'](.+?)["']/.exec(problem)?.[1]
  const quoted = name ? (source?.search(new RegExp(`["']${escapePattern(name)}["']`)) ?? -1) : -1
  const offset = name ? (quoted < 0 ? source?.indexOf(name) : quoted) : source && loc && offsetOf(source, loc)
  if (!source || typeof offset !== 'number' || offset < 0) return [{ file, problem }]
  return [diagnosticAt(file, new Locator(source), offset, problem)]
}

/** The warnings that need no action: a URL that the site serves, and those that follow from how we bundle. */
const HARMLESS =
  /^\/\S* referenced in|MODULE_LEVEL_DIRECTIVE|INEFFECTIVE_DYNAMIC_IMPORT|CONFIGURATION_FIELD_CONFLICT|SOURCEMAP_BROKEN|EMPTY_IMPORT_META|IMPORT_IS_UNDEFINED.*competent:|╭─\[ \S*node_modules/s

/** A warning of one of our plugins. Our builds take `meta`, and a host's Vite prints the text. */
export const asLog = (diagnostic: RawDiagnostic): Rolldown.RollupLog => ({
  message: lineOf(diagnostic),
  meta: { diagnostic },
})

export function warningOf(message: string, context: Context): RawDiagnostic[] {
  const text = stripVTControlCharacters(message)
    .trim()
    .replace(/^\[plugin competent:[\w-]+\] /, '')
  const file = shortPath(context.folder)
  return HARMLESS.test(text) ? [] : [minifierReport(text, context) ?? { file, problem: text }]
}
