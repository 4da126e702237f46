import { readFile } from 'node:fs/promises'
import type { IncomingMessage, ServerResponse } from 'node:http'
import { posix } from 'node:path'
import { contentType } from '../../../common/content-type.js'
import type { Assets } from '../../../compile/compiled.js'
import { ignore } from '../../../engine/maybe.js'
import type { LiveComponents } from '../../../live/live-components.js'
import { diagnose, type Finding, lineOf, shortPath } from '../../../node/diagnostics.js'
import { isFile, type Path } from '../../../node/paths.js'
import { sendFile } from '../../../node/send-file.js'
import { addToHead } from '../../../project/head.js'
import { linkPage } from '../../../project/link-page.js'
import { Linker } from '../../../project/linker.js'
import { formatOf, renderBytes } from '../../../project/render-page.js'
import { Conversion } from '../convert/conversion.js'
import { importedModules, isModule, linkedModules, publicModules } from '../imported-files.js'
import type { Said } from '../result.js'
import type { FolderSettings } from '../settings.js'
import type { LivePages } from './live-pages.js'

const NOT_FOUND = '<!doctype html><title>Not found</title><p>There is no such page.</p>'
const NO_PAGES = '<p>This site has no pages yet. To start one, run <code>npx competent init</code>.</p>'
const ONLY_MARKDOWN =
  '<p>The pages of this site are Markdown. competent renders the tags in them, and makes HTML of them with the converter that you give in the option <code>convert</code>. To start with one, run <code>npx competent init docs</code>.</p>'
/** What static hosts show for a page that is missing. */
const NOT_FOUND_PAGE = '404.html'

/** Answers for a site under `dev`. A page is rendered when it is asked for. */
export class PageServer {
  readonly #settings: FolderSettings
  readonly #components: LiveComponents
  readonly #pages: LivePages
  readonly #base: string
  /** What each page emitted when it was last asked for. */
  readonly #emitted = new Map<string, Assets>()
  /** The imported modules that a page has linked, and the files that its islands import. */
  readonly #linked = new Set<string>()
  readonly #ofIslands = new Set<Path>()
  readonly #onPage: (said: Said) => void
  /** What is the same for each page, and so is said once. */
  readonly #told = new WeakSet<Finding>()

  constructor(
    settings: FolderSettings,
    components: LiveComponents,
    pages: LivePages,
    base: string,
    onPage: (said: Said) => void,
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
        const file = (await this.#published(name)) ?? this.#asset(name)
        if (file) return sendFile(request, response, name, file)
      }
      for (const name of isFolderUrl ? [] : indexes)
        if (this.#pages.files.has(name)) return redirect(`${pathname.replace(/^\/+/, '/')}/${search}`)
    }
    if (base !== '/' && (pathname === '/' || `${pathname}/` === base)) return redirect(base)
    const own = this.#pages.files.has(NOT_FOUND_PAGE) && (await this.#page(NOT_FOUND_PAGE, version, false))
    return send(404, contentType('.html'), own || this.#notFound(version))
  }

  #nextStep(): string {
    const formats = new Set([...this.#pages.files.keys()].map(formatOf))
    if (formats.has('html')) return ''
    return formats.has('markdown') ? ONLY_MARKDOWN : NO_PAGES
  }

  /** The 404 page is not `isAskedFor`. It reloads after any change, which may have added the missing page. */
  async #page(name: string, version: number, isAskedFor = true): Promise<string | undefined> {
    const source = formatOf(name) && this.#source(name)
    const bytes = source && (await readFile(source).catch(() => undefined))
    return bytes && this.#render(name, isAskedFor ? source : undefined, bytes, version)
  }

  /** A file that a build would copy. */
  async #published(name: string): Promise<Path | undefined> {
    const source = this.#source(name)
    if (!(source && isModule(name))) return source
    const components = await this.#components.project.components().catch(ignore)
    if (!components) return undefined
    const modules = importedModules(this.#pages.modules, components.compiled, this.#settings)
    const needed = publicModules(modules, this.#linked, this.#ofIslands, components.compiled)
    return modules.has(name) && !needed.includes(name) ? undefined : source
  }

  #tell({ failures, warnings }: Said): void {
    const { said } = this.#pages
    const isNew = (finding: Finding): boolean => !this.#told.has(finding) && Boolean(this.#told.add(finding))
    this.#onPage({
      failures: [...said.failures, ...failures].filter(isNew),
      warnings: [...said.warnings, ...(this.#components.project.last?.warnings ?? []), ...warnings].filter(
        isNew,
      ),
    })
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

  #notFound(version: number): string {
    this.#tell({ failures: [], warnings: [] })
    const linker = new Linker({ ...this.#components.hot.links, everyPage: undefined }, this.#base)
    return addToHead(NOT_FOUND + this.#nextStep(), linker.tags({}, { version, failures: [] }), 'html')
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
      this.#tell({ failures: [], warnings: usage.warnings })
      const modules = [...importedModules(this.#pages.modules, components.compiled, this.#settings).keys()]
      for (const each of linkedModules(rendered.html, name, modules, this.#base)) this.#linked.add(each)
      for (const key of usage.islandKeys)
        for (const path of components.files.get(key)?.inputs ?? []) this.#ofIslands.add(path)
      await hot.addIslands(usage.islandKeys)
      const html = saved.charset.decode(rendered.html)
      // Markdown is shown as text.
      if (format === 'markdown') return html
      return linkPage(hot.links, { ...rendered, html }, place, { version, source, failures: [] }).html
    } catch (error) {
      const found = diagnose(file, error)
      const failures = found.map(lineOf)
      this.#tell({ failures: found, warnings: [] })
      return format === 'html' ? hot.failurePage(this.#base, failures, version) : failures.join('\n\n')
    }
  }
}
