/** Stylesheets in `style` elements, which spare a page's first paint their requests. */

import type { Assets } from '../compile/compiled.js'
import { cssEscape } from '../shared/escapes.js'

/** The most bytes of CSS that one page gets inline. Larger styles are better linked, since the browser caches them. */
export const INLINE_BYTES = 32 * 1024

/** The attribute of our `style` elements. */
export const INLINE_MARK = 'data-competent'

/** The stylesheets among these assets that are small enough, in ASCII and on one line, to suit any encoding and Markdown. */
export function inlineTexts(...all: (Assets | undefined)[]): Map<string, string> {
  const sheets = all
    .flatMap((assets) => [...(assets ?? [])])
    .filter(([name, bytes]) => name.endsWith('.css') && bytes.length <= INLINE_BYTES)
  return new Map(sheets.map(([name, bytes]) => [name, plain(new TextDecoder().decode(bytes))]))
}

const plain = (css: string): string =>
  css
    .replace(/^@charset "[^"]*";/, '')
    .replace(
      /\\[\0-\t -~]|\\?(\P{ASCII})|(\\?)(\r\n?|\n)/gu,
      (same, wide?: string, escaped?: string, lineEnd?: string) => {
        if (wide) return cssEscape(wide)
        return lineEnd ? (escaped ? '' : ' ') : same
      },
    )
    .replace(/<\/(?=style)/gi, '<\\/')

/** The texts of the smallest of these stylesheets, up to `bytes` in all. */
export function chooseInline(
  assets: string[],
  texts: ReadonlyMap<string, string> | undefined,
  bytes: number,
): Map<string, string> {
  const known = assets.flatMap((asset): [string, string][] =>
    texts?.has(asset) ? [[asset, texts.get(asset) as string]] : [],
  )
  let sum = 0
  return new Map(
    known
      .sort((a, b) => a[1].length - b[1].length)
      .filter(([, text]) => {
        sum += text.length
        return sum <= bytes
      }),
  )
}

const STRING = /"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'/.source
const TOKEN = new RegExp(
  `\\\\.|/\\*.*?\\*/|${STRING}|\\burl\\(\\s*(?=[^\\s"'])(?:\\\\.|[^)\\\\])*\\)|@namespace[^;]*|@import|[\\w-]*\\(|[);]`,
  'gi',
)
const TAKES_URL = /^(?:@import|(?:url|src|(?:-webkit-)?image-set)\()$/i
const BEFORE_RELATIVE = /^(url\(\s*|["'])(?![a-z][a-z\d+.-]*:|[/#"')\s])/i

/** Makes the relative URLs of a stylesheet lead from the page. `url` is the stylesheet's own. */
export function asStyleText(css: string, url: string): string {
  const folder = url
    .replace(/[^/]*$/, '')
    .replace(/[\s"'()<\\]/g, (char) => `%${char.charCodeAt(0).toString(16).padStart(2, '0')}`)
  /** The functions and the `@import` that are open. */
  const open: string[] = []
  return css.replace(TOKEN, (token) => {
    const isUrl = /^url\(./i.test(token) || (/^["']/.test(token) && TAKES_URL.test(open.at(-1) ?? ''))
    if (isUrl) return token.replace(BEFORE_RELATIVE, (start) => start + folder)
    if (/^(?:@import|[\w-]*\()$/i.test(token)) open.push(token)
    else if (token === ')' || token === ';') open.pop()
    return token
  })
}
