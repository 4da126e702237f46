import { basename, dirname, resolve } from 'node:path'
import { componentTree } from '../compile/compile.js'
import { type CompiledComponents, openComponents } from '../compile/components.js'
import { diagnose, shortPath } from '../compile/diagnostics.js'
import { isWithin } from '../compile/paths.js'
import { type BuildResult, emptyResult } from '../site/result.js'
import type { Settings } from '../site/settings.js'
import { SiteBuild } from '../site/site-build.js'
import { listSources } from '../site/sources.js'
import { FolderWatcher } from './watch.js'

/** Saving a file is several events. */
const QUIET_MILLISECONDS = 30
/** Files among the pages that a component is likely to read. */
const DATA = /\.(?:json|ya?ml|csv|toml|txt)$/

/** Builds a site, and again whenever its files change. */
export class Rebuilder {
  readonly #settings: Settings
  readonly #onBuild: (result: BuildResult) => void
  readonly #watcher = new FolderWatcher((path) => this.#changed(path))
  /** Unset when the components have to be compiled again. */
  #components: Promise<CompiledComponents> | undefined
  #pageFolders: string[] = []
  #pageFiles = new Set<string>()
  /** Files that components import, kept over a failed compilation. */
  readonly #imports = new Set<string>()
  #timer: NodeJS.Timeout | undefined
  #queue: Promise<void> = Promise.resolve()
  #closed = false

  constructor(settings: Settings, onBuild: (result: BuildResult) => void) {
    this.#settings = settings
    this.#onBuild = onBuild
  }

  /** Builds after any build that is under way. */
  build(): Promise<void> {
    this.#queue = this.#queue.then(async () => {
      if (this.#closed) return
      const start = performance.now()
      const result = await this.#build().catch((error) =>
        emptyResult(diagnose(shortPath(this.#settings.input), error)),
      )
      this.#onBuild({ ...result, milliseconds: Math.round(performance.now() - start) })
    })
    return this.#queue
  }

  async close(): Promise<void> {
    this.#closed = true
    clearTimeout(this.#timer)
    await this.#queue
    this.#watcher.set([])
  }

  async #build(): Promise<BuildResult> {
    this.#watch()
    // A component may read any file beside it, so after a change there every page is rendered.
    const afresh = !this.#components
    this.#components ??= openComponents(this.#settings.components, this.#settings.out)
    try {
      const components = await this.#components
      if (afresh) {
        for (const input of components.compiled.inputs) this.#imports.add(input)
        this.#watch()
      }
      return await new SiteBuild(components, this.#settings).run(undefined, afresh)
    } catch (error) {
      this.#components = undefined
      for (const { file } of diagnose('.', error)) if (file !== '.') this.#imports.add(resolve(file))
      this.#watch()
      throw error
    }
  }

  #watch(): void {
    const { input, components } = this.#settings
    const imported = [...this.#imports].filter((path) => !path.includes('node_modules')).map(dirname)
    // Their parents show when a generator removes one of them and makes it again.
    const folders = new Set([dirname(input), dirname(components), ...imported])
    try {
      const pages = listSources(this.#settings)
      // A linked page's target may lie anywhere.
      this.#pageFiles = new Set([...pages.files.values(), ...pages.links])
      this.#pageFolders = pages.folders
      for (const file of this.#pageFiles) folders.add(dirname(file))
      for (const folder of [...this.#pageFolders, ...componentTree(components, this.#settings.out).folders])
        folders.add(folder)
    } finally {
      this.#watcher.set(folders)
    }
  }

  #changed(path: string): void {
    const { input, out, components } = this.#settings
    if (isWithin(out, path) || basename(path) === '.competent') return
    const isCode = isWithin(components, path) || this.#imports.has(path)
    const isInput = path === input || this.#pageFiles.has(path) || this.#pageFolders.includes(dirname(path))
    // After a failed compilation, any new file may be the one that was missing.
    if (!isCode && !isInput && (this.#components || !/\.(?:[cm]?[jt]sx?|css|json)$/.test(path))) return
    if (isCode || DATA.test(path)) this.#components = undefined
    clearTimeout(this.#timer)
    this.#timer = setTimeout(() => this.build(), QUIET_MILLISECONDS)
  }
}
