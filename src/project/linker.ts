import { escapeAttribute } from 'entities/escape'
import type { Compiled, Scripts } from '../compile/compiled.js'
import { unicodeEscape } from '../shared/escapes.js'
import { type PageState, STATE, STYLE } from '../shared/hot-messages.js'
import { placeholder } from '../shared/placeholders.js'
import { PARTS_MARK } from '../shared/record.js'
import { asStyleText, chooseInline, INLINE_BYTES, INLINE_MARK } from './inline-styles.js'
import type { Nonces } from './nonces.js'
import type { PageManifest } from './page-manifest.js'

/** What the pages of a site can link. It is plain data. */
export interface SiteLinks {
  /** Unset if no page has an island. */
  scripts?: Scripts | undefined
  /** Set under `everyPage`: the styles and islands of the whole site. */
  everyPage?: Pick<PageManifest, 'styles' | 'islandKeys'> | undefined
  /** Set under `inlineStyles`: the text of each stylesheet. */
  inline?: ReadonlyMap<string, string> | undefined
  /** The loader runs without waiting for the rest of the page or for its scripts, so that it can hold clicks. */
  isAsync?: boolean
  /** Set in place of `scripts` under a dev server: the URLs of its loader, and of its client for hot updates. */
  live?: { loader: string; client: string }
}

/** What the dev server's client is told of its page, besides the keys in it. */
export type LiveState = Pick<PageState, 'version' | 'source' | 'failures' | 'digest'>

/** What an island's record says of the loader that is to hydrate it. */
export const loaderOf = ({ scripts }: SiteLinks): string | undefined => scripts?.entry.slice(-11, -3)

/** Stands for `loaderOf` in the records of these components, until the bundle is made. */
export const loaderToCome = ({ version }: Compiled): string => placeholder('loader', version.slice(0, 12))

/** Our tags are all ASCII, so that they fit into a page of any encoding. */
const asciiJson = (value: unknown): string => JSON.stringify(value).replace(/[^\0-~]/g, unicodeEscape)

/** Writes the tags that link one page to its assets. It writes each tag once, so a stream can ask again as it goes. */
export class Linker {
  readonly #findNonces: () => Nonces
  #nonces: Nonces | undefined
  readonly #site: SiteLinks
  readonly #prefix: string
  readonly #isWholePage: boolean
  readonly #written = new Set<string>()
  #inlineBytes = INLINE_BYTES

  /**
   * `prefix` leads from the page to the root of the output. A fragment gets only the tags that it cannot do without.
   * `findNonces` is called when the first tag is written.
   */
  constructor(site: SiteLinks, prefix: string, isWholePage = true, findNonces = (): Nonces => ({})) {
    this.#findNonces = findNonces
    this.#site = site
    this.#prefix = prefix
    this.#isWholePage = isWholePage
  }

  /** The scripts of a dev server are written only with `state`. */
  tags(manifest: Partial<PageManifest>, state?: LiveState): string {
    const { scripts, live, isAsync } = this.#site
    const { islandKeys = [], eagerKeys = [], eagerParts = [] } = manifest
    const everyPage = this.#isWholePage ? this.#site.everyPage : undefined
    const islandsOf = (keys: string[]) => keys.flatMap((key) => scripts?.islands.get(key) ?? [])
    // Under `everyPage` a build joins the stylesheets, so a fragment that needs one links them all.
    const joined = everyPage ?? (manifest.styles?.length && !live ? this.#site.everyPage : undefined)
    const styles = [
      ...(joined?.styles ?? manifest.styles ?? []),
      ...islandsOf(everyPage?.islandKeys ?? islandKeys).flatMap((island) => island.styles),
    ]
    const tags: string[] = []
    const needsLoader = islandKeys.length > 0 || everyPage
    if (live && state) {
      if (this.#isWholePage) tags.push(this.#client(live.client, manifest, state))
      if (needsLoader) tags.push(this.#script(live.loader))
    } else if (scripts && needsLoader) {
      const preloads = this.#isWholePage ? islandsOf(eagerKeys).flatMap((island) => island.scripts) : []
      if (preloads.length > 0) preloads.push(...eagerParts.flatMap((part) => scripts.parts[part] ?? []))
      tags.push(this.#script(this.#url(scripts.entry), isAsync ? ' async' : ''))
      for (const asset of preloads) tags.push(`<link rel="modulepreload" href="${this.#url(asset)}">`)
    }
    return (
      this.#styles(this.#fresh(styles)) +
      this.#fresh(tags)
        .map((tag) => this.#withNonce(tag, 'script'))
        .join('')
    )
  }

  /** A dev server's scripts, for a page whose end is to wait for deferred parts. `tags` gives its last state later. */
  earlyScripts(manifest: Partial<PageManifest>, state: LiveState): string {
    const { client, loader } = this.#site.live as NonNullable<SiteLinks['live']>
    const tags = [...(this.#isWholePage ? [this.#client(client, manifest, state)] : []), this.#script(loader)]
    return tags.map((tag) => this.#withNonce(tag.replace('<script', '<script async'), 'script')).join('')
  }

  #client(
    url: string,
    { islandKeys = [], staticKeys = [] }: Partial<PageManifest>,
    state: LiveState,
  ): string {
    const told = asciiJson({ ...state, islandKeys, staticKeys, prefix: this.#prefix })
    return this.#script(url, ` ${STATE}="${escapeAttribute(told)}"`)
  }

  /** The script for deferred parts. It blocks the parser, which has nothing else left: WebKit may run any other kind only at the page's end. */
  partsScript(asset: string): string {
    return this.#withNonce(`<script src="${this.#url(asset)}" ${PARTS_MARK}></script>`, 'script')
  }

  #fresh(texts: string[]): string[] {
    return texts.filter((text) => !this.#written.has(text) && this.#written.add(text))
  }

  #styles(assets: string[]): string {
    const { live, inline } = this.#site
    const texts = chooseInline(assets, this.#isWholePage ? inline : undefined, this.#inlineBytes)
    for (const text of texts.values()) this.#inlineBytes -= text.length
    // Hot updates swap a page's styles, and not those of a fragment that has joined it.
    const mark = live && this.#isWholePage ? ` ${STYLE}` : ''
    const tagOf = (asset: string): string =>
      texts.has(asset)
        ? `<style ${INLINE_MARK}>${asStyleText(texts.get(asset) as string, this.#path(asset))}</style>`
        : `<link${mark} rel="stylesheet" href="${this.#url(asset)}">`
    return assets.map((asset) => this.#withNonce(tagOf(asset), 'style')).join('')
  }

  #withNonce(tag: string, kind: keyof Nonces): string {
    this.#nonces ??= this.#findNonces()
    const nonce = this.#nonces[kind]
    return nonce ? tag.replace('>', ` nonce="${nonce}">`) : tag
  }

  #script(url: string, attributes = ''): string {
    return `<script type="module" src="${url}"${attributes}></script>`
  }

  #path(asset: string): string {
    return this.#prefix + asset.replace(/[^\w./-]+/g, encodeURIComponent)
  }

  #url(asset: string): string {
    return escapeAttribute(this.#path(asset))
  }
}
