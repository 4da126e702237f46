import { readFile } from 'node:fs/promises'
import type { IncomingMessage, ServerResponse } from 'node:http'
import { posix } from 'node:path'
import { PageFile } from '../charset/file.js'
import { contentType } from '../common/content-type.js'
import { diagnose, shortPath, show } from '../compile/diagnostics.js'
import { isWithin, join, type Path, realPath } from '../compile/paths.js'
import { addToHead } from '../page/head.js'
import { Linker } from '../page/links.js'
import { formatOf, renderBytes } from '../page/render.js'
import { urlOf, withAssetUrls } from '../page/urls.js'
import type { Settings } from '../site/settings.js'
import type { LiveComponents } from './live-components.js'
import type { LivePages } from './live-pages.js'

const NOT_FOUND = '<!doctype html><title>Not found</title><p>There is no such page.</p>'
/** What static hosts show for a page that is missing. */
const NOT_FOUND_PAGE = '404.html'
const FAILED = '<!doctype html><title>Failed</title>'

/** Answers for a site under `dev`. A page is rendered when it is asked for. */
export class SiteServer {
  readonly #settings: Settings
  readonly #components: LiveComponents
  readonly #pages: LivePages
  readonly #base: string

  constructor(settings: Settings, components: LiveComponents, pages: LivePages, base: string) {
    this.#settings = settings
    this.#components = components
    this.#pages = pages
    this.#base = base
  }

  async respond(request: IncomingMessage, response: ServerResponse): Promise<unknown> {
    const base = this.#base
    const { pathname, search } = new URL(`http://localhost${request.url}`)
    const redirect = (location: string): unknown => response.writeHead(302, { location }).end()
    const send = (status: number, type: string, body: string | Uint8Array): unknown =>
      response.writeHead(status, { 'content-type': type, 'cache-control': 'no-store' }).end(body)
    // Read before any file is, so that a page is never older than the version that it names.
    const { version } = this.#components.hot

    const wanted = pathname.startsWith(base) ? decodeURIComponent(pathname.slice(base.length)) : undefined
    if (wanted !== undefined) {
      const isFolderUrl = wanted === '' || wanted.endsWith('/')
      const indexes = ['index.html', 'index.htm'].map((name) => posix.join(wanted, name))
      for (const name of isFolderUrl ? indexes : [wanted, `${wanted}.html`]) {
        const body = await this.#read(name, version)
        if (body !== undefined) return send(200, contentType(name), body)
      }
      for (const name of isFolderUrl ? [] : indexes)
        if (this.#pages.files.has(name) || (await this.#output(name)))
          return redirect(`${pathname.replace(/^\/+/, '/')}/${search}`)
    }
    if (base !== '/' && (pathname === '/' || `${pathname}/` === base)) return redirect(base)
    const own = this.#pages.files.has(NOT_FOUND_PAGE) && (await this.#read(NOT_FOUND_PAGE, version, false))
    return send(404, contentType('.html'), own || this.#plain(NOT_FOUND, version))
  }

  /** The 404 page is not `isAskedFor`. It reloads after any change, which may have added the missing page. */
  async #read(name: string, version: number, isAskedFor = true): Promise<string | Uint8Array | undefined> {
    const path = this.#pages.files.get(name)
    const format = formatOf(name)
    const source = path && (await readFile(path).catch(() => undefined))
    if (path && source)
      return format ? this.#render(name, isAskedFor ? path : undefined, source, version) : source
    const bytes = this.#components.compiler.last?.assets.get(name) ?? (await this.#output(name))
    return bytes && format === 'html'
      ? this.#plain(new PageFile(Buffer.from(bytes), false, true).text, version)
      : bytes
  }

  /**
   * A file that the user has put in the output folder. Neither `..` nor a symbolic link may lead out of that folder.
   */
  async #output(name: string): Promise<Buffer | undefined> {
    const path = realPath(join(this.#settings.out, name))
    if (this.#pages.gone.has(name) || !isWithin(this.#settings.out, path)) return undefined
    return readFile(path).catch(() => undefined)
  }

  #plain(html: string, version: number, failures: string[] = []): string {
    const linker = new Linker({ ...this.#components.hot.links, everyPage: undefined }, this.#base)
    return addToHead(html, linker.tags({}, { version, failures }), 'html')
  }

  async #render(name: string, source: Path | undefined, bytes: Buffer, version: number): Promise<string> {
    const { compiler, hot } = this.#components
    const file = shortPath(join(this.#settings.input, name))
    const format = formatOf(name) ?? 'html'
    try {
      const { html, usage, saved } = await renderBytes(
        await compiler.components(),
        bytes,
        { file, format, url: urlOf(this.#base, name) },
        this.#settings.page,
      )
      await hot.addIslands(usage.islandKeys)
      const tags =
        format === 'html'
          ? new Linker(hot.links, this.#base).tags(usage, { version, source, failures: [] })
          : ''
      return addToHead(withAssetUrls(saved.decode(html), this.#base), tags, format)
    } catch (error) {
      const failures = diagnose(file, error).map(show)
      return format === 'html' ? this.#plain(FAILED, version, failures) : failures.join('\n\n')
    }
  }
}
