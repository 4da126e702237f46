/** What package.json says of the site. */
import { existsSync, readFileSync } from 'node:fs'
import { posix } from 'node:path'

/** The branch that links into the repository lead to. */
const BRANCH = 'main'

export interface Project {
  name: string | undefined
  /** A file's URL in the repository, or `''` if package.json names none. */
  repositoryUrl(action: 'blob' | 'edit', path: string): string
}

export function readProject(): Project {
  const text = existsSync('package.json') ? new TextDecoder().decode(readFileSync('package.json')) : '{}'
  const { name, repository }: { name?: string; repository?: string | { url?: string; directory?: string } } =
    JSON.parse(text)
  const { url = '', directory = '' } = typeof repository === 'object' ? repository : { url: repository }
  // npm takes several spellings. A user name or a token in the URL is dropped.
  const home = url
    .replace(/^(?:github:)?(?=[\w.-]+\/[\w.-]+$)/, 'github.com/')
    .replace(/^gitlab:/, 'gitlab.com/')
    .replace(/^(?:[\w+]+:\/\/)?(?:[^@/]+@)?|(?:\.git)?\/?(?:#.*)?$/g, '')
    .replace(/:(?!\d+\/)/, '/')
  return {
    name,
    repositoryUrl: (action, path) =>
      home && encodeURI(`https://${posix.join(home, action, BRANCH, directory, path)}`),
  }
}
