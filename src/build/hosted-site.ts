import { escapeAttribute } from 'entities/escape'
import { type Assets, type Bundle, type CompileOptions, PAGE_BASE } from '../compile/compiled.js'
import { Compiler } from '../compile/compiler.js'
import type { CompiledComponents } from '../compile/components/components.js'
import { type Diagnostic, linesOf, shortPath, sortOut } from '../compile/diagnostics.js'
import { isWholePage, Linker } from '../page/links.js'
import { checkedPageOptions, type PageOptions, type SiteOptions } from '../page/options.js'
import { renderText } from '../page/render.js'
import { prefixFor, urlOf, withAssetUrls } from '../page/urls.js'
import { addUsage, assetsIn, type Usage, type Used, usedByAll } from '../page/usage.js'
import { findUrlProps, type UrlProp } from './url-props.js'

export interface HostedPage {
  usage: Usage
  urlProps: UrlProp[]
  file: string
  /** The components that rendered the page. */
  components: CompiledComponents
}

/** For a plugin, whose host hands over pages one at a time. Render them all first, and then link them. */
export class HostedSite {
  readonly compiler: Compiler
  /** The files that the linked pages need. */
  readonly assets: Assets = new Map()
  /** What the pages rendered so far use. */
  readonly used: Used = { islandKeys: new Set(), assets: new Set() }
  readonly everyPage: boolean
  readonly #options: PageOptions
  readonly #warn: (message: string) => void
  readonly #reported = new WeakSet<Diagnostic[]>()

  constructor(compiling: CompileOptions, options: SiteOptions, warn: (message: string) => void) {
    this.compiler = new Compiler(compiling)
    this.#options = checkedPageOptions(options)
    this.everyPage = options.everyPage ?? false
    this.#warn = warn
  }

  /** Starts a build of the whole site. */
  reset(): void {
    this.compiler.invalidate(true)
    for (const each of [this.assets, this.used.islandKeys, this.used.assets]) each.clear()
  }

  /** Whether a rendered page has anything to be settled or linked. */
  needsLinks({ usage }: HostedPage, html: string): boolean {
    return usage.instances > 0 || (this.everyPage && isWholePage(html))
  }

  /** Rejects with an error that lists all that is wrong with the page. `name` is its path in the output. */
  async render(html: string, path: string, name: string): Promise<HostedPage & { html: string }> {
    const file = shortPath(path)
    const url = urlOf(this.compiler.options.base, name)
    const components = await this.compiler.components()
    const rendered = await renderText(components, html, { file, format: 'html', url }, this.#options)
    addUsage(this.used, rendered.usage)
    const named = [...assetsIn(rendered.usage), ...components.assets.outside(this.compiler.options.assets)]
    for (const [name, bytes] of components.assets.withNeeds(named)) this.assets.set(name, bytes)
    this.#report(components.compiled.warnings)
    this.#report(rendered.usage.warnings)
    const urlProps = findUrlProps(rendered.exported, rendered.html)
    return { html: rendered.html, usage: rendered.usage, urlProps, file, components }
  }

  /** Completes the URLs in what the host has made of a rendered page. `name` is its path in the output. */
  settle({ file, urlProps }: HostedPage, html: string, name: string): { html: string; prefix: string } {
    const { prefix, problem } = prefixFor(this.compiler.options.base, name, html)
    if (problem) this.#warn(`${file}: ${problem}`)
    for (const { key, value } of urlProps.filter(
      (prop) => !prop.value.startsWith(PAGE_BASE) && !html.includes(`="${escapeAttribute(prop.value)}"`),
    )) {
      this.#warn(
        `${file}: The URL "${value}" was rewritten in the markup of <${key}> but not in its props, so the island may ask for the old one. Write the URL in full, or import the file in the component.`,
      )
    }
    return { html: withAssetUrls(html, prefix), prefix }
  }

  /** The tags for a page's styles and script. Without `hostBundle`, the bundle is made by our own Vite. */
  async tagsFor({ usage, components }: HostedPage, prefix: string, hostBundle?: Bundle): Promise<string> {
    const islandKeys = [...this.used.islandKeys]
    const hasIslands = this.everyPage ? islandKeys.length > 0 : usage.islands > 0
    const bundle = hasIslands
      ? (hostBundle ?? (await this.compiler.bundle(components, islandKeys)))
      : undefined
    for (const [name, bytes] of bundle?.assets ?? []) this.assets.set(name, bytes)
    this.#report(bundle?.warnings ?? [])
    const everyPage = this.everyPage ? usedByAll(components, this.used) : undefined
    return new Linker({ scripts: bundle?.scripts, everyPage }, prefix).tags(usage)
  }

  #report(warnings: Diagnostic[]): void {
    if (!this.#reported.has(warnings)) for (const line of linesOf(sortOut(warnings))) this.#warn(line)
    this.#reported.add(warnings)
  }
}
