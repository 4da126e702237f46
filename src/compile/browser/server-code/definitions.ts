/** Tells the code that defines `serverRender` or `fileRender` on a class from other uses of those names. */
import { nameIn } from './accesses.js'
import { isClassElement } from './classes.js'
import { closest, functionAround, type Node, type SyntaxTree, unwrapped, wrapped } from './syntax-tree.js'

export const isServerName = (name: string | RegExp): boolean => /^(?:server|file)Render$/.test(`${name}`)

/** Whether an expression is a class, a prototype or `this`, directly or through a variable. */
function holdsMethods(expression: Node, tree: SyntaxTree): boolean {
  const node = unwrapped(expression)
  if (node.type === 'MemberExpression') return nameIn(node) === 'prototype'
  if (node.type !== 'Identifier') return /Function|Class|This/.test(node.type)
  const declaration = tree.declarationNamed(node)
  if (declaration?.type !== 'VariableDeclarator') return /Function|Class/.test(declaration?.type ?? '')
  return declaration.end <= node.start && Boolean(declaration.init && holdsMethods(declaration.init, tree))
}

/** Whether an object literal becomes a prototype, or is copied to one. */
function givesMethods(object: Node, tree: SyntaxTree): boolean {
  const { parent } = wrapped(object)
  if (parent?.type === 'AssignmentExpression') return nameIn(parent.left) === 'prototype'
  return (
    parent?.type === 'CallExpression' &&
    /^Object\.(?:assign|defineProperties)$/.test(tree.textOf(parent.callee)) &&
    holdsMethods(parent.arguments[0], tree)
  )
}

/** Whether a member, a property or a statement surely defines a server method. */
export function isServerCode(node: Node, tree: SyntaxTree): boolean {
  if (isClassElement(node)) return isServerName(nameIn(node))
  if (node.type === 'Property')
    return (
      isServerName(nameIn(node)) &&
      node.parent?.type === 'ObjectExpression' &&
      givesMethods(node.parent, tree)
    )
  if (node.type !== 'ExpressionStatement' || node.expression.type !== 'AssignmentExpression') return false
  const target = unwrapped(node.expression.left)
  return (
    target.type === 'MemberExpression' && isServerName(nameIn(target)) && holdsMethods(target.object, tree)
  )
}

function isAssignedTo(member: Node): boolean {
  const target = wrapped(member)
  const parent = target.parent as Node
  if (parent.type === 'AssignmentExpression' || parent.type === 'AssignmentPattern')
    return parent.left === target
  if (parent.type === 'Property') return parent.parent?.type === 'ObjectPattern' && parent.value === target
  return parent.type === 'ArrayPattern'
}

/** Whether a key, or an expression for one, names a member that is given what could be a function. */
function namesNewMember(key: Node): boolean {
  const name = wrapped(key)
  const parent = name.parent as Node
  // A member's name is the argument between an object and a value, as in `Object.defineProperty` and `Reflect.set`.
  if (parent.type === 'CallExpression') return parent.arguments.slice(1, -1).some((each) => each === name)
  if (parent.type === 'MemberExpression') return parent.property === name && isAssignedTo(parent)
  if (!('key' in parent) || parent.key !== name || parent.parent?.type === 'ObjectPattern') return false
  return 'value' in parent && parent.value?.type !== 'Literal'
}

function spellingOf(node: Node): string {
  if (node.type === 'Identifier') return node.name
  if (node.type === 'Literal') return String(node.value)
  return node.type === 'TemplateLiteral' && node.expressions.length === 0 ? node.quasis[0].value.raw : ''
}

/** The names that may define a server method in a way that `isServerCode` cannot be sure of. */
export function doubtfulDefinitions(tree: SyntaxTree): { node: Node; name: string }[] {
  // A function with JSX of its own is taken to render, so a `fileRender` in it is an option or a prop.
  const rendering = new Set(
    tree.nodes.filter(({ type }) => /^JSX(?:Element|Fragment)$/.test(type)).map(functionAround),
  )
  return tree.nodes
    .map((node) => ({ node, name: spellingOf(node) }))
    .filter(({ node, name }) => {
      if (!isServerName(name) || closest(node, (each) => rendering.has(each) || isServerCode(each, tree)))
        return false
      const { parent } = wrapped(node)
      const constant =
        node.type !== 'Identifier' &&
        parent?.type === 'VariableDeclarator' &&
        tree.variables.find(({ defs }) => defs[0]?.node === parent)
      return (constant ? tree.referencesTo(constant) : [node]).some(namesNewMember)
    })
}
