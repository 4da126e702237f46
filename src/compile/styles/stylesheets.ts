/** Gets the CSS of the server's build back from Vite, stylesheet by stylesheet, and makes the assets from it. */

import { basename, posix } from 'node:path'
import type { Plugin, UserConfig } from 'vite'
import type { Assets, CompileOptions } from '../compiled.js'
import { type Diagnostic, Failed, shortPath } from '../diagnostics.js'
import { hash } from '../hash.js'
import type { Inputs } from '../inputs.js'
import { STYLESHEET } from '../syntax.js'
import { safeName } from '../vite.js'
import { locateInStyles } from '../vite-messages.js'
import { divideStyles, type Stylesheet } from './cascade.js'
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

export const markStylesheets: Plugin[] = [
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
    transform: {
      filter: { id: STYLESHEET },
      handler: (css, id) => ({
        code: `#s${hash(id)}{--competent-sheet:"${pack(id)}|${pack(css)}"}`,
        map: { mappings: '' },
      }),
    },
  },
]

export const isMarked = (css: string): boolean => css.includes('--competent-sheet:')

export interface Styles {
  /** The CSS files, in the order in which they are linked. */
  assets: Assets
  /** The names of each component's CSS files. */
  byUser: string[][]
  warnings: Diagnostic[]
}

const TAILWIND = /@(?:tailwind|apply|theme)\s/

/** Throws `Failed` if a stylesheet does not parse. */
async function readSheets(marked: string, inputs: Inputs): Promise<Map<string, Stylesheet>> {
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
          sheet.own.push(rule)
      }
    } catch (error) {
      if (!(error instanceof CssSyntaxError)) throw error
      const { line = 1, column = 1, reason } = error
      const text = css.split('\n')[line - 1].replace(`/*${OWN_RULES}*/`, '')
      throw new Failed([locateInStyles(reason, text, column - 1, [id, ...(inputs.reads.get(id) ?? [])], id)])
    }
    sheets.set(id, sheet)
  }
  return sheets
}

function tailwindWarnings(sheets: Map<string, Stylesheet>): Diagnostic[] {
  const advice = 'Install @tailwindcss/vite, and put vite: { plugins: [tailwindcss()] } in the options.'
  return [...sheets]
    .filter(([, { imported, own }]) =>
      TAILWIND.test([...imported, ...own].join('').replace(/\/\*.*?\*\//gs, '')),
    )
    .map(([id]) => shortPath(id))
    .map((file) => ({
      file,
      message: `${file}: This uses Tailwind, which has not run, so styles are missing. ${advice}`,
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
}

/** Throws `Failed`. */
export async function makeStyles(
  { marked, uses, finishing, inputs }: MarkedStyles,
  options: CompileOptions,
): Promise<Styles> {
  const styles: Styles = { assets: new Map(), byUser: uses.map(() => []), warnings: [] }
  if (!marked) return styles
  const sheets = await readSheets(marked, inputs)
  const parts = divideStyles(sheets, uses)
  const written = parts.map(({ css }) => css)
  const { texts, warnings } =
    options.mode === 'production' && parts.length > 0
      ? await minifyStyles(written, options, finishing, inputs)
      : { texts: written, warnings: [] }
  // The minifier would warn of each of Tailwind's rules.
  const unrun = tailwindWarnings(sheets)
  styles.warnings = unrun.length > 0 ? unrun : warnings

  for (const [index, { sheet, users }] of parts.entries()) {
    const css = texts[index]
    if (!css) continue
    // Without `@charset`, a browser reads the file in the encoding of the page.
    const bytes = Buffer.from(/\P{ASCII}/u.test(css) ? `@charset "UTF-8";${css}` : css)
    const stem = safeName(basename(sheet).replace(/\..*/, ''))
    // Equal parts in two places of the order are two files.
    let name = posix.join(options.assets, `${stem}-${hash(bytes).slice(0, 8)}.css`)
    while (styles.assets.has(name)) name = name.replace(/\.css$/, '0.css')
    styles.assets.set(name, bytes)
    for (const user of users) styles.byUser[user].push(name)
  }
  return styles
}
