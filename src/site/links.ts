import { escapeAttribute } from 'entities/escape'
import type { Bundle } from '../compile/bundle.js'
import { ASSETS } from '../compile/esbuild.js'
import { findHead, HeadElements } from '../render/head.js'
import type { Format } from '../scan/scanner.js'
import type { Usage } from './page.js'

const FRONT_MATTER = /^\uFEFF?---[ \t]*\r?\n(?:.*\r?\n)*?---[ \t]*\r?\n/

/** Cuts a page where tags for its head go. In Markdown that is a block of its own at the end. */
export function splitAtHead(page: string, format: Format): [before: string, after: string] {
  if (format === 'markdown') return [page + (page.endsWith('\n') ? '\n' : '\n\n'), '\n']
  const start = FRONT_MATTER.exec(page)?.[0].length ?? 0
  const at = start + findHead(page.slice(start)).end
  return [page.slice(0, at), page.slice(at)]
}

export const addToHead = (page: string, tags: string, format: Format): string =>
  tags ? splitAtHead(page, format).join(tags) : page

/** Puts what `Head` holds in a page that has no `<head>` tag, replacing its title as if it had. */
export function withHead(page: string, elements: string, format: Format): string {
  if (format === 'markdown' || FRONT_MATTER.test(page)) return addToHead(page, elements, format)
  const head = new HeadElements()
  head.add(elements)
  return head.placeIn(page, findHead(page))
}

const OWN_LINK = new RegExp(`<(?:script type="module" src|link rel="stylesheet" href)="[^"]*/${ASSETS}/`)

/** Whether a page has tags that a `Linker` wrote. */
export const linksAssets = (page: string): boolean => OWN_LINK.test(page)

/** A URL prefix that ends in `/`. It is `./` if links are to be relative. */
export function normalizeBase(base = '/'): string {
  if (base === '' || base === '.' || base === './') return './'
  return (/^(?:[a-z]+:)?\//i.test(base) ? base : `/${base}`).replace(/\/?$/, '/')
}

/** Writes the tags that link one page to its assets. */
export class Linker {
  readonly #prefix: string

  /** `page` is its path in the output. */
  constructor(base: string, page: string) {
    this.#prefix = base === './' ? '../'.repeat(page.split('/').length - 1) || base : base
  }

  styles({ styles }: Usage): string {
    return styles.map((asset) => `<link rel="stylesheet" href="${this.#url(asset)}">`).join('')
  }

  scripts({ islands, eagerKeys, richProps }: Usage, bundle: Bundle | undefined): string {
    if (islands === 0 || !bundle) return ''
    const preloads = bundle
      .needs(eagerKeys, richProps)
      .map((asset) => `<link rel="modulepreload" href="${this.#url(asset)}">`)
    return `<script type="module" src="${this.#url(bundle.entry)}"></script>${preloads.join('')}`
  }

  #url(asset: string): string {
    const path = asset.split('/').map(encodeURIComponent).join('/')
    return escapeAttribute(this.#prefix.replace(/\P{ASCII}+/gu, encodeURIComponent) + path)
  }
}
