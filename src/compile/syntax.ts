import { type ParseResult, parseSync } from 'vite'

export const SCRIPT = /\.(?:[jt]sx|[cm]?[jt]s)$/

/** Any JavaScript file may hold JSX. */
export const languageOf = (path: string): 'ts' | 'tsx' | 'jsx' =>
  path.endsWith('.tsx') ? 'tsx' : path.endsWith('ts') ? 'ts' : 'jsx'

export const parse = (path: string, source: string): ParseResult =>
  parseSync(path, source, { lang: languageOf(path), sourceType: 'unambiguous' })

export const isCommonJs = (path: string, source: string): boolean =>
  /\bmodule\s*\.\s*exports\b|\bexports\s*[.[,]/.test(source) &&
  parse(path, source).module.staticExports.length === 0

const ASSIGNED =
  /\bexports\s*\.\s*([\w$]+)\s*=|defineProperty\(\s*exports,\s*["']([\w$]+)|\bmodule\.exports\s*=\s*\{([^{}()]*)\}/g

/** The names that a CommonJS source plainly assigns to its exports. */
export const assignedExports = (source: string): string[] =>
  Array.from(source.matchAll(ASSIGNED)).flatMap(
    ([, name, defined, listed]) =>
      name ?? defined ?? listed.match(/(?<=(?:^|,)\s*)[\w$]+(?=\s*(?:[,:]|$))/g) ?? [],
  )

/** With a query, such as `?inline` or `?url`, it is a value and not a stylesheet of the page. */
export const STYLESHEET = /^[^?]*\.(?:css|less|s[ac]ss|styl(?:us)?|p(?:ost)?css|sss)$/
