import { readFileSync } from 'node:fs'
import { isAbsolute, posix } from 'node:path'
import type { CompiledComponents } from '../../compile/components/components.js'
import { Failed, type RawDiagnostic, splitByLevel } from '../../compile/diagnostics.js'
import { linkPage } from '../../project/link-page.js'
import type { LiveState, SiteLinks } from '../../project/linker.js'
import type { FileOptions } from '../../project/page-files.js'
import { addManifest, assetsIn, noneUsed, type Used, usedByAll } from '../../project/page-manifest.js'
import type { Bundler, Project } from '../../project/project.js'
import { relocate } from '../../project/relocate.js'
import { formatOf, renderPage } from '../../project/render-page.js'
import { declared, neededAssets, withDeclaredIslands } from '../../project/site-bundle.js'
import { isFile, toPath, toSlashes } from '../../shared/node/paths.js'
import { assertMarksKept, joined, type Needs, needsOf, problemsOf } from './needs.js'
import type { LinkablePage, Linked, SitePage, SitePageOptions } from './types.js'
import { findUrlProps } from './url-props.js'

/** What the Vite plugin changes of `link`. */
interface Linking {
  /** What all pages use, since Vite links them one by one. */
  used?: Used
  /** Gives the browser's code, if the host has built it. */
  bundler?: Bundler | undefined
  /** A dev server's links, in place of a bundle's. */
  live?: { links: SiteLinks; state: LiveState } | undefined
}

function readPath(path: unknown): string {
  const name = typeof path === 'string' ? posix.normalize(toSlashes(path).replace(/^\/+/, '')) : '.'
  if (name !== '.' && !name.startsWith('../') && !isAbsolute(name)) return name
  throw new TypeError(
    `path must be the page's place in the output, such as "guide/index.html", not ${JSON.stringify(path)}.`,
  )
}

/** Renders and links the pages that a host hands over. `createSite` and the Vite plugin are made of it. */
export class HostedPages {
  readonly #project: Project
  readonly #leavesUrls: boolean
  /** The last two compilations, since an edit may come between a page's `render` and its `link`. */
  #recent: CompiledComponents[] = []
  readonly #reported = new WeakSet<RawDiagnostic[]>()

  constructor(project: Project, leavesUrls = false) {
    this.#project = project
    this.#leavesUrls = leavesUrls
  }

  async render(source: string, options: SitePageOptions): Promise<SitePage> {
    const path = readPath(options?.path)
    const { base, islands, page } = this.#project.options
    const {
      filename = path,
      format = formatOf(path) ?? 'html',
      data = page.data,
      withIds,
      idPrefix,
    } = options
    const file = toSlashes(filename)
    const components = await this.#components()
    const files: FileOptions = {
      source: options.filename,
      onRead: this.#project.reads.begin(this.#leavesUrls ? toPath(file) : path),
      // A generator may have taken the front matter off.
      readSource: () => (options.filename && isFile(file) ? readFileSync(file, 'utf8') : undefined),
    }
    const inFile = (found: RawDiagnostic[]): RawDiagnostic[] =>
      options.filename ? relocate(found, file, source) : found
    const { html, head, manifest, exported, loader, emitted } = await renderPage(
      islands ? withDeclaredIslands(components, islands) : components,
      source,
      {
        file,
        format,
        place: { base, path },
        leavesUrls: this.#leavesUrls,
        withIds,
        idPrefix,
        files,
        mayGetHead: true,
        awaitsLoader: true,
      },
      { ...this.#project.options, page: { ...page, data } },
    ).catch((error) =>
      Promise.reject(error instanceof Failed ? new Failed(inFile(error.diagnostics)) : error),
    )
    const { version } = components.compiled
    const urlProps = findUrlProps(exported, html)
    const needs: Needs = {
      version,
      path,
      file,
      head,
      loader,
      manifest: { ...manifest, warnings: [] },
      urlProps,
      emitted: [...emitted].map(([name, bytes]) => [name, Buffer.from(bytes).toString('base64')]),
    }
    return { html, needs, ...splitByLevel(inFile(manifest.warnings)) }
  }

  async link(pages: readonly LinkablePage[], host: Linking = {}): Promise<Linked> {
    const lists = Array.from(Array.isArray(pages) ? pages : [undefined], needsOf)
    const all = lists.flat()
    const alone = new Set(lists.flatMap((list) => (list.length === 1 ? list[0].path : [])))
    const components = await this.#componentsOf(all)
    const { base, islands, everyPage, assets: folder } = this.#project.options
    const used = host.used ?? (islands ? declared(components, islands) : noneUsed())
    for (const { manifest } of all) addManifest(used, manifest)
    const needsBundle = !host.live && (everyPage || all.some(({ manifest }) => manifest.islands > 0))
    const { links, assets, bundle } = await this.#project.siteBundle(
      components,
      used,
      needsBundle ? host.bundler : () => undefined,
    )
    const warnings = [components.compiled.warnings, bundle?.warnings ?? []].flatMap((found) =>
      this.#reported.has(found) ? [] : this.#reported.add(found) && found,
    )

    const texts = pages.map(({ html }, index) => {
      const needs = joined(lists[index], alone, components.styles)
      assertMarksKept(needs, html)
      const linked = linkPage(
        host.live?.links ?? links,
        { ...needs, html },
        { base, path: needs.path },
        host.live?.state,
      )
      for (const problem of [linked.problem, ...problemsOf(needs, html, links.everyPage?.islandKeys)])
        if (problem) warnings.push({ file: needs.file, problem })
      return linked.html
    })
    const named = [
      ...all.flatMap(({ manifest }) => assetsIn(manifest)),
      ...(everyPage ? usedByAll(components, used).styles : []),
      ...components.assets.outside(folder),
    ]
    return {
      pages: texts,
      assets: new Map([
        ...neededAssets(components, named, everyPage && !host.live),
        ...assets,
        ...all.flatMap(({ emitted = [] }) =>
          emitted.map(([name, text]) => [name, Buffer.from(text, 'base64')] as const),
        ),
      ]),
      ...splitByLevel(warnings),
    }
  }

  async #components(): Promise<CompiledComponents> {
    const components = await this.#project.components()
    if (this.#recent[0] !== components) this.#recent = [components, ...this.#recent.slice(0, 1)]
    return components
  }

  async #componentsOf(all: Needs[]): Promise<CompiledComponents> {
    const fits = ({ compiled }: CompiledComponents): boolean =>
      all.every(({ version }) => version === compiled.version)
    const found = (all.length > 0 && this.#recent.find(fits)) || (await this.#components())
    const old = all.find(({ version }) => version !== found.compiled.version)
    if (old)
      throw new Error(`${old.file} was rendered before the components were read again. Render it again.`)
    return found
  }
}
