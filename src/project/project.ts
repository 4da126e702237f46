/** The core behind every entry point: a project's components, what its pages link, and the files that it depends on. */
import { basename } from 'node:path'
import { type Bundle, type ComponentFile, pathsOf } from '../compile/compiled.js'
import { Compiler } from '../compile/compiler.js'
import type { CompiledComponents } from '../compile/components/components.js'
import { fileUseOf, matchesGlob } from '../compile/file-use.js'
import { SCRIPT, STYLESHEET } from '../compile/syntax.js'
import { ignore } from '../shared/maybe.js'
import { exists, isWithin, join, type Path, relative } from '../shared/node/paths.js'
import type { ProjectSettings } from './options.js'
import type { Used } from './page-manifest.js'
import { Reads } from './reads.js'
import { makeSiteBundle, type SiteBundle } from './site-bundle.js'
import { Watcher } from './watcher.js'

/** Matches a path that is hidden, in `node_modules`, or an editor's backup. */
const NO_SOURCE = /(?:^|\/)(?:[.#]|node_modules\b)|~$/

/** What a changed file means for the components. */
export interface Impact {
  /** The components that import the file. */
  users: ComponentFile[]
  /** Any component may read the file as it runs. */
  mayBeRead: boolean
  /** An import may now lead to another file. */
  changesImports: boolean
}

/** Makes the browser's code for the islands with these keys. */
export type Bundler = (
  components: CompiledComponents,
  keys: Set<string>,
) => Promise<Bundle> | Bundle | undefined

export class Project<Settings extends ProjectSettings = ProjectSettings> extends Compiler<Settings> {
  readonly reads = new Reads(this.options.outputs ?? [], (path) => this.follow([path]))
  readonly #listeners: ((paths: Path[]) => void)[] = []
  #watcher: Watcher | undefined

  /** What pages link, if together they use this. Throws `Failed` if the browser's code cannot be made. */
  async siteBundle(
    components: CompiledComponents,
    used: Used,
    bundler: Bundler = this.bundle.bind(this),
  ): Promise<SiteBundle> {
    const bundle = used.islandKeys.size > 0 ? await bundler(components, used.islandKeys) : undefined
    return makeSiteBundle(components, bundle, used, this.options)
  }

  /** The user's files that components are made from or that pages depend on, and the folders in which any file may count. */
  get watched(): Path[] {
    return [...new Set([...this.#sources, ...this.reads.paths])]
  }

  get #sources(): Path[] {
    const { components } = this.options
    const globbed = fileUseOf(this.last).globs.map(({ folder }) => folder)
    const imported = [...this.inputs, ...globbed].filter((path) => !path.includes('/node_modules/'))
    return [...pathsOf(components), ...imported]
  }

  /** Calls back with the files and folders that change, until `close`. */
  watch(listener: (paths: Path[]) => void): void {
    if (this.#listeners.push(listener) > 1) return
    this.#watcher = new Watcher((paths) => {
      for (const each of this.#listeners) each(paths)
    }, this.options)
    const followSources = (): void => this.follow(this.#sources.map((path) => this.#entryOf(path)))
    this.onCompile.add(followSources)
    followSources()
    this.follow(this.reads.paths)
  }

  /** Has the watcher, if there is one, watch these too. */
  follow(paths: Path[]): void {
    this.#watcher?.add(paths)
  }

  /**
   * Calls back after each change that concerns the pages, once the components have compiled, and with `atOnce` also now.
   * The listener gets the files that pages depend on and that have changed, or nothing if the components have. Calls take turns.
   */
  onEdit(listener: (read: Path[] | undefined) => unknown, atOnce = false): void {
    let turn: Promise<unknown> = Promise.resolve()
    let due: { read: Path[] | undefined } | undefined
    const run = async (): Promise<void> => {
      const read = due?.read
      due = undefined
      if (this.#watcher) await this.components().catch(ignore)
      if (this.#watcher) await listener(read)
    }
    const schedule = (read?: Path[]): void => {
      if (!due) turn = turn.then(run).catch(console.error)
      due = { read: due ? read && due.read?.concat(read) : read }
    }
    this.watch((paths) => {
      const read = paths.filter((path) => this.reads.readersOf(path).length > 0)
      if (paths.filter((path) => this.changed(path)).length > 0) schedule()
      else if (read.length > 0) schedule(read)
    })
    if (atOnce) schedule()
  }

  override async close(): Promise<void> {
    const closing = this.#watcher?.close()
    this.#watcher = undefined
    await Promise.all([closing, super.close()])
  }

  /**
   * The top-level file or folder of the project that holds a source. All of it is watched, since a new file there may
   * change what an import resolves to.
   */
  #entryOf(path: Path): Path {
    const { project } = this.options
    const [first] = relative(project, path).split('/', 1)
    return isWithin(project, path) && first !== 'node_modules' ? join(project, first) : path
  }

  /**
   * Compiles the components again, for a caller that does not say what has changed. Node never unloads a module, so theirs
   * run again unless they are unchanged and cannot have read a file.
   */
  async reload(): Promise<void> {
    this.invalidate(this.isEdited() || this.failures.length > 0 || fileUseOf(this.last).importsPackages)
    await this.components().catch(ignore)
  }

  /** If a changed file concerns the components, this has them compiled again. With `isData`, any component may read it. */
  changed(path: Path, isData = false): Impact | undefined {
    const { options, last, inputs, failures } = this
    if (options.outputs?.some((out) => isWithin(out, path)) && !inputs.has(path) && !isData) return undefined
    const users =
      last?.files.filter((file) =>
        file.inputs.some((input) => input === path || input.startsWith(`${path}/`)),
      ) ?? []
    const isBeside = pathsOf(options.components).some(
      (source) => isWithin(source, path) && !NO_SOURCE.test(relative(source, path)),
    )
    const mayBeRead = users.length === 0 && (isData || (isBeside && !STYLESHEET.test(path)))
    // After a failure, any new file may be the one that was missing.
    const mayRepair = failures.length > 0 && /\.\w+$/.test(basename(path))
    const changesImports = inputs.has(path) ? !exists(path) : users.length > 0 || this.#mayBeImported(path)
    if (!(users.length > 0 || isBeside || mayBeRead || mayRepair || changesImports || inputs.has(path)))
      return undefined
    this.invalidate(mayBeRead)
    return { users, mayBeRead, changesImports }
  }

  /** Whether a file that no component imports matches a glob, or may take an imported file's place. */
  #mayBeImported(path: Path): boolean {
    if (NO_SOURCE.test(basename(path))) return false
    if (matchesGlob(fileUseOf(this.last), path)) return true
    const stem = path.replace(SCRIPT, '')
    return (
      stem !== path &&
      [...this.inputs].some((input) => input.replace(SCRIPT, '').replace(/\/index$/, '') === stem)
    )
  }
}
