/** Takes `serverRender` and `fileRender` out of a source, with all that only they use. */
import { isBuiltin } from 'node:module'
import { toPath } from '../../../node/paths.js'
import { isInstalled } from '../../components/sources.js'
import { SHARED } from '../../shared-modules.js'
import type { Access } from './accesses.js'
import { doubtfulDefinitions, isServerCode } from './definitions.js'
import { erase } from './erase.js'
import { outsideAccesses } from './outside.js'
import { type Part, Parts } from './parts.js'
import { closest, type Node, SyntaxTree } from './syntax-tree.js'
import { unreadPaths } from './unread.js'

export interface Source {
  path: string
  source: string
}

interface Leftover {
  offset: number
  problem: string
  /** Set if the browser may need it too. */
  isHint?: boolean
}

export interface BrowserSource {
  code: string
  /** What only the server uses, but could not be removed from `code`. */
  leftovers: Leftover[]
}

/** Destructuring a `require` or `process.env` puts no value into the source, so it needs no warning. */
const NO_VALUE_HERE = /=\s*(?:require\([^)]*\)|process\.env|import\.meta\.env)\s*$/

function reach(roots: Iterable<Part>, next: (part: Part) => Iterable<Part>): Set<Part> {
  // A set's iterator goes on to what is added meanwhile.
  const found = new Set(roots)
  for (const part of found) for (const each of next(part)) found.add(each)
  return found
}

const surely = ({ uses }: Part): Iterable<Part> => uses
const possibly = ({ uses, mayUse }: Part): Part[] => [...uses, ...mayUse.keys()]

/** The parts that server code may use, and that the browser is not known to need. */
function serverOnlyParts({ all, program, server, aroundServerCode }: Parts): Set<Part> {
  const named = reach(server, possibly)
  for (const part of all.values()) {
    if (!named.has(part)) part.holder?.uses.add(part)
    if (part.isExported && (!named.has(part) || aroundServerCode.has(part.node))) program.uses.add(part)
  }
  const needed = reach([program], surely)
  return new Set([...reach(server, possibly)].filter((part) => !needed.has(part)))
}

/** What a package exports is no secret of the project's. */
function isFromPackage({ node: { parent } }: Part, path: string): boolean {
  const from = parent?.type === 'ImportDeclaration' && parent.source.value
  return Boolean(from && (isBuiltin(from) || SHARED.test(from) || isInstalled(from, toPath(path, '..'))))
}

function hintsFor(
  { name, references, properties, members }: Part,
  tree: SyntaxTree,
  isErased: (node: Node) => boolean,
): Leftover[] {
  const staying = properties && new Map([...properties].map(([key, { node }]) => [key, !isErased(node)]))
  const unread = unreadPaths({ name, uses: references, properties: staying, members }, tree, isErased)
  return [...unread].map(([read, { start }]) => ({
    offset: start,
    problem: `Only the server reads ${read}, but it goes to the browser with ${name}. If it is private, move it to a *.server.* file.`,
    isHint: true,
  }))
}

/** The offset of a source's first `serverRender` or `fileRender` method, if it has one. */
export function findServerMethod({ path, source }: Source): number | undefined {
  const tree = new SyntaxTree(path, source)
  return tree.nodes.find((node) => isServerCode(node, tree))?.start
}

/** `importers` are the modules that import this one, directly or not. They may extend its classes. */
export function withoutServerCode(
  { path, source }: Source,
  importers: readonly Source[] = [],
): BrowserSource {
  const tree = new SyntaxTree(path, source)
  if (!tree.isValid) return { code: source, leftovers: [] }
  const outside = importers.flatMap((other) =>
    outsideAccesses(new SyntaxTree(other.path, other.source), other.path),
  )
  const parts = new Parts(tree, outside)
  const serverOnly = serverOnlyParts(parts)

  const lineOf = ({ node }: Part | Access): number => source.slice(0, node.start).split('\n').length
  const openEnded = (access: Access): string =>
    `line ${lineOf(access)} ${access.isHandedOn ? 'hands its object to other code' : 'reads a member by a computed name'}`
  const reasons = new Map<Part, string>()
  const keep = (part: Part, reason: string | undefined | false): void => {
    if (reason && serverOnly.has(part) && !reasons.has(part)) reasons.set(part, reason)
  }
  const surelyOfServer = reach(parts.server, surely)
  for (const part of parts.all.values()) {
    const hasHolder = !part.holder || !serverOnly.has(part.holder) || part.holder.isExported
    keep(part, (hasHolder && part.obstacle) || (part.isExported && 'it is exported'))
    for (const [member, access] of part.mayUse)
      keep(member, (!serverOnly.has(part) || !surelyOfServer.has(member)) && openEnded(access))
    if (serverOnly.has(part)) continue
    const user = part.name ? `${part.name}, which nothing uses,` : `the statement on line ${lineOf(part)}`
    for (const used of part.uses) keep(used, `${user} needs it`)
  }
  for (const part of parts.server)
    if (!serverOnly.has(part)) reasons.set(part, 'code that runs in the browser calls it')
  const kept = reach(reasons.keys(), possibly)
  const gone = new Set([...serverOnly].filter((part) => !kept.has(part) && !part.declaration))
  for (const part of serverOnly) {
    const { declaration } = part
    if (declaration && !gone.has(declaration) && !NO_VALUE_HERE.test(tree.textOf(declaration.node)))
      keep(part, 'it is declared together with names that stay')
  }
  const erased = new Set([...gone].map(({ node }) => node))
  const isErased = (node: Node): boolean => Boolean(closest(node, (each) => erased.has(each)))

  const leftovers: Leftover[] = [...reasons]
    .filter(([{ holder }]) => !holder || !reasons.has(holder))
    .map(([{ node, name }, reason]) => ({
      offset: node.start,
      problem: `${name} is for the server, but goes to the browser with all that it uses, because ${reason}. Move what is private to a *.server.* file.`,
    }))
  for (const { node, name } of doubtfulDefinitions(tree))
    if (!isErased(node))
      leftovers.push({
        offset: node.start,
        problem: `${name} goes to the browser with all that it uses. If it is meant for the server, write it as a method of its class.`,
      })
  for (const part of parts.all.values())
    if (!(serverOnly.has(part) || parts.aroundServerCode.has(part.node) || isFromPackage(part, path)))
      for (const hint of hintsFor(part, tree, isErased))
        if (!leftovers.some(({ offset }) => offset === hint.offset)) leftovers.push(hint)
  return {
    code: erase(tree, erased),
    leftovers: leftovers.sort((a, b) => a.offset - b.offset),
  }
}
