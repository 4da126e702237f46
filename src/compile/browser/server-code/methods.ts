/** Finds `serverRender` and `fileRender` in a module. */
import {
  closest,
  isClassElement,
  type Leak,
  type Node,
  nameIn,
  type SyntaxTree,
  unwrapped,
  wrapped,
} from './syntax-tree.js'

export const isServerName = (name: unknown): boolean => name === 'serverRender' || name === 'fileRender'

const isThisOrPrototype = (node: Node): boolean =>
  /^(?:ThisExpression|Super)$/.test(node.type) ||
  (node.type === 'MemberExpression' && nameIn(node) === 'prototype')

/** Whether a node is a server method that can be taken out: a class element, or a statement that gives one to a prototype or to `this`. */
export function isServerMethod(node: Node): boolean {
  if (isClassElement(node)) return isServerName(nameIn(node))
  if (node.type !== 'ExpressionStatement' || node.expression.type !== 'AssignmentExpression') return false
  const target = unwrapped(node.expression.left)
  return (
    target.type === 'MemberExpression' &&
    isServerName(nameIn(target)) &&
    isThisOrPrototype(unwrapped(target.object))
  )
}

export function isAssignedTo(member: Node): boolean {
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

function spellingOf(node: Node): unknown {
  if (node.type === 'Identifier') return node.name
  if (node.type === 'Literal') return node.value
  return node.type === 'TemplateLiteral' && node.quasis[0].value.raw
}

const functionAround = (node: Node): Node | undefined => closest(node, ({ type }) => /Function/.test(type))

/** The server methods that are defined in any other way, and the calls of one by the code that stays. */
export function stuckMethods(tree: SyntaxTree, stays: (node: Node) => boolean): Leak[] {
  const hasMethod = tree.nodes.some(isServerMethod)
  // In a function that has JSX, a `fileRender` is an option or a prop.
  const rendering = new Set(
    tree.nodes.filter(({ type }) => /^JSX(?:Element|Fragment)$/.test(type)).map(functionAround),
  )
  return tree.nodes.flatMap((node): Leak | [] => {
    const name = spellingOf(node)
    if (!(isServerName(name) && stays(node))) return []
    const parent = wrapped(node).parent as Node
    const object = parent.type === 'MemberExpression' && !isAssignedTo(parent) && unwrapped(parent.object)
    if (object && hasMethod && (isThisOrPrototype(object) || object.type === 'NewExpression'))
      return {
        node,
        problem: `${name} is taken out of the browser's code, but that code uses it here. Move what both sides need into another method.`,
      }
    const constant = node.type !== 'Identifier' && tree.variables.find(({ defs }) => defs[0]?.node === parent)
    const isDefinition = (constant ? tree.referencesTo(constant) : [node]).some(namesNewMember)
    if (!isDefinition || closest(node, (each) => rendering.has(each))) return []
    return {
      node,
      problem: `${name} cannot be taken out of the browser's code in this form. Write it as a method of its class.`,
    }
  })
}
