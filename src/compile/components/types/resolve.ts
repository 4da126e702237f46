/** Finds the file that TypeScript would read for an import. */
import { ResolverFactory } from 'rolldown/experimental'
import type { Alias, UserConfig } from 'vite'
import { SCRIPT } from '../../syntax.js'

export type Resolve = (specifier: string, importer: string) => string | undefined

const DECLARATIONS_FIRST = {
  conditionNames: ['types', 'import', 'node', 'default'],
  mainFields: ['types', 'typings', 'module', 'main'],
  extensions: ['.ts', '.tsx', '.d.ts', '.js', '.jsx', '.mjs'],
  extensionAlias: {
    '.js': ['.ts', '.tsx', '.d.ts', '.js', '.jsx'],
    '.jsx': ['.tsx', '.jsx'],
    '.mjs': ['.mts', '.d.mts', '.mjs'],
    '.cjs': ['.cts', '.d.cts', '.cjs'],
  },
}

/** Preact and React are not followed: their types are known by name, and would give every HTML attribute as a prop. */
const FRAMEWORK = /^p?react(?:-dom)?(?:\/|$)/

function withAlias(specifier: string, vite: UserConfig | undefined): string {
  const given = vite?.resolve?.alias ?? []
  const aliases: readonly Alias[] = Array.isArray(given)
    ? given
    : Object.entries(given).map(([find, replacement]) => ({ find, replacement }))
  const alias = aliases.find(({ find }) =>
    typeof find === 'string' ? `${specifier}/`.startsWith(`${find}/`) : find.test(specifier),
  )
  return alias ? specifier.replace(alias.find, alias.replacement) : specifier
}

/** `vite` is the user's configuration, for its aliases. The resolver caches what it reads of the disk. */
export function makeResolver(vite?: object): Resolve {
  // The second resolver is for a project whose tsconfig cannot be read.
  const resolvers = [{ tsconfig: 'auto' as const }, {}].map(
    (more) => new ResolverFactory({ ...DECLARATIONS_FIRST, ...more }),
  )
  const find: Resolve = (specifier, importer) => {
    for (const resolver of resolvers) {
      const { path } = resolver.resolveFileSync(importer, specifier)
      if (path) return SCRIPT.test(path) ? path : undefined
    }
  }
  return (written, importer) => {
    if (FRAMEWORK.test(written)) return undefined
    const specifier = withAlias(written, vite)
    const path = find(specifier, importer)
    if (!(path && /^[@\w]/.test(specifier) && /node_modules.*js$/.test(path))) return path
    return find(`@types/${specifier.replace(/^@([^/]+)\//, '$1__')}`, importer) ?? path
  }
}
