// What package.json says of the site.
import { existsSync, readFileSync } from 'node:fs'
import { posix } from 'node:path'
import { fileURLToPath } from 'node:url'

/** The branch that links into the repository lead to. */
const BRANCH = 'main'

export const ROOT = fileURLToPath(new URL('..', import.meta.url))

const manifest = `${ROOT}package.json`
const { name, repository } = existsSync(manifest)
  ? JSON.parse(readFileSync(manifest, 'utf8').replace(/^\uFEFF/, ''))
  : {}

export const siteName = name

/** npm takes several spellings. A user name or a token in the URL is dropped. */
const home = (repository?.url ?? (typeof repository === 'string' ? repository : ''))
  .replace(/^(?:github:)?(?=[\w.-]+\/[\w.-]+$)/, 'github.com/')
  .replace(/^gitlab:/, 'gitlab.com/')
  .replace(/^(?:[\w+]+:\/\/)?(?:[^@/]+@)?|(?:\.git)?\/?(?:#.*)?$/g, '')
  .replace(/:(?!\d+\/)/, '/')

/** A file's URL in the repository, if package.json names one. `action` is `blob` or `edit`. */
export const repositoryUrl = (action, path) =>
  home && encodeURI(`https://${posix.join(home, action, BRANCH, repository.directory ?? '', path)}`)
