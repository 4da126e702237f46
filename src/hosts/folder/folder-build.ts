import { readFileSync } from 'node:fs'
import type { Assets, Bundle } from '../../compile/compiled.js'
import { foldersOf } from '../../compile/compiled.js'
import type { CompiledComponents } from '../../compile/components/components.js'
import { componentTree } from '../../compile/components/keys.js'
import { diagnose, type Finding, fold, shortPath, some, sortOut } from '../../node/diagnostics.js'
import { join, type Path } from '../../node/paths.js'
import { stampOf } from '../../node/stamp.js'
import { cannotWrite } from '../../node/write.js'
import type { SiteLinks } from '../../project/linker.js'
import type { Project } from '../../project/project.js'
import { declared, neededAssets, type Release } from '../../project/release.js'
import { addUsage, assetsIn, type Usage } from '../../project/usage.js'
import { Conversion } from './convert/conversion.js'
import {
  FileRunner,
  type FileTask,
  type Outcome,
  type TaskContext,
  versionOf,
  type Waiting,
} from './file-task.js'
import { fingerprintOf } from './fingerprint.js'
import { importedModules, publicModules } from './imported-files.js'
import { OutputFolder, type Staged } from './output/folder.js'
import { Guard, refuseServerBundle } from './output/guard.js'
import { BuildRecord, recordFolder } from './output/record.js'
import { closeScratch, openScratch, stash } from './output/scratch.js'
import { type Placement, placementOf } from './placement.js'
import { runTasks } from './pool.js'
import { type BuildResult, countFile, emptyResult, sizeOfScripts } from './result.js'
import type { BuildOptions, FolderSettings } from './settings.js'
import { addOtherShards, inShard } from './shard.js'
import { listSources } from './sources.js'

/** One build of a site. */
export class FolderBuild {
  readonly #project: Project
  readonly #components: CompiledComponents
  readonly #settings: FolderSettings
  readonly #names: string[]
  readonly #modules: Map<string, Path>
  readonly #record: BuildRecord
  readonly #guard: Guard
  readonly #output: OutputFolder
  readonly #context: TaskContext
  readonly #conversion: Conversion
  readonly #runner: FileRunner
  readonly #placement: Placement
  readonly #result = { ...emptyResult([]), failures: [] as Finding[], warnings: [] as Finding[] }
  readonly #waiting = new Map<string, Waiting>()
  /** If set, files gather here, and none is moved into place until all are known to be allowed. */
  #held: Map<string, Staged> | undefined
  /** The files that are up to date, with each page's usage, and among them the files that were skipped. */
  readonly #done = new Map<string, Usage | undefined>()
  readonly #skipped = new Set<string>()
  /** The files that replace output of another folder of pages. */
  readonly #taken: string[] = []
  /** The assets that pages of this build need. */
  readonly #needed = new Set<string>()
  readonly #kept = new Set<string>()
  /** A page that an earlier build rendered in place is still there. */
  #needsOldAssets = false

  constructor(project: Project<FolderSettings>, components: CompiledComponents) {
    const settings = project.options
    const sources = listSources(settings)
    const scratch = openScratch(settings.dryRun ? undefined : recordFolder(settings))
    const trees = foldersOf(settings.components).map((folder) => componentTree(folder, [settings.out]))
    this.#project = project
    this.#components = components
    this.#settings = settings
    this.#modules = importedModules(sources.modules, components.compiled, settings)
    this.#names = [...sources.files.keys()].filter((name) => !this.#modules.has(name))
    this.#result.failures = sources.failures
    this.#result.warnings = [...components.compiled.warnings, ...sources.warnings]
    this.#record = new BuildRecord(settings, scratch)
    this.#guard = new Guard(settings, this.#record, sources, trees, components.compiled)
    this.#output = new OutputFolder(settings, this.#record, this.#guard)
    this.#context = {
      settings: { ...settings, vite: undefined },
      modules: [...this.#modules.keys()],
      scratch,
      fingerprint: fingerprintOf(components, settings),
    }
    this.#placement = placementOf(settings, this.#context.fingerprint)
    this.#conversion = new Conversion(settings, sources.converted)
    this.#runner = new FileRunner(components, this.#context, this.#conversion)
  }

