import { isAbsolute, posix } from 'node:path'
import { escapeAttribute } from 'entities/escape'
import { pageBase } from '../../common/placeholders.js'
import { ISLAND } from '../../common/record.js'
import { type Bundle, type CompileOptions, pathsOf } from '../../compile/compiled.js'
import { Compiler } from '../../compile/compiler.js'
import type { CompiledComponents } from '../../compile/components/components.js'
import { fileUseOf } from '../../compile/file-use.js'
import { ignore } from '../../engine/maybe.js'
import { Failed, type Finding, sortOut } from '../../node/diagnostics.js'
import { exists, toNative, toSlashes } from '../../node/paths.js'
import { addToHead, withHead } from '../../project/head.js'
import { fetchesScripts, isWholePage, Linker, loaderOf, withLoaderName } from '../../project/linker.js'
import { checkedPageOptions, islandKeys, type PageOptions, readIslands } from '../../project/options.js'
import { neededAssets, siteLinks } from '../../project/release.js'
import { formatOf, type Rendered, renderText } from '../../project/render-page.js'
import { prefixFor, urlOf, withAssetUrls } from '../../project/urls.js'
import { addUsage, assetsIn, type Usage, type Used, usedByAll } from '../../project/usage.js'
import { relocate } from './relocate.js'
import type { CreateSiteOptions, LinkablePage, Linked, Site, SitePage, SitePageOptions } from './types.js'
import { findUrlProps, type UrlProp } from './url-props.js'

export interface Needs {
  /** That of the components which rendered the page. */
  version: string
  path: string
  file: string
  usage: Usage
  urlProps: UrlProp[]
  /** What `Head` holds, for a page that has still to get its head. */
  head: string | undefined
  loader: Rendered['loader']
}

/** What the Vite plugin changes of `link`. */
export interface Host {
  /** What all pages use, since Vite links them one by one. */
  used?: Used
  /** The browser's code, if the host has built it. */
  bundle?(components: CompiledComponents): Bundle
  /** A dev server's tags, in place of a bundle's. */
  tags?(usage: Usage, prefix: string): string
}

export function needsOf(page: LinkablePage): Needs {
  if (typeof page?.html === 'string' && page.needs && 'usage' in page.needs) return page.needs as Needs
  throw new TypeError('link takes a list of what render gave. To change a page, write { ...page, html }.')
}

function readPath(path: unknown): string {
  const name = typeof path === 'string' ? posix.normalize(toSlashes(path).replace(/^\/+/, '')) : '.'
  if (name !== '.' && !name.startsWith('../') && !isAbsolute(name)) return name
  throw new TypeError(
    `path must be the page's place in the output, such as "guide/index.html", not ${JSON.stringify(path)}.`,
  )
}

/** Renders and links the pages that a host hands over. `createSite` and the Vite plugin are made of it. */
export class HostedSite implements Site {
  readonly compiler: Compiler
  readonly everyPage: boolean
  readonly #inlineStyles: boolean
  readonly #options: PageOptions
  readonly #islands: readonly string[] | undefined
  readonly #leavesUrls: boolean
  /** The last two compilations, since an edit may come between a page's `render` and its `link`. */
  #recent: CompiledComponents[] = []
  readonly #reported = new WeakSet<Finding[]>()

  /** With `leavesUrls`, the URLs of imported files keep `pageBase` until `link`, so that the host does not touch them. */
  constructor(compiling: CompileOptions, options: CreateSiteOptions, leavesUrls = false) {
    this.compiler = new Compiler(compiling)
    this.everyPage = options.everyPage ?? false
    this.#inlineStyles = options.inlineStyles ?? false
    this.#options = checkedPageOptions(options)
    this.#islands = options.islands && readIslands(options.islands)
    this.#leavesUrls = leavesUrls
  }

  get inputs(): string[] {
    const { options, inputs, last } = this.compiler
    const globbed = fileUseOf(last).globs.map(({ folder }) => folder)
    const imported = [...inputs, ...globbed].filter(
      (path) => !path.includes('/node_modules/') && path !== options.project,
    )
    return [...new Set([...pathsOf(options.components), ...imported])].filter(exists).map(toNative)
  }

  async reload(): Promise<void> {
    this.compiler.invalidate(true)
    await this.compiler.components().catch(ignore)
  }

  close(): Promise<void> {
    return this.compiler.close()
  }

