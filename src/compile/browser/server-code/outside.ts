import { nameIn } from './accesses.js'
import { Classes } from './classes.js'
import { isServerCode, type OutsideAccess } from './parts.js'
import { closest, declarationOf, type Node, type SyntaxTree, unwrapped } from './syntax-tree.js'

/** What a module's browser code may read of classes in other modules: by extending one, or by its imported name. */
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
  return [...inherited, ...statics]
    .filter(({ node }) => !closest(node, isServerCode))
    .map((access) => ({ ...access, file }))
}
