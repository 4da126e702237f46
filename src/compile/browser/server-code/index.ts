/**
 * Takes `serverRender` and `fileRender` out of a source, with the imports and top-level declarations that only they use.
 * Nothing else is erased. Whatever else only they use is a leak, which fails the build.
 */
import { serverDeclarations } from './declarations.js'
import { erase } from './erase.js'
import { serverMembers } from './members.js'
import { isServerMethod, stuckMethods } from './methods.js'
import { closest, type Node, SyntaxTree } from './syntax-tree.js'

export interface Source {
  path: string
  source: string
}

export interface BrowserSource {
  code: string
  leaks: { offset: number; problem: string }[]
}

/** The offset of a source's first `serverRender` or `fileRender` method, if it has one. */
export const findServerMethod = ({ path, source }: Source): number | undefined =>
  new SyntaxTree(path, source).nodes.find(isServerMethod)?.start

export function withoutServerCode({ path, source }: Source): BrowserSource {
  const tree = new SyntaxTree(path, source)
  // The compiler reports the syntax error.
  if (!tree.isValid) return { code: source, leaks: [] }

  const methods = tree.nodes.filter(isServerMethod)
  const declarations = serverDeclarations(tree, methods)
  const gone = new Set([...methods, ...declarations.gone])
  const stays = (node: Node): boolean => !closest(node, (each) => gone.has(each))
  const leaks = [...stuckMethods(tree, stays), ...declarations.leaks, ...serverMembers(tree, stays)]
  return {
    code: erase(tree, gone),
    leaks: leaks
      .map(({ node, problem }) => ({ offset: node.start, problem }))
      .sort((a, b) => a.offset - b.offset),
  }
}
