import { randomUUID } from 'node:crypto'
import { readFileSync } from 'node:fs'
import { basename, join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { stringify } from 'devalue'
import { type Bundle, bundleIslands } from './bundle.js'
import { type Assets, hash } from './esbuild.js'
import { type Diagnostic, diagnose, shortPath } from './failure.js'
import { type Job, type JobContext, JobRunner, type Outcome, type Waiting } from './job.js'
import type { Kit } from './kit.js'
import { formatOf } from './page.js'
import { runJobs } from './pool.js'
import type { BuildOptions, Settings } from './settings.js'
import { addOtherIslands, inShard } from './shard.js'
import { BuildState } from './state.js'
import { realPath, type Tree, walk } from './walk.js'

export interface BuildResult {
  /** Pages that are up to date in the output, skipped ones included. */
  pages: number
  /** Pages that `incremental` left as they were. */
  skipped: number
  /** Other files that are up to date in the output. */
  copied: number
  instances: number
  islands: number
  /** The size of the whole bundle, in bytes. */
  javascript: { bytes: number; gzipped: number }
  /** Threads that were used besides the main one. */
  workers: number
  milliseconds: number
  /** If there are any, the files that they name have kept their last good output. */
  failures: Diagnostic[]
  warnings: Diagnostic[]
}

export const emptyResult = (failures: Diagnostic[]): BuildResult => ({
  pages: 0,
  skipped: 0,
  copied: 0,
  instances: 0,
  islands: 0,
  javascript: { bytes: 0, gzipped: 0 },
  workers: 0,
  milliseconds: 0,
  failures,
  warnings: [],
})

export function inputTree({ input, out, components }: Settings): Tree {
  const skipped = [out, components, realPath('node_modules')]
  return walk(input, (folder) => skipped.includes(folder) || /^\.(?:git|competent)$/.test(basename(folder)))
}

/** The options as text, if they are plain data. Only then can they be compared, or go to a worker. */
function describeOptions({ page, base }: Settings): string | undefined {
  try {
    return stringify([page, base])
  } catch {
    return undefined
  }
}

/** Stands for options that cannot be compared, for as long as they are the same object. */
const identities = new WeakMap<object, string>()

function fingerprintOf({ compiled }: Kit, settings: Settings, described: string | undefined): string {
  identities.set(settings, identities.get(settings) ?? randomUUID())
  const own = readFileSync(new URL('../../package.json', import.meta.url), 'utf8')
  const options = described ?? identities.get(settings)
  return hash(JSON.stringify([own, options, compiled.code, compiled.files]))
}

/** One build of a site. */
export class SiteBuild {
  readonly #kit: Kit
  readonly #settings: Settings
  readonly #state: BuildState
  readonly #context: JobContext
  readonly #runner: JobRunner
  readonly #workers: number | undefined
  readonly #result = emptyResult([])
  readonly #waiting = new Map<string, Waiting>()
  /** The files that are up to date, and those of them that were so already. */
  readonly #done = new Set<string>()
  readonly #skipped = new Set<string>()

  constructor(kit: Kit, settings: Settings) {
    this.#kit = kit
    this.#settings = settings
    this.#state = new BuildState(settings)
    const described = describeOptions(settings)
    this.#workers = described ? settings.workers : 0
    this.#context = {
      settings,
      scratch: this.#state.scratch,
      fingerprint: fingerprintOf(kit, settings, described),
    }
    this.#runner = new JobRunner(kit, this.#context)
  }

  /** `afresh` renders every page, even in an incremental build. */
  async run(onProgress?: BuildOptions['onProgress'], afresh = false): Promise<BuildResult> {
    try {
      const { files, failures } = inputTree(this.#settings)
      this.#result.failures.push(...failures)
      const own = files.filter((name) => inShard(name, this.#settings))
      const skips = (name: string): boolean => this.#settings.incremental && !(afresh && formatOf(name))
      await this.#runAll(
        own.map((name) => ({
          name,
          known: skips(name) ? this.#state.intact(name)?.source || undefined : undefined,
        })),
        onProgress,
      )

      const bundle = await this.#bundle(files.filter((name) => !inShard(name, this.#settings)))
      const assets: Assets = new Map([...this.#kit.compiled.assets, ...(bundle?.assets ?? [])])
      this.#writeAssets(assets)
      if (bundle) await this.#finishPages(bundle)
      // A page that failed keeps its last output, which may need the old assets.
      if (this.#result.failures.length === 0) this.#removeAllBut(new Set([...files, ...assets.keys()]))
      return this.#summarize(own, bundle)
    } finally {
      this.#state.close()
    }
  }

  async #runAll(jobs: Job[], onProgress?: BuildOptions['onProgress']): Promise<void> {
    let count = 0
    const workers = await runJobs(jobs, {
      runner: this.#runner,
      workers: this.#workers,
      data: { compiled: this.#kit.compiled, context: this.#context },
      onOutcome: (outcome) => {
        this.#note(outcome)
        onProgress?.(++count, jobs.length)
      },
    })
    this.#result.workers = Math.max(this.#result.workers, workers)
  }

  #note({ name, written, waiting, failures }: Outcome): void {
    this.#done.delete(name)
    this.#skipped.delete(name)
    if (failures) {
      for (const failure of failures) this.#result.failures.push(failure)
      // So that it is not skipped next time.
      delete this.#state.files.get(name)?.source
    } else if (waiting) this.#waiting.set(name, waiting)
    else {
      this.#done.add(name)
      if (written) this.#state.files.set(name, written)
      else this.#skipped.add(name)
    }
  }

  async #bundle(otherShards: string[]): Promise<Bundle | undefined> {
    const pages = [
      ...this.#waiting.values(),
      ...[...this.#skipped].map((name) => this.#state.files.get(name)),
    ]
    const keys = new Set(pages.flatMap((page) => page?.usage?.islandKeys ?? []))
    if (otherShards.length > 0) await addOtherIslands(this.#kit, otherShards, this.#settings, keys)
    try {
      return keys.size > 0 ? await bundleIslands(this.#kit, keys) : undefined
    } catch (error) {
      this.#result.failures.push(...diagnose(shortPath(this.#settings.components), error))
      return undefined
    }
  }

  #writeAssets(assets: Assets): void {
    for (const [name, bytes] of assets) {
      try {
        // The name holds a hash of the content.
        if (!this.#state.intact(name))
          this.#state.files.set(name, { stamp: this.#runner.output.write(name, bytes) })
      } catch (error) {
        this.#result.failures.push(...diagnose(shortPath(join(this.#settings.out, name)), error))
        // No page is to link to what is not there.
        this.#waiting.clear()
      }
    }
  }

  async #finishPages(bundle: Bundle): Promise<void> {
    const outdated = [...this.#skipped].filter(
      (name) => (this.#state.files.get(name)?.loader ?? bundle.entry) !== bundle.entry,
    )
    await this.#runAll(outdated.map((name) => ({ name })))
    for (const [name, waiting] of this.#waiting) this.#note(await this.#runner.finish(name, waiting, bundle))
  }

  #removeAllBut(current: Set<string>): void {
    for (const name of [...this.#state.files.keys()]) {
      try {
        if (!current.has(name)) this.#state.remove(name)
      } catch (error) {
        this.#result.failures.push(...diagnose(shortPath(join(this.#settings.out, name)), error))
      }
    }
  }

  #summarize(names: string[], bundle: Bundle | undefined): BuildResult {
    const result = this.#result
    for (const name of names.filter((each) => this.#done.has(each))) {
      const usage = this.#state.files.get(name)?.usage
      result[usage ? 'pages' : 'copied']++
      if (!usage) continue
      if (this.#skipped.has(name)) result.skipped++
      result.instances += usage.instances
      result.islands += usage.islands
      for (const warning of usage.warnings) result.warnings.push(warning)
    }
    for (const bytes of bundle?.assets.values() ?? []) {
      result.javascript.bytes += bytes.length
      result.javascript.gzipped += gzipSync(bytes).length
    }
    // Threads finish in any order.
    result.failures.sort((a, b) => (a.file < b.file ? -1 : Number(a.file > b.file)))
    return result
  }
}
