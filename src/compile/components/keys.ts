/** How files and their names give keys. */
import { basename, posix } from 'node:path'
import { isNative } from '../../scan/html/names.js'
import type { Path } from '../../shared/node/paths.js'
import { type Tree, walk } from '../../shared/node/walk.js'
import type { Candidate } from '../compiled.js'

/** The files of a folder of components, without any output folder that lies among them. Under `dev` it may be missing. */
export const componentTree = (folder: Path, outputs: readonly Path[] = []): Tree =>
  walk(folder, (name, path) => outputs.includes(path) || /^(?:node_modules$|\.)/.test(basename(name)))

export const isComponentFile = (file: string): boolean =>
  /\.(?:[jt]sx|[cm]?[jt]s)$/.test(file) && !/(?:^|\/)[._]|\.(?:d|test|spec|stories)\.\w+$/.test(file)

function nameOf(file: string): string {
  const { name, dir } = posix.parse(file)
  return name === 'index' && dir ? posix.basename(dir) : name
}

/** The export that is named like a file: `MyCounter` for `my-counter.tsx`. */
export const exportNameOf = (file: string): string =>
  nameOf(file).replace(/(?:^|[-_.])(.)/g, (_, first: string) => first.toUpperCase())

export const dashed = (name: string): string =>
  name.replace(/(?<=[a-z\d])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])/g, '-').toLowerCase()

/**
 * The keys of a component, from its file's name: `UserCard.tsx` gives `UserCard` and `user-card`. With a prefix, the whole
 * path counts: `button/Basic.tsx` gives `demo-button-basic`.
 */
export function keysOf({ file, exportName, prefix }: Candidate): string[] {
  if (prefix) return [prefix + dashed(file.replace(/(?:\/index)?\.\w+$/, '')).replaceAll('/', '-')]
  const name = nameOf(file)
  // `Footer.tsx` must leave `<footer>` alone, and so must a `footer.tsx` that only exports `Footer`.
  if (exportName !== 'default' && isNative(name)) return [exportName]
  const lower = dashed(name)
  return lower === name || isNative(lower) ? [name] : [name, lower]
}
