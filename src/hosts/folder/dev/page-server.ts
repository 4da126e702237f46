import { readFile } from 'node:fs/promises'
import type { IncomingMessage, ServerResponse } from 'node:http'
import { posix } from 'node:path'
import { PageFile } from '../../../charset/file.js'
import { contentType } from '../../../common/content-type.js'
import type { Assets } from '../../../compile/compiled.js'
import type { LiveComponents } from '../../../live/live-components.js'
import { diagnose, lineOf, shortPath } from '../../../node/diagnostics.js'
import { isFile, isWithin, join, type Path, realPath } from '../../../node/paths.js'
import { sendFile } from '../../../node/send-file.js'
import { addToHead } from '../../../project/head.js'
import { linkPage } from '../../../project/link-page.js'
import { Linker } from '../../../project/linker.js'
import { formatOf, renderBytes } from '../../../project/render-page.js'
import { Conversion } from '../convert/conversion.js'
import type { Said } from '../result.js'
import type { FolderSettings } from '../settings.js'
import type { LivePages } from './live-pages.js'

const NOT_FOUND = '<!doctype html><title>Not found</title><p>There is no such page.</p>'
const NO_PAGES = '<p>This site has no pages yet. To start one, run <code>npx competent init</code>.</p>'
const ONLY_MARKDOWN =
  '<p>The pages of this site are Markdown. competent renders the tags in them, and makes HTML of them with the converter that you give in the option <code>convert</code>. To start with one, run <code>npx competent init docs</code>.</p>'
/** What static hosts show for a page that is missing. */
const NOT_FOUND_PAGE = '404.html'
const FAILED = '<!doctype html><title>Failed</title>'

/** Answers for a site under `dev`. A page is rendered when it is asked for. */
export class PageServer {
  readonly #settings: FolderSettings
  readonly #components: LiveComponents
  readonly #pages: LivePages
  readonly #base: string
  /** What each page emitted when it was last asked for. */
  readonly #emitted = new Map<string, Assets>()
  readonly #onPage: ((said: Said) => void) | undefined

  /** `onPage` is given in place of an output folder. */
  constructor(
    settings: FolderSettings,
    components: LiveComponents,
    pages: LivePages,
    base: string,
    onPage?: (said: Said) => void,
  ) {
    this.#onPage = onPage
    this.#settings = settings
    this.#components = components
    this.#pages = pages
    this.#base = base
  }

  async respond(request: IncomingMessage, response: ServerResponse): Promise<unknown> {
    const base = this.#base
    const { pathname, search } = new URL(`http://localhost${request.url}`)
    const redirect = (location: string): unknown => response.writeHead(302, { location }).end()
    const send = (status: number, type: string, body: string): unknown =>
      response.writeHead(status, { 'content-type': type, 'cache-control': 'no-store' }).end(body)
    // Read before any file is, so that a page is never older than the version that it names.
    const { version } = this.#components.hot

    const wanted = pathname.startsWith(base) ? decodeURIComponent(pathname.slice(base.length)) : undefined
    if (wanted !== undefined) {
      const isFolderUrl = wanted === '' || wanted.endsWith('/')
      const indexes = ['index.html', 'index.htm'].map((name) => posix.join(wanted, name))
      for (const name of isFolderUrl ? indexes : [wanted, `${wanted}.html`]) {
        const html = await this.#page(name, version)
        if (html !== undefined) return send(200, contentType(name), html)
        const file = this.#source(name) ?? this.#asset(name) ?? this.#output(name)
        if (file) return sendFile(request, response, name, file)
      }
      for (const name of isFolderUrl ? [] : indexes)
        if (this.#pages.files.has(name) || this.#output(name))
          return redirect(`${pathname.replace(/^\/+/, '/')}/${search}`)
    }
    if (base !== '/' && (pathname === '/' || `${pathname}/` === base)) return redirect(base)
    const own = this.#pages.files.has(NOT_FOUND_PAGE) && (await this.#page(NOT_FOUND_PAGE, version, false))
    return send(404, contentType('.html'), own || this.#plain(NOT_FOUND + this.#nextStep(), version))
  }

  #nextStep(): string {
    const formats = new Set([...this.#pages.files.keys()].map(formatOf))
    if (formats.has('html')) return ''
    return formats.has('markdown') ? ONLY_MARKDOWN : NO_PAGES
  }

  /** The 404 page is not `isAskedFor`. It reloads after any change, which may have added the missing page. */
  async #page(name: string, version: number, isAskedFor = true): Promise<string | undefined> {
    const format = formatOf(name)
    const source = this.#source(name)
    const path = format && (source ?? (format === 'html' ? this.#output(name) : undefined))
    const bytes = path && (await readFile(path).catch(() => undefined))
    if (!bytes) return undefined
    if (source) return this.#render(name, isAskedFor ? source : undefined, bytes, version)
    return this.#plain(new PageFile(bytes, false, true).text, version)
  }

  #asset(name: string): Uint8Array | undefined {
    return (
      this.#components.asset(name) ??
      [...this.#emitted.values()].find((assets) => assets.has(name))?.get(name)
    )
  }

  #source(name: string): Path | undefined {
    const path = this.#pages.files.get(name)
    return path && isFile(path) ? path : undefined
  }

  /**
   * A file that the user has put in the output folder. Neither `..` nor a symbolic link may lead out of that folder.
   */
  #output(name: string): Path | undefined {
    const { out } = this.#settings
    const path = realPath(join(out, name))
    return !(this.#onPage || this.#pages.gone.has(name)) && isWithin(out, path) && isFile(path)
      ? path
      : undefined
  }

  #plain(html: string, version: number, failures: string[] = []): string {
    const linker = new Linker({ ...this.#components.hot.links, everyPage: undefined }, this.#base)
    return addToHead(html, linker.tags({}, { version, failures }), 'html')
  }

  async #render(name: string, source: Path | undefined, bytes: Buffer, version: number): Promise<string> {
    const { project, hot } = this.#components
    const conversion = new Conversion(this.#settings, this.#pages.converted)
    const file = shortPath(conversion.pathOf(name))
    const format = formatOf(name) ?? 'html'
    try {
      const place = { base: this.#base, path: name }
      const components = await project.components()
      const onRead = project.reads.begin(source ?? file)
      const info = { file, format, place, files: { onRead } }
      const rendered = await (conversion.has(name)
        ? (await conversion.convert(name, onRead)).render(components, info)
        : renderBytes(components, bytes, info, this.#settings))
      const { usage, saved, emitted } = rendered
      this.#emitted.set(name, emitted)
      this.#onPage?.({ failures: [], warnings: [...(project.last?.warnings ?? []), ...usage.warnings] })
      await hot.addIslands(usage.islandKeys)
      const html = saved.decode(rendered.html)
      // Markdown is shown as text.
      if (format === 'markdown') return html
      return linkPage(hot.links, { ...rendered, html }, place, { version, source, failures: [] }).html
    } catch (error) {
      const found = diagnose(file, error)
      const failures = found.map(lineOf)
      this.#onPage?.({ failures: found, warnings: [] })
      return format === 'html' ? this.#plain(FAILED, version, failures) : failures.join('\n\n')
    }
  }
}
