import { type Path, toPath } from '../shared/node/paths.js'
import { stampOf } from '../shared/node/stamp.js'
import { bundleIslands, islandsAmong } from './browser/browser-build.js'
import type { Bundle, Compiled, CompileOptions } from './compiled.js'
import { type CompiledComponents, loadComponents } from './components/components.js'
import { diagnose, Failed, type RawDiagnostic } from './diagnostics.js'
import { ModuleFolder } from './server/module-folder.js'
import { compile } from './server/server-build.js'

/** Compiles the components when they are asked for. */
export class Compiler<Options extends CompileOptions = CompileOptions> {
  readonly options: Options
  /** The last successful compilation. */
  last: Compiled | undefined
  /** The files that `last` was made from, and those that have failed since. */
  inputs = new Set<Path>()
  /** The failures of the latest compilation. */
  failures: RawDiagnostic[] = []
  /** Listeners that are called after every compilation. */
  readonly onCompile = new Set<() => void>()
  readonly #modules = new ModuleFolder()
  #current: Promise<CompiledComponents> | undefined
  /** Compilations take turns, so that the newest is the last to finish. */
  #turn: Promise<unknown> = Promise.resolve()
  #generation = 0
  #stamps = ''
  #bundle: { components: CompiledComponents; keys: string; made: Promise<Bundle> } | undefined

  constructor(options: Options) {
    this.options = options
  }

  /** Rejects with `Failed`. */
  components(): Promise<CompiledComponents> {
    this.#current ??= this.#turn.then(() => this.#compile())
    this.#turn = this.#current.catch(() => {})
    return this.#current
  }

  /** The browser's code for the islands with these keys. */
  bundle(components: CompiledComponents, keys: Iterable<string>): Promise<Bundle> {
    const islands = islandsAmong(components, keys)
    const list = [...islands.keys()].join(' ')
    if (this.#bundle?.components !== components || this.#bundle.keys !== list)
      this.#bundle = { components, keys: list, made: bundleIslands(this.options, components, islands) }
    return this.#bundle.made
  }

  /** Has the components compiled again. With `rerun`, all of their modules run again, since they may read any file. */
  invalidate(rerun: boolean): void {
    this.#current = undefined
    if (rerun) this.#generation++
  }

  /** Whether one of the user's files has changed since the last compilation. */
  protected isEdited(): boolean {
    return this.#stamps !== this.#stampInputs()
  }

  #stampInputs(): string {
    return [...(this.last?.importers.keys() ?? []), ...(this.last?.files.map(({ path }) => path) ?? [])]
      .map((path) => (path.includes('/node_modules/') ? '' : stampOf(path)))
      .join()
  }

  async close(): Promise<void> {
    await this.#turn
    this.#modules.close()
  }

  async #compile(): Promise<CompiledComponents> {
    try {
      this.last = await compile(this.options, this.#modules, this.#generation)
      this.inputs = new Set(this.last.inputs)
      this.#stamps = this.#stampInputs()
      const components = await loadComponents(this.last)
      this.failures = []
      return components
    } catch (error) {
      this.failures = diagnose('.', error)
      if (error instanceof Failed) for (const { file } of error.diagnostics) this.inputs.add(toPath(file))
      throw error
    } finally {
      for (const listener of this.onCompile) listener()
    }
  }
}