  /** Rejects if the output would replace a source. */
  async run(onProgress: BuildOptions['onProgress']): Promise<BuildResult> {
    const placement = this.#placement
    try {
      this.#guard.checkOutputFolder()
      refuseServerBundle(this.#settings.out)
      const own = this.#names.filter((name) => inShard(name, this.#settings))
      const { compiled } = this.#components
      // This throws if the option lists an unknown key.
      declared(this.#components, this.#settings.islands)
      const { inTheWay, removable } = this.#output.outdated(
        new Set([...this.#names, ...compiled.assets.keys()]),
      )
      const optional = [...compiled.assets.keys()]
      this.#remove(inTheWay)
      const isThere = (name: string): boolean => stampOf(join(this.#settings.out, name)) !== ''
      if (
        placement.holdsFiles ||
        ![...own, ...optional.filter(isThere)].every((name) => this.#guard.mayWrite(name))
      )
        this.#held = new Map()

      this.#addNeeded(this.#components.assets.outside(this.#settings.assets))
      const known = (name: string) =>
        (placement.maySkip(name, this.#isFresh) && this.#record.intact(name)?.source) || undefined
      await this.#runAll(
        own.map((name) => ({ name, known: known(name) })),
        onProgress,
      )
      const frozen = placement.frozen(this.#skipped)
      const otherShards = this.#names.filter((name) => !inShard(name, this.#settings))
      const { links, assets = new Map(), bundle } = await this.#links(otherShards, frozen)
      if (links && this.#addAssets(assets)) await this.#finishPages(links, frozen)
      const modules = await this.#copyModules(bundle)
      this.#release()
      for (const name of [...this.#skipped, ...otherShards]) this.#keepEmitted(name)

      // A page that failed keeps its last output, which may need the old assets.
      const linksOldAssets = (name: string): boolean => {
        const { links, usage } = this.#record.get(name) ?? {}
        return Boolean(links ?? (usage && assetsIn(usage).length))
      }
      if (this.#result.failures.length === 0 && !this.#needsOldAssets && ![...frozen].some(linksOldAssets))
        this.#remove(
          [...removable, ...optional.filter((name) => this.#record.get(name))].filter(
            (name) => !(this.#needed.has(name) || this.#kept.has(name) || modules.includes(name)),
          ),
        )
      return this.#summarize([...own, ...modules], bundle)
    } finally {
      if (!this.#settings.dryRun) this.#record.save()
      closeScratch(this.#context.scratch, recordFolder(this.#settings))
    }
  }

  /** Whether what a page depends on is unchanged, and what it has emitted is still there. */
  readonly #isFresh = (name: string): boolean => {
    const { reads = [], usage } = this.#record.get(name) ?? {}
    return (
      reads.every(([path, stamp]) => this.#runner.stampOf(path) === stamp) &&
      (usage?.emitted ?? []).every((asset) => this.#record.intact(asset))
    )
  }

  /** A page that is not rendered now keeps the files that it has emitted. */
  #keepEmitted(name: string): void {
    for (const asset of this.#record.get(name)?.usage?.emitted ?? []) this.#kept.add(asset)
  }

  /** Copies the imported modules that the browser needs, and returns their names. */
  async #copyModules(bundle: Bundle | undefined): Promise<string[]> {
    const usages = [
      ...this.#done.values(),
      ...[...(this.#held?.values() ?? [])].map(({ written }) => written.usage),
    ]
    const linked = usages.flatMap((usage) => usage?.modules ?? [])
    const names = publicModules(this.#modules, linked, bundle?.inputs ?? [], this.#components.compiled)
    for (const name of names) this.#note(await this.#runner.run({ name }))
    const others = [...this.#modules.keys()].filter((name) => !names.includes(name))
    if (others.length > 0)
      this.#result.warnings.push({
        file: shortPath(this.#settings.input),
        hint: 'imported',
        problem: `These were not copied, since only the server imports them: ${some(others, 50)}. To copy one, name it in include (--include).`,
      })
    return names
  }

  async #runAll(tasks: FileTask[], onProgress?: BuildOptions['onProgress']): Promise<void> {
    let count = 0
    const workers = await runTasks(tasks, {
      runner: this.#runner,
      data: {
        compiled: this.#components.compiled,
        context: this.#context,
        converted: this.#conversion.sources,
      },
      onOutcome: (outcome) => {
        this.#note(outcome)
        onProgress?.(++count, tasks.length)
      },
    })
    this.#result.workers = Math.max(this.#result.workers, workers)
  }

  #note({ name, staged, waiting, untouched, failures, emitted }: Outcome): void {
    this.#done.delete(name)
    this.#skipped.delete(name)
    const usage = waiting?.usage ?? staged?.written.usage ?? untouched?.usage ?? this.#record.get(name)?.usage
    // Assets go first, so that no page links to what is not there.
    if (usage && !failures) this.#addNeeded(assetsIn(usage))
    if (emitted && !this.#addAssets(emitted)) return void this.#fail(name, [])
    if (failures) this.#fail(name, failures)
    else if (waiting) this.#waiting.set(name, waiting)
    else if (staged) this.#add(name, staged)
    else {
      this.#done.set(name, usage)
      if (!untouched) this.#skipped.add(name)
      if (untouched?.linksAssets) this.#needsOldAssets = true
    }
  }

  #fail(name: string, failures: Finding[]): void {
    for (const failure of failures) this.#result.failures.push(failure)
    const written = this.#record.get(name)
    // An empty `source` keeps the file from being skipped next time.
    if (written) this.#record.set(name, { ...written, source: '' })
  }

  /** Returns whether the file was held or placed. */
  #add(name: string, staged: Staged): boolean {
    if (this.#held) return Boolean(this.#held.set(name, staged))
    const isAsset = staged.written.source === undefined
    try {
      if (!isAsset && this.#record.otherSite(name, true)) this.#taken.push(name)
      this.#output.place(name, staged)
      this.#done.set(name, staged.written.usage)
      return true
    } catch (error) {
      this.#fail(
        name,
        diagnose(shortPath(isAsset ? join(this.#settings.out, name) : this.#conversion.pathOf(name)), error),
      )
      return false
    }
  }

  #addNeeded(names: Iterable<string>): void {
    const fresh = [...names].filter((name) => !this.#needed.has(name))
    if (fresh.length > 0) this.#addAssets(neededAssets(this.#components, fresh, this.#settings.everyPage))
  }

  #addAssets(assets: Assets): boolean {
    return [...assets].every(([name, bytes]) => {
      if (this.#needed.has(name)) return true
      this.#needed.add(name)
      // The hash in a script's name leaves out its source map, so the bytes are compared.
      const known = this.#record.intact(name)
      if (known && readFileSync(join(this.#settings.out, name)).equals(bytes)) return true
      const isThere = stampOf(join(this.#settings.out, name)) !== ''
      if (isThere && !this.#guard.mayWrite(name)) this.#held ??= new Map()
      let path: string
      try {
        path = stash(this.#context.scratch, bytes)
      } catch (error) {
        this.#fail(name, cannotWrite(join(this.#settings.out, name), error).findings)
        return false
      }
      const shared = known ? known.shared : isThere && !this.#held && !this.#record.otherSite(name, true)
      return this.#add(name, { path, written: { stamp: stampOf(path), ...(shared && { shared }) } })
    })
  }

  /** Moves the held files into place, assets first. */
  #release(): void {
    const held = [...(this.#held ?? [])]
    const assets = held.filter(([, { written }]) => written.source === undefined)
    const files = held.filter(([, { written }]) => written.source !== undefined)
    this.#held = undefined
    if (!this.#placement.mayRelease({ files: files.length, failures: this.#result.failures.length })) return
    this.#output.check(new Map(held))
    if (assets.every((asset) => this.#add(...asset))) for (const file of files) this.#add(...file)
  }

  /** Returns no `links` if the browser bundle fails to build. */
  async #links(otherShards: string[], frozen: ReadonlySet<string>): Promise<Partial<Release>> {
    const used = { islandKeys: new Set<string>(), assets: new Set<string>() }
    const usages = new Map([
      // Pages that were rendered in place keep the bundle that they have.
      ...[...this.#done].filter(([name]) => !frozen.has(name)),
      ...[...(this.#held ?? [])].map(([name, { written }]) => [name, written.usage] as const),
      ...[...this.#waiting].map(([name, { usage }]) => [name, usage] as const),
    ])
    for (const usage of usages.values()) addUsage(used, usage)
    if ((this.#settings.shard?.count ?? 1) > 1)
      this.#result.warnings.push(
        ...(await addOtherShards(
          this.#components,
          otherShards,
          usages,
          this.#settings,
          used,
          this.#conversion,
        )),
      )
    this.#addNeeded(used.assets)
    try {
      const release = await this.#project.release(this.#components, used)
      this.#result.warnings.push(...(release.bundle?.warnings ?? []))
      return release
    } catch (error) {
      this.#result.failures.push(...diagnose(shortPath(this.#settings.folder), error))
      return {}
    }
  }

  async #finishPages(links: SiteLinks, frozen: ReadonlySet<string>): Promise<void> {
    const version = versionOf(links)
    const outdated = [...this.#skipped].filter(
      (name) => !frozen.has(name) && (this.#record.get(name)?.links ?? version) !== version,
    )
    await this.#runAll(outdated.map((name) => ({ name })))
    for (const [name, waiting] of this.#waiting) {
      this.#waiting.delete(name)
      this.#note(await this.#runner.finish(name, waiting, links))
    }
  }

  #remove(names: string[]): void {
    for (const name of names) {
      try {
        this.#output.remove(name)
      } catch (error) {
        this.#result.failures.push(...diagnose(shortPath(join(this.#settings.out, name)), error))
      }
    }
  }

  #summarize(names: string[], bundle: Bundle | undefined): BuildResult {
    const result = this.#result
    for (const name of names.filter((each) => this.#done.has(each)))
      countFile(result, this.#done.get(name), this.#skipped.has(name))
    result.javascript = sizeOfScripts(bundle?.assets)
    this.#warn(this.#taken.sort(), 'These were built from another folder of pages, and have been replaced')
    this.#warn(
      [...this.#placement.frozen(this.#skipped)].filter(
        (name) => this.#record.get(name)?.source !== this.#context.fingerprint || !this.#isFresh(name),
      ),
      'These were rendered in place with other components, options or files. To update them, generate them again',
    )
    // Threads finish in any order.
    result.failures.sort((a, b) => (a.file < b.file ? -1 : Number(a.file > b.file)))
    return { ...result, failures: fold(result.failures), ...sortOut(result.warnings) }
  }

  #warn(names: string[], problem: string): void {
    const file = shortPath(this.#settings.out)
    if (names.length > 0) this.#result.warnings.push({ file, problem: `${problem}: ${some(names)}.` })
  }
}
