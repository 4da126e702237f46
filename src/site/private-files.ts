/** Which files among the pages hold secrets or belong to tools. */

import { readFileSync, statSync } from 'node:fs'
import { basename } from 'node:path'
import { SERVER_FOLDER, SERVER_NAME } from '../compile/server-files.js'
import { dirname, isFile, isWithin, join, type Path, upwards } from '../shared/node/paths.js'
import type { FolderSettings } from './settings.js'

/** The dot files that hosts read. Any other counts as private, since no list of private dot files could be complete. */
const FOR_HOSTS =
  /^\.(?:assetsignore|domains|gitkeep|headers|htaccess|keep|nojekyll|redirects|spa|static|surgeignore|user\.ini|well-known)$/i
const PRIVATE =
  /^(?:competent(?:\.config\.\w+|\.html-data\.json|-tags\.d\.ts)|id_(?:dsa|ecdsa|ed25519|rsa)|desktop\.ini|Thumbs\.db|#.*#|.*~|.*\.(?:env|jks|keystore|p12|pfx|ppk|tfstate|tfvars))$/i
/** The files that are private in the project's own folder. Further down they may be part of a demo. */
const OF_PROJECT =
  /^(?:package(?:-lock)?\.json|npm-shrinkwrap\.json|yarn\.lock|pnpm-(?:lock|workspace)\.yaml|bun\.lockb?|[jt]sconfig(?:\.\w+)?\.json|biome\.jsonc?|wrangler\.(?:toml|jsonc?)|(?:babel|eleventy|eslint|playwright|postcss|prettier|rollup|tailwind|vite|vitest|webpack)\.config\.[cm]?[jt]s|npm-debug\.log)$/
/** A public certificate or a Keynote talk has such a name too, so the content decides. */
const MAY_BE_KEY = /\.(?:asc|key|pem)$|(?:credentials|service[-_]?account)[^/]*\.json$/i
const LARGEST_KEY = 65_536

const holdsKey = (path: string): boolean =>
  (statSync(path, { throwIfNoEntry: false })?.size ?? LARGEST_KEY) < LARGEST_KEY &&
  readFileSync(path, 'latin1').includes('PRIVATE KEY')

/** The `*.server` folder among the pages that a path is in. One that holds the project does not count. */
export const serverFolderOf = (path: Path, { input, project }: FolderSettings): Path | undefined =>
  /\.server\//i.test(path)
    ? upwards(dirname(path)).find(
        (folder) => SERVER_FOLDER.test(folder) && !isWithin(folder, input) && !isWithin(folder, project),
      )
    : undefined

export function isPrivate(path: Path, isFolder: boolean, settings: FolderSettings): boolean {
  const name = basename(path)
  if (name.startsWith('.')) return !FOR_HOSTS.test(name)
  if (isFolder) return isServerBundle(path)
  // A build in place publishes nothing that was not there.
  const isForServer =
    !settings.inPlace && (SERVER_NAME.test(name) || serverFolderOf(path, settings) !== undefined)
  return (
    PRIVATE.test(name) ||
    isForServer ||
    (OF_PROJECT.test(name) && dirname(path) === settings.project) ||
    (MAY_BE_KEY.test(name) && holdsKey(path))
  )
}

/** The first line of each file that `competent bundle` writes for the server. */
export const BUNDLE_NOTICE = 'Written by `competent bundle`. It may hold secrets, so do not publish it.'

export function isServerBundle(folder: Path): boolean {
  const manifest = join(folder, 'package.json')
  return (
    basename(folder) === 'server' &&
    isFile(manifest) &&
    readFileSync(manifest, 'utf8').includes(BUNDLE_NOTICE)
  )
}
