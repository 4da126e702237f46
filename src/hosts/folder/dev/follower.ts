import type { CompiledComponents } from '../../../compile/components/components.js'
import { diagnose, shortPath, sortOut } from '../../../node/diagnostics.js'
import { isFolder } from '../../../node/paths.js'
import type { Project } from '../../../project/project.js'
import { FolderBuild } from '../folder-build.js'
import { type BuildResult, emptyResult } from '../result.js'
import type { FolderSettings } from '../settings.js'

/** A long build would slow the next edit, so it waits for a longer pause. */
const SHORTEST_PAUSE = 400
const LONGEST_PAUSE = 1500

/** Gets a build's result, and the keys that are islands somewhere. */
type OnBuild = (result: BuildResult, islandKeys: string[]) => void

/** Brings the output folder up to date when edits pause. A further edit stops it. */
export class OutputFollower {
  #islandKeys: string[] = []
  #pause = LONGEST_PAUSE
  readonly #project: Project<FolderSettings>
  readonly #onBuild: OnBuild
  #built: CompiledComponents | undefined
  #timer: NodeJS.Timeout | undefined
  #queue: Promise<void> = Promise.resolve()
  #running = new AbortController()

  constructor(project: Project<FolderSettings>, onBuild: OnBuild) {
    this.#project = project
    this.#onBuild = onBuild
  }

  schedule(): void {
    this.#running.abort()
    clearTimeout(this.#timer)
    this.#timer = setTimeout(() => this.build(), this.#pause)
  }

  build(): Promise<void> {
    this.#running = new AbortController()
    const { signal } = this.#running
    this.#queue = this.#queue.then(async () => {
      const start = performance.now()
      const result = await this.#build(signal).catch((error) =>
        emptyResult(signal.aborted ? [] : diagnose(shortPath(this.#project.options.input), error)),
      )
      if (signal.aborted) return
      const milliseconds = Math.round(performance.now() - start)
      this.#pause = Math.min(LONGEST_PAUSE, Math.max(SHORTEST_PAUSE, 2 * milliseconds))
      this.#onBuild({ ...result, milliseconds }, this.#islandKeys)
    })
    return this.#queue
  }

  async close(): Promise<void> {
    this.#running.abort()
    clearTimeout(this.#timer)
    await this.#queue
  }

  async #build(signal: AbortSignal): Promise<BuildResult> {
    signal.throwIfAborted()
    const components = await this.#project.components()
    const file = shortPath(this.#project.options.input)
    if (!isFolder(file)) {
      const problem = `There is no folder of pages here yet. It is built when it comes.`
      return { ...emptyResult([]), ...sortOut([{ file, problem }]) }
    }
    const build = new FolderBuild(this.#project, components)
    // A component may read any file, so every page is rendered after the components are compiled again.
    const result = await build.run({ rendersAll: components !== this.#built, signal })
    this.#built = components
    this.#islandKeys = [...build.islandKeys]
    return result
  }
}
