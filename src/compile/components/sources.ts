/** Reads the option `components`. */
import { isAbsolute } from 'node:path'
import { fileURLToPath } from 'node:url'
import { isValidKey } from '../../scan/keys.js'
import {
  exists,
  isFolder,
  isWithin,
  join,
  type Path,
  projectOf,
  realPath,
  toPath,
  upwards,
} from '../../shared/node/paths.js'
import { ownFile } from '../../shared/own-files.js'
import { type CompileOptions, type ComponentSource, foldersOf, pathsOf } from '../compiled.js'
import { shortPath, UsageError } from '../diagnostics.js'

type ComponentEntry = string | { from: string; prefix: string }

const PACKAGE_NAME = /^(?:@[\w.-]+\/)?\w[\w.-]*(?=\/|$)/

export function isInstalled(entry: string, from: string): boolean {
  const [name] = PACKAGE_NAME.exec(entry) ?? []
  return (
    name !== undefined && upwards(toPath(from)).some((folder) => exists(join(folder, 'node_modules', name)))
  )
}

/**
 * Resolves the entries to absolute paths from `root`. The name of an installed package stays, unless such a path
 * exists.
 */
export function locateComponents(given: unknown = 'components', root = '.'): ComponentEntry[] {
  const entries = [given].flat() as ComponentEntry[]
  if (
    entries.length === 0 ||
    !entries.every((entry) => typeof entry === 'string' || typeof entry?.from === 'string')
  )
    throw new UsageError(
      "components must be a folder, a module, or a list of those, such as ['components', 'ui/card.tsx'].",
    )
  // A missing folder `components` is not taken for a package that happens to have that name.
  const isPackage = (entry: string): boolean =>
    entry !== 'components' && !exists(toPath(root, entry)) && isInstalled(entry, root)
  const locate = (entry: string): string => {
    if (isPackage(entry)) return entry
    if (entry.startsWith('competent/') && !exists(toPath(root, entry)))
      throw new UsageError(`${entry} is not installed in this project. Run: npm install competent preact`)
    return toPath(root, entry)
  }
  return entries.map((entry) => {
    if (typeof entry === 'string') return locate(entry)
    const { from, prefix } = entry
    if (typeof prefix === 'string' && isValidKey(prefix)) return { from: locate(from), prefix }
    throw new UsageError(
      `The prefix for ${from} in components must be the start of a tag name, such as "demo-", not ${JSON.stringify(prefix)}.`,
    )
  })
}

function sourceOf(entry: ComponentEntry): ComponentSource {
  if (typeof entry !== 'string') return { ...sourceOf(entry.from), prefix: entry.prefix }
  if (!isAbsolute(entry)) return { kind: 'package', path: entry }
  if (isFolder(entry)) return { kind: 'folder', path: realPath(entry) }
  const isModule = /\.(?:[jt]sx|[cm]?[jt]s)$/.test(entry)
  if (isModule && exists(entry)) return { kind: 'file', path: realPath(entry) }
  throw new UsageError(`There is no ${isModule ? 'module' : 'folder'} of components at ${shortPath(entry)}.`)
}

export function readComponents(
  given: unknown,
  root = '.',
  isLive = false,
): Pick<CompileOptions, 'components' | 'folder' | 'project'> {
  const entries = locateComponents(given, root)
  const isAwaited = isLive && given === undefined
  const components = entries.map(
    (entry): ComponentSource =>
      isAwaited ? { kind: 'folder', path: realPath(entry as string) } : sourceOf(entry),
  )
  // A kit's components lie in this package, which is not the user's project.
  const isUsers = (path: Path): boolean => !isWithin(realPath(fileURLToPath(ownFile('dist'))), path)
  const paths = pathsOf(components).filter(isUsers)
  // A library that is listed first may lie in another project.
  const own = paths.find((path) => isWithin(realPath(root), path)) ?? paths[0]
  const project = projectOf(own ?? join(realPath(root), 'components'))
  return { components, project, folder: foldersOf(components).find(isUsers) ?? project }
}

/** Whether a path is a listed file, or lies in a listed folder. */
export const isAmong = (components: readonly ComponentSource[], path: Path): boolean =>
  pathsOf(components).some((source) => isWithin(source, path))
