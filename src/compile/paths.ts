import { existsSync, lstatSync, realpathSync, statSync } from 'node:fs'
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path'

/** A path with its links resolved, as far as it exists. */
export function realPath(path: string): string {
  const absolute = resolve(path)
  try {
    return realpathSync.native(absolute)
  } catch {
    return dirname(absolute) === absolute ? absolute : join(realPath(dirname(absolute)), basename(absolute))
  }
}

/** A dangling symbolic link counts as existing. */
export function exists(path: string): boolean {
  try {
    return lstatSync(path, { throwIfNoEntry: false }) !== undefined
  } catch {
    return false
  }
}

export const isFolder = (path: string): boolean => existsSync(path) && statSync(path).isDirectory()

/** Whether `path` is `folder` or lies in it. */
export function isWithin(folder: string, path: string): boolean {
  const steps = relative(folder, path)
  return steps.split(sep, 1)[0] !== '..' && !isAbsolute(steps)
}

/** A path and each folder that holds it, innermost first. */
export const upwards = (path: string): string[] =>
  dirname(path) === path ? [path] : [path, ...upwards(dirname(path))]

export const toSlashes = (path: string): string => path.replaceAll(sep, '/')

/** The folder of the project that some components belong to. */
export function projectOf(components: string): string {
  const working = realPath('.')
  // Installed components belong to the project that installed them.
  const start = components.replace(/[\\/]node_modules[\\/].*/, `${sep}node_modules`)
  const found = upwards(start === working ? start : dirname(start)).find((folder) =>
    existsSync(join(folder, 'package.json')),
  )
  const holdsThem = isWithin(working, start) && dirname(working) !== working
  return holdsThem && !(found && isWithin(working, found)) ? working : (found ?? dirname(start))
}
