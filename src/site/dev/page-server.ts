import { readFile } from 'node:fs/promises'
import type { IncomingMessage, ServerResponse } from 'node:http'
import { posix } from 'node:path'
import type { Assets } from '../../compile/compiled.js'
import type { CompiledComponents } from '../../compile/components/components.js'
import { diagnose, lineOf, type RawDiagnostic, shortPath } from '../../compile/diagnostics.js'
import { fileUseOf } from '../../compile/file-use.js'
import { linkPage } from '../../project/link-page.js'
import type { LiveComponents } from '../../project/live/live-components.js'
import { sendFile } from '../../project/live/send-file.js'
import { formatOf, renderBytes } from '../../project/render-page.js'
import type { Format } from '../../scan/scanner.js'
import { contentType } from '../../shared/content-type.js'
import { ignore } from '../../shared/maybe.js'
import { isFile, isFolder, isWithin, type Path, relative } from '../../shared/node/paths.js'
import type { Report } from '../build/result.js'
import { Conversion } from '../convert/conversion.js'
import { importedModules, linkedModules, publicModules } from '../imported-files.js'
import type { FolderSettings } from '../settings.js'
import { listSources, type Sources } from '../sources.js'

/** Stands for `generate` among the pages that depend on files. */
const GENERATE = 'generate:'
const NOT_FOUND = '<p>There is no such page.</p>'
const NO_PAGES = '<p>This site has no pages yet. To start one, run <code>npx competent init</code>.</p>'
const ONLY_MARKDOWN =
  '<p>The pages of this site are Markdown. competent renders the tags in them, and makes HTML of them with the converter that you give in the option <code>convert</code>. To start with one, run <code>npx competent init docs</code>.</p>'
/** Files among the pages that a component may read, also through a package. */
const DATA = /\.(?:json|ya?ml|csv|toml|txt)$/

/** Answers for a site under `dev`. A page is rendered when it is asked for. */
export class PageServer {
  readonly #settings: FolderSettings
  readonly #live: LiveComponents
  readonly #base: string
  readonly #report: (report: Report) => void
  #sources: Sources
  /** `generate` runs when a path is asked for that no source has, and once after each change. */
  #generating: Promise<{ conversion: Conversion; failures: RawDiagnostic[] }> | undefined
  /** What each page emitted when it was last asked for. */
  readonly #emitted = new Map<string, Assets>()
  /** The imported modules that a page has linked, and the files that its islands import. */
  readonly #linked = new Set<string>()
  readonly #ofIslands = new Set<Path>()
  /** What is the same for each page, and so is reported once. */
  readonly #reported = new WeakSet<RawDiagnostic>()

