/** Which files among the pages hold secrets or belong to tools. */

import { readdirSync, readFileSync, statSync } from 'node:fs'
import { basename } from 'node:path'
import { SERVER_FOLDER, SERVER_NAME } from '../../compile/server-files.js'
import { dirname, isWithin, join, type Path, upwards } from '../../node/paths.js'
import { formatOf } from '../../project/render-page.js'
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

/** A README does not count as a page here, since a folder of code has one too. */
export function holdsPage(folder: Path): boolean {
  const entries = readdirSync(folder, { withFileTypes: true })
  return (
    entries.some(({ name }) => formatOf(name) && !/^readme\./i.test(name)) ||
    entries.some(
      (entry) =>
        entry.isDirectory() &&
        !/^(?:\.|node_modules$)/.test(entry.name) &&
        holdsPage(join(folder, entry.name)),
    )
  )
}

const hasIndex = (folder: Path): boolean =>
  readdirSync(folder).some((name) => name.startsWith('index.') && formatOf(name))

/**
 * The docs of the module `http.server` are in a folder of that name, so a folder that holds a page is not private. The
 * page may also be a template beside server code, so uncompiled sources stay private unless the folder has an index.
 */
function isInServerFolder(path: Path, input: Path): boolean {
  const isOfPages = /\.(?:[cm]?ts|[jt]sx)$/.test(path) ? hasIndex : holdsPage
  return (
    path.includes('.server/') &&
    upwards(dirname(path)).some(
      (folder) => SERVER_FOLDER.test(folder) && !isWithin(folder, input) && !isOfPages(folder),
    )
  )
}

export function isPrivate(path: Path, isFolder: boolean, { project, input }: FolderSettings): boolean {
  const name = basename(path)
  if (name.startsWith('.')) return !FOR_HOSTS.test(name)
  if (isFolder) return false
  return (
    PRIVATE.test(name) ||
    // A page such as `http.server.html` is rendered like any other.
    ((SERVER_NAME.test(name) || isInServerFolder(path, input)) && !formatOf(name)) ||
    (OF_PROJECT.test(name) && dirname(path) === project) ||
    (MAY_BE_KEY.test(name) && holdsKey(path))
  )
}
