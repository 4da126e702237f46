/** Gets the CSS of the server's build back from Vite, stylesheet by stylesheet, and makes the assets from it. */

import { SourceMap, type SourceMapPayload, type SourceMapping } from 'node:module'
import { basename } from 'node:path'
import type { ChildNode } from 'postcss'
import type { Plugin, UserConfig } from 'vite'
import { hash } from '../../shared/node/hash.js'
import { dirname, pathOf, safeName, toPath } from '../../shared/node/paths.js'
import type { Assets, CompileOptions } from '../compiled.js'
import { Failed, type RawDiagnostic, shortPath } from '../diagnostics.js'
import type { Inputs } from '../inputs.js'
import { STYLESHEET } from '../syntax.js'
import { assetPattern } from '../vite.js'
import { locateInStyles } from '../vite-messages.js'
import { divideStyles, type Stylesheet, withImportsFirst } from './cascade.js'
import { addSheet } from './join.js'
import { minifyStyles } from './minify.js'

const WITH_BRACES = /\.(?:css|less|scss|p(?:ost)?css)$/
/** Comments, variables and the order of layers may stand among the imports. */
const BETWEEN = /\s|\/\*(?:[^*]|\*(?!\/))*\*\/|\/\/[^\n]*\n|\$[\w-]+:[^;]*;|@layer[^;{]*;/
const IMPORT = /@(?:charset|forward|import|use)\b(?:"[^"]*"|'[^']*'|url\([^)"']*\)|[^;"'])*;/
const LEADING_IMPORTS = new RegExp(`^(?:(?:${BETWEEN.source})*${IMPORT.source})*`)
const OWN_RULES = '! competent: own rules '
const PACKED = /--competent-sheet:\s*"([^"|]*)\|([^"]*)"/g

/**
 * Vite joins and minifies all stylesheets. Packed into a CSS string, each comes through unchanged, except for its URLs.
 */
const pack = (text: string): string =>
  text.replace(/[^\w$ .:;,#%/(){}+=-]/g, (char) => `~${char.charCodeAt(0)}~`)
const unpack = (text: string): string => text.replace(/~(\d+)~/g, (_, code) => String.fromCharCode(code))

/** Fills `maps` in with the source map of each compiled stylesheet. */
export const markStylesheets = (maps: Map<string, SourceMap>): Plugin[] => [
  {
    name: 'competent:mark-imports',
    enforce: 'pre',
    transform: {
      filter: { id: STYLESHEET },
      handler: (css, id) =>
        WITH_BRACES.test(id) && /@(?:forward|import|use)|composes/.test(css)
          ? { code: css.replace(LEADING_IMPORTS, `$&/*${OWN_RULES}*/`), map: null }
          : null,
    },
  },
  {
    name: 'competent:mark-stylesheets',
    config: () => ({ dev: { sourcemap: { css: true } } }),
    transform: {
      filter: { id: STYLESHEET },
      handler(css, id) {
        if (css.includes(OWN_RULES))
          maps.set(id, new SourceMap(this.getCombinedSourcemap() as unknown as SourceMapPayload))
        return { code: `#s${hash(id)}{--competent-sheet:"${pack(id)}|${pack(css)}"}`, map: { mappings: '' } }
      },
    },
  },
]

export const isMarked = (css: string): boolean => css.includes('--competent-sheet:')

export interface Styles {
  /** The CSS files, in the order in which they are linked. */
  assets: Assets
  /** The names of each component's CSS files. */
  byUser: string[][]
  warnings: RawDiagnostic[]
}

const TAILWIND = /@(?:tailwind|apply|theme)\s/

/**
 * The file that a rule was written in. The `@media` of an import maps to the importer, so the first rule inside it
 * counts.
 */
function fileOf(node: ChildNode, id: string, map: SourceMap | undefined): string | undefined {
  if (node.type === 'atrule' && node.first) return fileOf(node.first, id, map)
  const { line = 1, column = 1 } = node.source?.start ?? {}
  const { generatedLine, originalSource } = (map?.findEntry(line - 1, column - 1) ??
    {}) as Partial<SourceMapping>
  const file =
    generatedLine === line - 1 && originalSource ? toPath(dirname(pathOf(id)), originalSource) : undefined
  // What a CSS module composes is mapped to the module itself.
  return file === id ? undefined : file
}

/** Throws `Failed` if a stylesheet does not parse. */
async function readSheets({ marked, inputs, maps }: MarkedStyles): Promise<Map<string, Stylesheet>> {
  const { default: postcss, CssSyntaxError } = await import('postcss')
  const sheets = new Map<string, Stylesheet>()
  for (const match of marked.matchAll(PACKED)) {
    const [id, css] = match.slice(1).map(unpack)
    const sheet: Stylesheet = { imported: [], own: [] }
    try {
      for (const node of postcss.parse(css, { map: false }).nodes) {
        const rule = node.type === 'atrule' && !node.nodes ? `${node};` : `${node}`
        if (rule === `/*${OWN_RULES}*/`) sheet.imported.push(...sheet.own.splice(0))
        else if (node.type === 'comment' ? rule.startsWith('/*!') : !rule.startsWith('@charset'))
          sheet.own.push({ text: rule, file: fileOf(node, id, maps.get(id)) })
      }
    } catch (error) {
      if (!(error instanceof CssSyntaxError)) throw error
      const { line = 1, column = 1, reason } = error
      const text = css.split('\n')[line - 1].replace(`/*${OWN_RULES}*/`, '')
      throw new Failed([locateInStyles(reason, text, column - 1, [id, ...(inputs.reads.get(id) ?? [])], id)])
    }
    sheets.set(id, sheet)
  }
  // An imported file that is a stylesheet of its own too tells its rules better than a map does.
  for (const [id, { imported }] of sheets)
    for (const file of inputs.reads.get(id) ?? []) {
      const texts = new Set(file === id ? [] : sheets.get(file)?.own.map(({ text }) => text))
      for (const rule of imported) if (texts.has(rule.text) && !sheets.has(rule.file ?? '')) rule.file = file
    }
  return sheets
}

function tailwindWarnings(sheets: Map<string, Stylesheet>): RawDiagnostic[] {
  const advice = 'Install @tailwindcss/vite, and put vite: { plugins: [tailwindcss()] } in the options.'
  return [...sheets]
    .filter(([, { imported, own }]) =>
      TAILWIND.test(
        [...imported, ...own]
          .map(({ text }) => text)
          .join('')
          .replace(/\/\*.*?\*\//gs, ''),
      ),
    )
    .map(([id]) => shortPath(id))
    .map((file) => ({
      file,
      problem: `This uses Tailwind, which has not run, so styles are missing. ${advice}`,
    }))
}

export interface MarkedStyles {
  /** The single CSS file of the server's build, with each stylesheet packed in it. */
  marked: string
  /** The stylesheets of each component. */
  uses: string[][]
  /** The settings with which Vite would minify the stylesheets. */
  finishing: UserConfig
  inputs: Inputs
  maps: Map<string, SourceMap>
}

/** Throws `Failed`. */
export async function makeStyles(built: MarkedStyles, options: CompileOptions): Promise<Styles> {
  const { marked, uses, finishing, inputs } = built
  const styles: Styles = { assets: new Map(), byUser: uses.map(() => []), warnings: [] }
  if (!marked) return styles
  const sheets = await readSheets(built)
  const parts = divideStyles(sheets, uses)
  const written = parts.map(({ css }) => css)
  const { texts, warnings } =
    options.mode === 'production' && parts.length > 0
      ? await minifyStyles(written, options, finishing, inputs)
      : { texts: parts.map(({ rules }) => withImportsFirst(rules).join('\n')), warnings: [] }
  // The minifier would warn of each of Tailwind's rules.
  const unrun = tailwindWarnings(sheets)
  styles.warnings = unrun.length > 0 ? unrun : warnings

  for (const [index, { sheet, users }] of parts.entries()) {
    const css = texts[index]
    if (!css) continue
    const pattern = assetPattern(options).replaceAll('[name]', safeName(basename(sheet).replace(/\..*/, '')))
    const name = addSheet(styles.assets, `${options.assets}/${pattern}`.replace(/^\//, ''), css)
    for (const user of users) styles.byUser[user].push(name)
  }
  return styles
}