  async render(source: string, options: SitePageOptions): Promise<SitePage> {
    const path = readPath(options?.path)
    const { filename = path, format = formatOf(path) ?? 'html', data = this.#options.data, withIds } = options
    const { base } = this.compiler.options
    const file = toSlashes(filename)
    const components = await this.#components()
    const islands = this.#islands && new Set(islandKeys(components, this.#islands))
    const inFile = (found: Finding[]): Finding[] => (options.filename ? relocate(found, file, source) : found)
    const { html, head, usage, exported, loader } = await renderText(
      { ...components, registry: islands ? { ...components.registry, islands } : components.registry },
      source,
      { file, format, url: urlOf(base, path), withIds, mayGetHead: true, awaitsLoader: true },
      { ...this.#options, data },
    ).catch((error) => Promise.reject(error instanceof Failed ? new Failed(inFile(error.findings)) : error))
    const whole = this.#leavesUrls ? html : withAssetUrls(html, prefixFor(base, path, html).prefix)
    const { version } = components.compiled
    const needs: Needs = {
      version,
      path,
      file,
      head,
      loader,
      usage: { ...usage, warnings: [] },
      urlProps: findUrlProps(exported, html),
    }
    return { html: whole, needs, ...sortOut(inFile(usage.warnings)) }
  }

  async link(pages: readonly LinkablePage[], host: Host = {}): Promise<Linked> {
    const all = Array.from(Array.isArray(pages) ? pages : [undefined], needsOf)
    const components = await this.#componentsOf(all)
    const used = host.used ?? { islandKeys: new Set(), assets: new Set(this.#islands && components.styles) }
    for (const key of this.#islands ? islandKeys(components, this.#islands) : []) used.islandKeys.add(key)
    for (const { usage } of all) addUsage(used, usage)
    const needsBundle =
      !host.tags && used.islandKeys.size > 0 && (this.everyPage || all.some(({ usage }) => usage.islands > 0))
    const bundle = needsBundle
      ? (host.bundle?.(components) ?? (await this.compiler.bundle(components, used.islandKeys)))
      : undefined
    const { everyPage } = this
    const { links, assets } = siteLinks(components, bundle, used, {
      everyPage,
      inlineStyles: this.#inlineStyles,
    })
    const warnings = [components.compiled.warnings, bundle?.warnings ?? []].flatMap((found) =>
      this.#reported.has(found) ? [] : this.#reported.add(found) && found,
    )

    const texts = pages.map(({ html }, index) => {
      const { path, file, usage, head, loader } = all[index]
      const format = formatOf(path) ?? 'html'
      const { prefix, problem } = prefixFor(this.compiler.options.base, path, html)
      const isLinked = usage.islands + usage.styles.length > 0 || format === 'markdown' || isWholePage(html)
      const own = {
        ...links,
        everyPage: isLinked ? links.everyPage : undefined,
        isAsync: fetchesScripts(html),
      }
      const tags = host.tags?.(usage, prefix) ?? new Linker(own, prefix).tags(usage)
      for (const each of [tags && problem, ...problemsOf(all[index], html)])
        if (each) warnings.push({ file, problem: each })
      const whole = withAssetUrls(head ? withHead(html, head, format) : html, prefix)
      return addToHead(withLoaderName(whole, loader, loaderOf(links) ?? ''), tags, format)
    })
    const named = [
      ...all.flatMap(({ usage }) => assetsIn(usage)),
      ...(everyPage ? usedByAll(components, used).styles : []),
      ...components.assets.outside(this.compiler.options.assets),
    ]
    return {
      pages: texts,
      assets: new Map([...neededAssets(components, named, everyPage && !host.tags), ...assets]),
      ...sortOut(warnings),
    }
  }

  async #components(): Promise<CompiledComponents> {
    const components = await this.compiler.components()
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

/** What the host has done to a page that its islands cannot bear. */
function problemsOf({ usage, urlProps }: Needs, html: string): string[] {
  if (usage.islands > 0 && !html.includes(` ${ISLAND}`))
    return [
      'Its islands were lost after they were rendered. Have the converter or the sanitiser keep raw HTML and its attributes.',
    ]
  return urlProps
    .filter(({ value }) => !value.startsWith(pageBase()) && !html.includes(`="${escapeAttribute(value)}"`))
    .map(
      ({ key, value }) =>
        `The URL "${value}" was rewritten in the markup of <${key}> but not in its props, so the island may ask for the old one. Write the URL in full, or import the file in the component.`,
    )
}
