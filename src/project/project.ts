/** The core behind every door: a project's components, what its pages link, and the files that it depends on. */
import { basename } from 'node:path'
import { type Bundle, type ComponentFile, pathsOf } from '../compile/compiled.js'
import { Compiler } from '../compile/compiler.js'
import type { CompiledComponents } from '../compile/components/components.js'
import { componentTree } from '../compile/components/keys.js'
import { fileUseOf, globFolders, matchesGlob } from '../compile/file-use.js'
import { SCRIPT, STYLESHEET } from '../compile/syntax.js'
import { ignore } from '../engine/maybe.js'
import { exists, isWithin, type Path, relative } from '../node/paths.js'
import { holderOf } from '../node/watch.js'
import type { ProjectSettings } from './options.js'
import { Reads } from './reads.js'
import { makeRelease, type Release } from './release.js'
import type { Used } from './usage.js'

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
  readonly reads = new Reads(this.options.outputs)

  /** What pages link, if together they use this. Throws `Failed` if the browser's code cannot be made. */
  async release(
    components: CompiledComponents,
    used: Used,
    bundler: Bundler = this.bundle.bind(this),
  ): Promise<Release> {
    const bundle = used.islandKeys.size > 0 ? await bundler(components, used.islandKeys) : undefined
    return makeRelease(components, bundle, used, this.options)
  }

  /** The user's files that components are made from or that pages depend on, and the folders in which any file may count. */
  get watched(): Path[] {
    return [...new Set([...this.#sources, ...this.reads.paths])]
  }

  get #sources(): Path[] {
    const { components, project } = this.options
    const globbed = fileUseOf(this.last).globs.map(({ folder }) => folder)
    const imported = [...this.inputs, ...globbed].filter(
      (path) => !path.includes('/node_modules/') && path !== project,
    )
    return [...pathsOf(components), ...imported]
  }

  /** What `watched` has, for a watcher that sees only the entries of each folder. */
  get watchedFolders(): Path[] {
    const { components, outputs = [] } = this.options
    const trees = pathsOf(components).flatMap((folder) => componentTree(folder, outputs).folders)
    return [
      ...this.#sources.map(holderOf),
      ...this.reads.folders,
      ...trees,
      ...globFolders(fileUseOf(this.last), outputs),
    ]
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
