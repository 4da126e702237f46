/** Gets the CSS of the server's build back from Vite, stylesheet by stylesheet, and makes the assets from it. */
import { basename, posix } from 'node:path'
import type { Plugin } from 'vite'
import type { Assets, CompileOptions } from '../compiled.js'
import { type Diagnostic, shortPath } from '../diagnostics.js'
import { hash } from '../hash.js'
import { safeName } from '../vite.js'
import { divideStyles, type Stylesheet } from './cascade.js'

/** With a query, such as `?inline` or `?url`, it is a value and not a stylesheet of the page. */
export const STYLESHEET = /^[^?]*\.(?:css|less|s[ac]ss|styl(?:us)?|p(?:ost)?css|sss)$/
const WITH_BRACES = /\.(?:css|less|scss|p(?:ost)?css)$/
/** Comments, variables and the order of layers may stand among the imports. */
const BETWEEN = /\s|\/\*(?:[^*]|\*(?!\/))*\*\/|\/\/.*\n|\$[\w-]+:[^;]*;|@layer[^;{]*;/
const IMPORT = /@(?:charset|forward|import|use)\b(?:"[^"]*"|'[^']*'|url\([^)"']*\)|[^;"'])*;/
const LEADING_IMPORTS = new RegExp(`^(?:(?:${BETWEEN.source})*${IMPORT.source})*`)
const OWN_RULES = '! competent: own rules '
const START = '/*! competent: stylesheet '
/** Vite would move these to the top of the one file that it makes. */
const HOISTED = /@(?=import|charset)/g
const HIDDEN = '@competent-'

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
        code: `${START}${encodeURIComponent(id)} */${css.replace(HOISTED, HIDDEN)}`,
        map: { mappings: '' },
      }),
    },
  },
]

export const isMarked = (css: string): boolean => css.includes(START)

export interface Styles {
  /** In the order in which they are linked. */
  assets: Assets
  /** Those of each component. */
  byUser: string[][]
  warnings: Diagnostic[]
}

const version = (major: number, minor = 0): number => (major << 16) | (minor << 8)
/** Vite's own default. With none, the minifier would drop prefixes that browsers still need. */
const TARGETS = { chrome: version(111), edge: version(111), firefox: version(114), safari: version(16, 4) }
const TAILWIND = /@(?:tailwind|apply|theme)\s/

/** `marked` is Vite's one file of CSS, and `uses` has the stylesheets of each component. */
export async function makeStyles(marked: string, uses: string[][], options: CompileOptions): Promise<Styles> {
  const styles: Styles = { assets: new Map(), byUser: uses.map(() => []), warnings: [] }
  if (!marked) return styles
  const [{ default: postcss }, { transform }] = await Promise.all([import('postcss'), import('lightningcss')])

  const sheets = new Map<string, Stylesheet>()
  for (const text of marked.split(START).slice(1)) {
    const id = decodeURIComponent(text.slice(0, text.indexOf(' ')))
    const css = text.slice(text.indexOf('*/') + 2).replaceAll(HIDDEN, '@')
    const sheet: Stylesheet = { imported: [], own: [] }
    for (const node of postcss.parse(css).nodes) {
      const rule = node.type === 'atrule' && !node.nodes ? `${node};` : `${node}`
      if (rule === `/*${OWN_RULES}*/`) sheet.imported.push(...sheet.own.splice(0))
      else if (node.type === 'comment' ? rule.startsWith('/*!') : !rule.startsWith('@charset'))
        sheet.own.push(rule)
    }
    sheets.set(id, sheet)
    if (!TAILWIND.test(css.replace(/\/\*.*?\*\//gs, ''))) continue
    const message = `${shortPath(id)}: This uses Tailwind, which has not run, so styles are missing. Install @tailwindcss/vite, and put vite: { plugins: [tailwindcss()] } in the options.`
    styles.warnings.push({ file: shortPath(id), message })
  }

  const minifies = (options.vite as { build?: { cssMinify?: unknown } })?.build?.cssMinify !== false
  for (const { sheet, css, users } of divideStyles(sheets, uses)) {
    const code = Buffer.from(css)
    const small = minifies
      ? transform({ filename: sheet, code, minify: true, targets: TARGETS, errorRecovery: true }).code
      : code
    // Without it, a browser reads the file in the encoding of the page.
    const bytes = Buffer.concat([
      Buffer.from(small.some((byte) => byte > 127) ? '@charset "UTF-8";' : ''),
      small,
    ])
    const stem = safeName(basename(sheet).replace(/\..*/, ''))
    // Equal parts in two places of the order are two files.
    let name = posix.join(options.assets, `${stem}-${hash(bytes).slice(0, 8)}.css`)
    while (styles.assets.has(name)) name = name.replace(/\.css$/, '0.css')
    styles.assets.set(name, bytes)
    for (const user of users) styles.byUser[user].push(name)
  }
  return styles
}
