/** The URLs that lead from a page to its assets. */
import { posix } from 'node:path'
import { findHead } from '../render/head/head.js'
import { attributeOf, outline } from '../scan/html/outline.js'
import { escapePattern } from '../scan/keys.js'
import { pageBase } from '../shared/placeholders.js'
import { INLINE_MARK } from './inline-styles.js'

export const DEFAULT_ASSETS = '_competent'

/** Whether a page has tags that a `Linker` wrote. */
export const linksAssets = (page: string, assets: string): boolean =>
  new RegExp(
    `<(?:script type="module" src|link rel="stylesheet" href)="[^"]*/(?:${DEFAULT_ASSETS}/|${escapePattern(assets)}/loader-)|<style ${INLINE_MARK}[ >]`,
  ).test(page)

/** A URL prefix that ends in `/`. It is `./` if links are to be relative. */
export function normalizeBase(base = '/'): string {
  if (base === '' || base === '.' || base === './') return './'
  return (/^(?:[a-z]+:)?\//i.test(base) ? base : `/${base}`).replace(/\/?$/, '/')
}

/** The path at which a server is asked for what is under a base, even if that names another host. */
export const pathOfBase = (base: string): string => new URL(base, 'http://localhost').pathname

/** The path that a visitor asks for to get a page. `name` is the page's path in the output. */
export function urlOf(base: string, name: string): string {
  const path = name.replace(/(?<=^|\/)index\.html?$/, '').replace(/[%?#\\]/g, encodeURIComponent)
  return pathOfBase(base + path)
}

function baseHref(html: string): string | undefined {
  if (!/<base\s/i.test(html)) return undefined
  const { start, end } = findHead(html)
  const head = html.slice(start, end)
  const spans = outline(head).filter(({ name }) => name === 'base')
  return spans.map((span) => attributeOf(head, span, 'href')).find((href) => href !== undefined)
}

/** The URL prefix from a page to the root of the output. `name` is the page's path in the output. */
export function prefixFor(base: string, name: string, html: string): { prefix: string; problem?: string } {
  if (base !== './') return { prefix: base.replace(/\P{ASCII}+/gu, encodeURIComponent) }
  const href =
    baseHref(html)
      ?.trim()
      .replace(/[?#].*/, '') ?? ''
  const from = posix.join(posix.dirname(name), href.replace(/(?<=^|\/)(?!\.\.?$)[^/]*$/, ''), '.')
  if (/^(?:[a-z][a-z\d+.-]*:|\/)/i.test(href) || from.startsWith('..')) {
    const problem = `<base href="${href}"> is taken to be the root of the site, since links to assets are relative. Set base (--base) to where the site is served from.`
    return { prefix: base, problem }
  }
  return { prefix: from === '.' ? base : '../'.repeat(from.split('/').length) }
}

/** Completes the URLs of files that components import. A host may have put its own `base` in front. */
export const withAssetUrls = (html: string, prefix: string): string =>
  html.includes(pageBase())
    ? html.replace(new RegExp(`(?:${escapePattern(prefix.slice(0, -1))})?${pageBase()}`, 'g'), () => prefix)
    : html
