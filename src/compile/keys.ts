import { posix } from 'node:path'
import { FOREIGN_NAMES, HTML_NAMES } from '../scan/html/names.js'

export const isComponentFile = (file: string): boolean =>
  /\.(?:[jt]sx|[cm]?[jt]s)$/.test(file) && !/(?:^|\/)[._]|\.(?:d|test|spec|stories)\.\w+$/.test(file)

/** The keys of a component, from its file's name: `UserCard.tsx` gives `UserCard` and `user-card`. */
export function keysOf(file: string): string[] {
  const { name: base, dir } = posix.parse(file)
  const name = base === 'index' && dir ? posix.basename(dir) : base
  const dashed = name.replace(/(?<=[a-z\d])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])/g, '-').toLowerCase()
  // `Footer.tsx` must leave `<footer>` alone.
  return dashed === name || HTML_NAMES.has(dashed) || FOREIGN_NAMES.has(dashed) ? [name] : [name, dashed]
}
