/** All of the product's paths are made here, so that a file has one spelling on Windows too. */
import { existsSync, lstatSync, mkdtempSync, realpathSync, statSync } from 'node:fs'
import { tmpdir } from 'node:os'
import native, { basename, isAbsolute } from 'node:path'
import { pathToFileURL } from 'node:url'

/** An absolute path as Vite spells it: with `/`, and with a capital for a drive. Node takes it on any system. */
export type Path = string & { readonly spelling: unique symbol }

/** For a relative path or a glob that the user has written. */
export const toSlashes = (path: string): string => (native.sep === '/' ? path : path.replaceAll('\\', '/'))

const spelled = (path: string): Path =>
  (native.sep === '/' ? path : toSlashes(path).replace(/^[a-z]:/, (drive) => drive.toUpperCase())) as Path

/** A path from the user, from Node or from a library. A relative one is resolved from the last absolute part, or the working folder. */
export const toPath = (...parts: string[]): Path => spelled(native.resolve(...parts))

/** The file of one of Vite's ids. A virtual module's id stays as it is, and equals no file's path. */
export function pathOf(id: string): Path {
  const name = id.replace(/\?.*/s, '')
  return isAbsolute(name) ? spelled(name) : (name as Path)
}

export const join = (folder: Path, ...names: string[]): Path => spelled(native.join(folder, ...names))
export const dirname = (path: Path): Path => native.dirname(path) as Path
export const relative = (from: string, to: string): string => toSlashes(native.relative(from, to))

/** A path as the system writes it, for the user's code. */
export const toNative = (path: Path): string => native.normalize(path)

/** The ways in which a path may stand in a page or a script. */
export const spellingsOf = (path: Path): string[] => [
  ...new Set([
    path,
    toNative(path),
    JSON.stringify(toNative(path)).slice(1, -1),
    pathToFileURL(path).pathname,
  ]),
]

/** A path with its links resolved, as far as it exists. */
export function realPath(path: string): Path {
  const absolute = toPath(path)
  try {
    return spelled(realpathSync.native(absolute))
  } catch {
    return dirname(absolute) === absolute ? absolute : join(realPath(dirname(absolute)), basename(absolute))
  }
}

export const temporaryFolder = (): Path => realPath(mkdtempSync(toPath(tmpdir(), 'competent-')))

/** A dangling symbolic link counts as existing. */
export function exists(path: string): boolean {
  try {
    return lstatSync(path, { throwIfNoEntry: false }) !== undefined
  } catch {
    return false
  }
}

export const isFolder = (path: string): boolean => existsSync(path) && statSync(path).isDirectory()

export const isFile = (path: string): boolean => existsSync(path) && statSync(path).isFile()

/** Whether `path` is `folder` or lies in it. */
export function isWithin(folder: Path, path: Path): boolean {
  const steps = relative(folder, path)
  return steps.split('/', 1)[0] !== '..' && !isAbsolute(steps)
}

/** A path and each folder that holds it, innermost first. */
export const upwards = (path: Path): Path[] =>
  dirname(path) === path ? [path] : [path, ...upwards(dirname(path))]

/** The nearest existing folder above a path. Watching it shows when the path is created. */
export const holderOf = (path: Path): Path => upwards(dirname(path)).find(isFolder) ?? path

/** The folder of the project that some components belong to. */
export function projectOf(components: Path): Path {
  const working = realPath('.')
  // Installed components belong to the project that installed them.
  const start = components.replace(/(?<=\/node_modules)\/.*/, '') as Path
  const found = upwards(start === working ? start : dirname(start)).find((folder) =>
    existsSync(join(folder, 'package.json')),
  )
  const holdsThem = isWithin(working, start) && dirname(working) !== working
  return holdsThem && !(found && isWithin(working, found)) ? working : (found ?? dirname(start))
}

/** Jekyll drops a file whose name starts with `_`, and many hosts one that starts with a dot. */
export const safeName = (name: string): string =>
  basename(name)
    .replace(/[^\w.-]+/g, '-')
    .replace(/^[_.-]+/, '') || 'file'
