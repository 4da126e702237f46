/** How components get at files besides importing them by name. */
import { readFileSync } from 'node:fs'
import { extname } from 'node:path'
import picomatch from 'picomatch'
import { type ESTree, Visitor } from 'vite'
import { dirname, exists, isWithin, join, type Path, relative, toPath } from '../shared/node/paths.js'
import type { Compiled } from './compiled.js'
import { SHARED } from './shared-modules.js'
import { parse, SCRIPT } from './syntax.js'

interface Glob {
  /** The pattern up to its first wildcard, as a path. */
  folder: Path
  /** The rest of the pattern. */
  pattern: string
}

export interface FileUse {
  /** Whether a component imports a module that reads the disk, so that any file may count. */
  readsDisk: boolean
  /** Whether a component imports any package or module of Node's, besides Preact and this one. */
  importsPackages: boolean
  /** The patterns of `import.meta.glob`, and of `import()` with a template. */
  globs: Glob[]
}

const DISK_MODULE = /^(?:node:)?(?:fs(?:\/promises|-extra)?|child_process|(?:fast-|tiny)?glob(?:by)?)$/

const known = new WeakMap<Compiled, FileUse>()

const textsOf = (node: ESTree.Node | null | undefined): string[] => {
  if (node?.type === 'ArrayExpression') return node.elements.flatMap(textsOf)
  if (node?.type === 'TemplateLiteral') return [node.quasis.map(({ value }) => value.raw).join('*')]
  return node?.type === 'Literal' && typeof node.value === 'string' ? [node.value] : []
}

/** What a module imports, and the patterns by which it lists files. */
function requestsIn(path: Path): { imported: string[]; patterns: string[] } {
  const source = readFileSync(path, 'utf8')
  const parsed = parse(path, source)
  const { module } = parsed
  const imported = module.staticImports.map(({ moduleRequest }) => moduleRequest.value)
  const patterns: string[] = []
  if (module.dynamicImports.length + module.importMetas.length > 0 || source.includes('require'))
    new Visitor({
      ImportExpression({ source: request }) {
        const isPattern = request.type === 'TemplateLiteral' && request.expressions.length > 0
        ;(isPattern ? patterns : imported).push(...textsOf(request))
      },
      CallExpression({ callee, arguments: [first] }) {
        const name = source.slice(callee.start, callee.end).replace(/\s/g, '')
        if (name === 'require') imported.push(...textsOf(first))
        if (name === 'import.meta.glob') patterns.push(...textsOf(first))
      },
    }).visit(parsed.program)
  return { imported, patterns: patterns.filter((pattern) => /^[./]/.test(pattern)) }
}

function globsOf(patterns: string[], path: Path, project: Path): Glob[] {
  return patterns.map((pattern) => {
    const base = pattern.replace(/[^/]*(?:[*?{[($].*)?$/, '')
    const folder = base.startsWith('/') ? join(project, base) : join(dirname(path), base)
    return { folder: toPath(folder), pattern: pattern.slice(base.length) }
  })
}

export function fileUseOf(compiled: Compiled | undefined): FileUse {
  if (!compiled) return { readsDisk: false, importsPackages: false, globs: [] }
  let use = known.get(compiled)
  if (use) return use
  const { inputs, project } = compiled
  const sources = inputs
    .filter((path) => SCRIPT.test(path) && !path.includes('node_modules') && exists(path))
    .map((path) => ({ path, ...requestsIn(path) }))
  use = {
    readsDisk: sources.some(({ imported }) => imported.some((id) => DISK_MODULE.test(id))),
    importsPackages: sources.some(({ imported }) => imported.some((id) => id[0] !== '.' && !SHARED.test(id))),
    globs: sources.flatMap(({ patterns, path }) => globsOf(patterns, path, project)),
  }
  known.set(compiled, use)
  return use
}

/** A path with no extension may be a folder that holds matches. */
export const matchesGlob = ({ globs }: FileUse, path: Path): boolean =>
  globs.some(({ folder, pattern }) =>
    isWithin(folder, path)
      ? !extname(path) || picomatch(pattern || '*')(relative(folder, path))
      : isWithin(path, folder),
  )
