import { type Bundle, bundleIslands } from '../compile/bundle.js'
import { type CompiledComponents, openComponents } from '../compile/components.js'
import { shortPath } from '../compile/diagnostics.js'
import type { Assets } from '../compile/esbuild.js'
import { addToHead, Linker, normalizeBase } from '../site/links.js'
import { type PageOptions, type Rendered, renderText, type Usage } from '../site/page.js'
import { checkedPageOptions, folderOf, type SiteOptions } from '../site/settings.js'

/** For a plugin, whose host hands over pages one at a time. Render them all first, and then link them. */
export class HostedSite {
  readonly components: string
  /** All that linked pages need. */
  readonly assets: Assets = new Map()
  /** The files that the components are made from, as last compiled. */
  inputs: readonly string[] = []
  readonly #base: string
  readonly #options: PageOptions
  #components: Promise<CompiledComponents> | undefined
  readonly #keys = new Set<string>()
  #bundle: Promise<Bundle> | undefined

  constructor(options: SiteOptions) {
    this.components = folderOf('components', options.components ?? 'components')
    this.#base = normalizeBase(options.base)
    this.#options = checkedPageOptions(options)
  }

  /** Has the components compiled again when they are next needed. */
  invalidate(): void {
    this.#components = undefined
    this.#bundle = undefined
    this.#keys.clear()
  }

  /** Rejects with an error that lists all that is wrong with the page. */
  async render(html: string, file: string): Promise<Rendered> {
    const rendered = await renderText(await this.#open(), html, shortPath(file), 'html', this.#options)
    for (const key of rendered.usage.islandKeys) {
      if (!this.#keys.has(key)) this.#bundle = undefined
      this.#keys.add(key)
    }
    return rendered
  }

  /** Adds the tags for a rendered page's styles and script. `name` is its path in the output. */
  async link(html: string, name: string, usage: Usage): Promise<string> {
    const components = await this.#open()
    if (usage.islands > 0) this.#bundle ??= bundleIslands(components, this.#keys)
    const bundle = await this.#bundle
    for (const [path, bytes] of [...components.compiled.assets, ...(bundle?.assets ?? [])])
      this.assets.set(path, bytes)
    const linker = new Linker(this.#base, name)
    return addToHead(html, linker.styles(usage) + linker.scripts(usage, bundle), 'html')
  }

  async #open(): Promise<CompiledComponents> {
    this.#components ??= openComponents(this.components)
    try {
      const components = await this.#components
      this.inputs = components.compiled.inputs
      return components
    } catch (error) {
      this.#components = undefined
      throw error
    }
  }
}
