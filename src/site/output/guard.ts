/** Keeps a command from replacing a source, or publishing a server's code. Paths are compared with their links resolved. */

import { readFileSync } from 'node:fs'
import { posix } from 'node:path'
import { type Compiled, foldersOf } from '../../compile/compiled.js'
import { componentTree } from '../../compile/components/keys.js'
import { isAmong } from '../../compile/components/sources.js'
import { shortPath, some, UsageError } from '../../compile/diagnostics.js'
import { SCRIPT, STYLESHEET } from '../../compile/syntax.js'
import { formatOf } from '../../project/render-page.js'
import { targetOf, writeWhole } from '../../project/write.js'
import { exists, isWithin, join, type Path, realPath, upwards } from '../../shared/node/paths.js'
import { walk } from '../../shared/node/walk.js'
import { isServerBundle } from '../private-files.js'
import type { FolderSettings } from '../settings.js'
import type { Sources } from '../sources.js'

/** The files that components are made from, and those of the options. */
function codeOf({ files, inputs }: Compiled, optionsFiles: readonly string[] = []): Set<Path> {
  const imported = [...new Set(files.map((file) => file.inputs))].flat()
  // Other inputs may be pages or output, in which Tailwind has looked for class names.
  const partials = inputs.filter((path) => STYLESHEET.test(path))
  return new Set([...imported, ...partials, ...optionsFiles.map(realPath)])
}

function refuse(paths: Path[], advice: string): void {
  if (paths.length === 0) return
  throw new UsageError(
    `Nothing was written, because ${some(paths.map(shortPath))} would be overwritten, or added to the sources. ${advice}`,
  )
}

/** For a command that has no output folder of its own. Throws unless a file may be written at each of these paths. */
export function checkWritable(paths: string[], compiled: Compiled, optionsFiles?: readonly string[]): void {
  const code = codeOf(compiled, optionsFiles)
  const isCode = (path: Path): boolean =>
    code.has(path) || ((SCRIPT.test(path) || STYLESHEET.test(path)) && isAmong(compiled.components, path))
  refuse(paths.map(targetOf).filter(isCode), 'Give --out another place.')
}

/** Throws if a file is there that lacks the notice which this command writes into it. */
export function checkIsOurs(path: Path, notice: string): void {
  if (exists(path) && !readFileSync(path, 'utf8').includes(notice))
    throw new UsageError(
      `${shortPath(path)} would be overwritten, and is not ours. Move it, or give --out another folder.`,
    )
}

/** Writes each file whole, in this order, unless one is a source. Returns their paths, for a message. */
export function writeFiles(
  files: (readonly [Path, string | Uint8Array])[],
  compiled: Compiled,
  optionsFiles?: readonly string[],
): string[] {
  const paths = files.map(([path]) => path)
  checkWritable(paths, compiled, optionsFiles)
  for (const [path, content] of files) writeWhole(path, content)
  return paths.map(shortPath)
}

/** Decides which files a build may write. `isOurs` tells whether a build is known to have written a file of the output. */
export class Guard {
  readonly #settings: FolderSettings
  readonly #isOurs: (name: string) => boolean
  readonly #code: Set<Path>
  readonly #pages: Set<Path>
  readonly #sourceFolders: Set<Path>
  readonly #realFolders = new Map<string, Path>()

  constructor(
    settings: FolderSettings,
    sources: Sources,
    compiled: Compiled,
    isOurs: (name: string) => boolean,
  ) {
    const trees = foldersOf(settings.components).map((folder) => componentTree(folder, [settings.out]))
    const beside = trees.flatMap(({ files }) => [...files.values()])
    this.#settings = settings
    this.#isOurs = isOurs
    this.#code = new Set([...codeOf(compiled, settings.optionsFiles), ...beside])
    this.#pages = new Set(sources.files.values())
    this.#sourceFolders = new Set([sources, ...trees].flatMap(({ folders }) => folders))
  }

  /** An output folder is published whole, so it must hold no server's bundle. One among the sources is not read, so it must hold only output. */
  checkFolder(): void {
    const { out, inPlace } = this.#settings
    const holdsOnlyOutput = !inPlace && this.#isAmongSources(out)
    const { files, folders } = walk(
      out,
      (name, _, isFolder) => /(?:^|\/)(?:\.|node_modules$)/.test(name) || !(isFolder || holdsOnlyOutput),
    )
    const bundle = folders.find(isServerBundle)
    if (bundle)
      throw new UsageError(
        `${shortPath(bundle)} is a server's bundle, which may hold secrets, and would be published with the site. Delete it, or give --out another folder.`,
      )
    const foreign = [...files.keys()].filter((name) => !this.#isOurs(name))
    if (foreign.length > 0)
      throw new UsageError(
        `${shortPath(out)} lies among the sources, and holds files that no build is known to have written: ${some(foreign)}. They would be overwritten or ignored. Choose another output folder, or if this is old output, delete it.`,
      )
  }

  /** Throws unless each of these files may be written. */
  checkFiles(names: string[]): void {
    const barred = names.filter((name) => !this.mayWrite(name))
    refuse(
      barred.map((name) => this.pathOf(name)),
      'Choose another output folder.',
    )
  }

  mayWrite(name: string): boolean {
    const { out, inPlace, assets } = this.#settings
    const path = this.pathOf(name)
    if (this.#code.has(path)) return false
    if (inPlace && formatOf(name)) return isWithin(out, path)
    if (this.#pages.has(path)) return false
    if (!this.#isAmongSources(path)) return true
    return isWithin(out, path) && (!exists(path) || name.startsWith(`${assets}/`) || this.#isOurs(name))
  }

  /** Where a file of the output lands. A link in the file's own place is replaced, and not followed. */
  pathOf(name: string): Path {
    const folder = posix.dirname(name)
    if (!this.#realFolders.has(folder))
      this.#realFolders.set(folder, realPath(join(this.#settings.out, folder)))
    return join(this.#realFolders.get(folder) as Path, posix.basename(name))
  }

  #isAmongSources(path: Path): boolean {
    return upwards(path).some((each) => this.#sourceFolders.has(each))
  }
}
