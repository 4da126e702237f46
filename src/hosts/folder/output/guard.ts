import { posix } from 'node:path'
import { type Compiled, foldersOf } from '../../../compile/compiled.js'
import { componentTree, isComponentFile } from '../../../compile/components/keys.js'
import { isAmong } from '../../../compile/components/sources.js'
import { SCRIPT, STYLESHEET } from '../../../compile/syntax.js'
import { shortPath, some, UsageError } from '../../../node/diagnostics.js'
import { exists, isFolder, isWithin, join, type Path, realPath, upwards } from '../../../node/paths.js'
import { type Tree, walk } from '../../../node/walk.js'
import { targetOf } from '../../../node/write.js'
import { formatOf } from '../../../project/render-page.js'
import { isServerBundle } from '../private-files.js'
import type { FolderSettings } from '../settings.js'
import type { BuildRecord } from './record.js'

/** The real paths of what no command may replace: the files that components are made from, and those of the options. */
export function codeOf({ files, inputs }: Compiled, optionsFiles: readonly string[] = []): Set<Path> {
  const imported = [...new Set(files.map((file) => file.inputs))].flat()
  // Other inputs may be pages or output, in which Tailwind has looked for class names.
  const partials = inputs.filter((path) => STYLESHEET.test(path))
  return new Set([...imported, ...partials, ...optionsFiles.map(realPath)])
}

/** For a command that has no output folder of its own. Throws unless a file may be written at each of these paths. */
export function checkWritable(paths: string[], compiled: Compiled, optionsFiles?: readonly string[]): void {
  const code = codeOf(compiled, optionsFiles)
  const isCode = (path: Path): boolean =>
    code.has(path) || ((SCRIPT.test(path) || STYLESHEET.test(path)) && isAmong(compiled.components, path))
  const barred = paths.map(targetOf).filter(isCode).map(shortPath)
  if (barred.length > 0)
    throw new UsageError(
      `Nothing was written, because ${some(barred)} would be overwritten, or added to the sources. Give --out another place.`,
    )
}

/** A site's output folder is published whole, so it must hold no server's bundle. */
export function refuseServerBundle(out: Path): void {
  const isPassed = (name: string, _: Path, isFolder: boolean): boolean =>
    !isFolder || /(?:^|\/)(?:\.git|node_modules)$/.test(name)
  const bundle = isFolder(out) && walk(out, isPassed).folders.find(isServerBundle)
  if (bundle)
    throw new UsageError(
      `${shortPath(bundle)} is a server's bundle, which may hold secrets, and would be published with the site. Delete it, or give --out another folder.`,
    )
}

/** A folder that files are written to. */
interface Folder {
  real: Path
  inOutput: boolean
  amongSources: boolean
}

/** Decides, by real paths, which files of the output may be written and removed. */
export class Guard {
  readonly #settings: FolderSettings
  readonly #record: BuildRecord
  /** All files that the build reads, and among them, the components' files. */
  readonly #sources: Set<Path>
  readonly #code: Set<Path>
  readonly #sourceFolders: Set<Path>
  readonly #folders = new Map<string, Folder>()

  constructor(
    settings: FolderSettings,
    record: BuildRecord,
    pages: Pick<Tree, 'files' | 'folders'>,
    components: Tree[],
    compiled: Compiled,
  ) {
    this.#settings = settings
    this.#record = record
    this.#code = new Set([
      ...components.flatMap(({ files }) => [...files.values()]),
      ...codeOf(compiled, settings.optionsFiles),
    ])
    this.#sources = new Set([...this.#code, ...pages.files.values()])
    this.#sourceFolders = new Set([pages, ...components].flatMap(({ folders }) => folders))
  }

  /** The output folder is not searched for components, so it must hold none of the user's. */
  checkOutputFolder(): void {
    const { components, out, inPlace } = this.#settings
    if (inPlace || !foldersOf(components).some((folder) => isWithin(folder, out)) || !exists(out)) return
    const own = [...componentTree(out).files.keys()].find(
      (name) => isComponentFile(name) && !this.#record.get(name),
    )
    if (!own) return
    throw new UsageError(
      `The output folder holds ${shortPath(join(out, own))}, a component that would be overwritten or ignored. Choose another.`,
    )
  }

  mayWrite(name: string): boolean {
    const [path, { inOutput, amongSources }] = this.#locate(name)
    if (this.#settings.inPlace && formatOf(name)) return inOutput && !this.#code.has(path)
    if (this.#sources.has(path)) return false
    if (!amongSources) return true
    return (
      inOutput && (!exists(path) || Boolean(this.#record.intact(name) ?? this.#record.otherSite(name, true)))
    )
  }

  /** Whether a file that is there already could be ours. */
  mayOwn(name: string): boolean {
    const [path, { inOutput }] = this.#locate(name)
    const isSource = this.#settings.inPlace ? formatOf(name) : this.#sources.has(path)
    return inOutput && !isSource && !/(?:^|\/)\.git$/.test(name)
  }

  mayRemove(name: string): boolean {
    const written = this.#record.intact(name)
    return written !== undefined && !written.shared && !this.#record.otherSite(name) && this.mayOwn(name)
  }

  #locate(name: string): [path: Path, folder: Folder] {
    const { out } = this.#settings
    let folder = this.#folders.get(posix.dirname(name))
    if (!folder) {
      const real = realPath(join(out, posix.dirname(name)))
      const amongSources = upwards(real).some((each) => this.#sourceFolders.has(each))
      folder = { real, amongSources, inOutput: isWithin(out, real) }
      this.#folders.set(posix.dirname(name), folder)
    }
    // A link in the file's own place is replaced, not followed.
    return [join(folder.real, posix.basename(name)), folder]
  }
}
