import { accessesOf, nameIn } from './accesses.js'
import { Classes } from './classes.js'
import { isServerCode, isServerName } from './definitions.js'
import type { OutsideAccess } from './parts.js'
import { closest, declarationOf, type Node, type SyntaxTree, unwrapped } from './syntax-tree.js'

/** What a module's browser code may read of classes in other modules: by extending one, by its imported name, or with `new`. */
export function outsideAccesses(tree: SyntaxTree, file: string): OutsideAccess[] {
  const classes = new Classes(tree)
  const isImported = (expression: Node): boolean => {
    const node = unwrapped(expression)
    if (node.type === 'MemberExpression') return isImported(node.object)
    const declaration = declarationOf(tree.references.get(node))
    return Boolean(
      declaration && (/^Import/.test(declaration.type) || /\brequire\(/.test(tree.textOf(declaration))),
    )
  }
  const inherited = classes.accesses.filter(({ family }) => classes.hasUnknownBase(family))
  const statics = tree.nodes
    .filter((node) => node.type === 'MemberExpression' && isImported(node.object))
    .map((node) => ({ node, name: nameIn(node), isStatic: true }))
  const onInstances = tree.nodes
    .filter((node) => node.type === 'NewExpression' && isImported(node.callee))
    .flatMap((node) => accessesOf(node, tree))
    .filter(({ name }) => isServerName(name))
    .map((access) => ({ ...access, isStatic: false }))
  return [...inherited, ...statics, ...onInstances]
    .filter(({ node }) => !closest(node, (each) => isServerCode(each, tree)))
    .map((access) => ({ ...access, file }))
}