  constructor(
    settings: FolderSettings,
    live: LiveComponents,
    base: string,
    report: (report: Report) => void,
  ) {
    this.#settings = settings
    this.#live = live
    this.#base = base
    this.#report = report
    live.project.watch((paths) => this.#changed(paths))
    live.project.follow(settings.listed ?? [settings.input])
    this.#sources = listSources(settings)
  }

  async respond(request: IncomingMessage, response: ServerResponse): Promise<unknown> {
    const base = this.#base
    const { pathname, search } = new URL(`http://localhost${request.url}`)
    const redirect = (location: string): unknown => response.writeHead(302, { location }).end()
    const send = (status: number, name: string, body: string): unknown =>
      response.writeHead(status, { 'content-type': contentType(name), 'cache-control': 'no-store' }).end(body)
    // Read before any file is, so that a page is never older than the version that it names.
    const { version } = this.#live.hot

    if (pathname.startsWith(base)) {
      const wanted = decodeURIComponent(pathname.slice(base.length))
      const isFolderUrl = wanted === '' || wanted.endsWith('/')
      const indexes = ['index.html', 'index.htm'].map((name) => posix.join(wanted, name))
      const names = isFolderUrl ? indexes : [wanted, `${wanted}.html`]
      for (const name of names) {
        const isPage = formatOf(name) && this.#source(name)
        const page = isPage && (await this.#render(name, version))
        if (typeof page === 'string') return send(200, name, page)
        const file = !isPage && ((await this.#published(name)) ?? this.#asset(name))
        if (file) return sendFile(request, response, name, file)
      }

      const { conversion, failures } = await this.#generate()
      if (failures.length > 0) return send(500, '.html', this.#failed(failures, 'html', version))
      const name = names.find((each) => conversion.generated.has(each))
      if (name && formatOf(name) === 'html')
        return send(200, name, (await this.#render(name, version, conversion)) as string)
      if (name)
        return sendFile(request, response, name, Buffer.from(conversion.generated.get(name)?.content ?? ''))
      if (!isFolderUrl && indexes.some((each) => this.#source(each) ?? conversion.generated.has(each)))
        return redirect(`${pathname.replace(/^\/+/, '/')}/${search}`)
    }
    if (base !== '/' && (pathname === '/' || `${pathname}/` === base)) return redirect(base)
    return send(404, '.html', await this.#notFound(version))
  }

  #changed(paths: Path[]): void {
    const { project, hot } = this.#live
    const { input } = this.#settings
    const isListed = (path: Path, { names }: Sources): boolean => names.has(relative(input, path))
    const before = this.#sources
    this.#generating = undefined
    const inside = paths.filter((path) => isWithin(input, path))
    // An edit to a known file needs no new listing of the site.
    if (!inside.every((path) => isListed(path, before) && isFile(path)))
      this.#sources = listSources(this.#settings)
    const touched = inside.filter(
      (path) => isListed(path, before) || isListed(path, this.#sources) || isFolder(path),
    )

    // Tailwind reads the pages, and so has to read a new one.
    const isScanned = (): boolean =>
      [...this.#sources.files.values()].some((path) => project.inputs.has(path))
    if (touched.length > 0 && this.#sources !== before && isScanned()) project.invalidate(false)
    const { readsDisk } = fileUseOf(project.last)
    this.#live.changed(paths, (path) => touched.includes(path) && (readsDisk || DATA.test(path)))
    if (touched.length > 0) hot.pagesChanged(touched)
  }

  /** The path of the file that an output is made from. Unlike the listing's, it follows a link to its present target. */
  #source(name: string): Path | undefined {
    const path = this.#sources.files.has(name) ? this.#conversion().pathOf(name) : undefined
    return path && isFile(path) ? path : undefined
  }

  #conversion(components?: CompiledComponents): Conversion {
    return new Conversion(this.#settings, this.#sources.converted, components)
  }

  #generate(): Promise<{ conversion: Conversion; failures: RawDiagnostic[] }> {
    const { project } = this.#live
    const run = async () => {
      const conversion = this.#conversion(await project.components().catch(() => undefined))
      return conversion.generate(this.#sources.files, project.reads.begin(GENERATE)).then(
        () => ({ conversion, failures: [] }),
        (error) => ({ conversion, failures: diagnose('.', error) }),
      )
    }
    this.#generating ??= run()
    return this.#generating
  }

  /** A file that a build would copy. */
  async #published(name: string): Promise<Path | undefined> {
    const source = this.#source(name)
    if (!(source && this.#sources.modules.has(name))) return source
    const { compiled } = (await this.#live.project.components().catch(ignore)) ?? {}
    if (!compiled) return undefined
    const modules = importedModules(this.#sources.modules, compiled, this.#settings)
    const needed = publicModules(modules, this.#linked, this.#ofIslands, compiled)
    return modules.has(name) && !needed.includes(name) ? undefined : source
  }

  #asset(name: string): Uint8Array | undefined {
    return this.#live.asset(name) ?? [...this.#emitted.values()].find((each) => each.has(name))?.get(name)
  }

  /** Static hosts show `404.html`. Either page reloads after any change, which may have added the missing one. */
  async #notFound(version: number): Promise<string> {
    const { conversion } = await this.#generate()
    const hasOwn = this.#source('404.html') ?? conversion.generated.has('404.html')
    const own = hasOwn && (await this.#render('404.html', version, conversion))
    if (own) return own
    this.#tell([], [])
    const formats = new Set([...this.#sources.files.keys()].map(formatOf))
    const advice = formats.has('html') ? '' : formats.has('markdown') ? ONLY_MARKDOWN : NO_PAGES
    return this.#live.hot.standInPage(this.#base, 'Not found', [], version) + NOT_FOUND + advice
  }

  /** With `ofGenerate`, the page reloads after any change. Returns nothing if the source is no page. */
  async #render(name: string, version: number, ofGenerate?: Conversion): Promise<string | undefined> {
    const { project, hot } = this.#live
    const source = (ofGenerate ?? this.#conversion()).pathOf(name)
    const place = { base: this.#base, path: name }
    const format = formatOf(name) ?? 'html'
    try {
      const components = await project.components()
      const onRead = project.reads.begin(source)
      const info = { file: shortPath(source), format, place, files: { onRead } }
      const conversion = ofGenerate ?? this.#conversion(components)
      const rendered = await (conversion.has(name)
        ? (await conversion.convert(name, onRead))?.render(components, info)
        : renderBytes(components, await readFile(source), info, this.#settings))
      if (!rendered) return undefined
      const { manifest, saved, emitted } = rendered
      this.#tell([], manifest.warnings)

      this.#emitted.set(name, emitted)
      const modules = [...importedModules(this.#sources.modules, components.compiled, this.#settings).keys()]
      for (const each of linkedModules(rendered.html, name, modules, this.#base)) this.#linked.add(each)
      for (const key of manifest.islandKeys)
        for (const path of components.files.get(key)?.inputs ?? []) this.#ofIslands.add(path)
      await hot.addIslands(manifest.islandKeys)

      const html = saved.charset.decode(rendered.html)
      const state = { version, source: ofGenerate ? undefined : source, failures: [] }
      // Markdown is shown as text.
      return format === 'html' ? linkPage(hot.links, { ...rendered, html }, place, state).html : html
    } catch (error) {
      return this.#failed(diagnose(shortPath(source), error), format, version)
    }
  }

  #failed(failures: RawDiagnostic[], format: Format, version: number): string {
    this.#tell(failures, [])
    const lines = failures.map(lineOf)
    return format === 'html'
      ? this.#live.hot.standInPage(this.#base, 'Failed', lines, version)
      : lines.join('\n\n')
  }

  /** Reports what a page has to say, and what the site has that was not reported before. */
  #tell(failures: RawDiagnostic[], warnings: RawDiagnostic[]): void {
    const isNew = (each: RawDiagnostic): boolean =>
      !this.#reported.has(each) && Boolean(this.#reported.add(each))
    const ofComponents = this.#live.project.last?.warnings ?? []
    this.#report({
      failures: [...this.#sources.failures, ...failures].filter(isNew),
      warnings: [...this.#sources.warnings, ...ofComponents, ...warnings].filter(isNew),
    })
  }
}
