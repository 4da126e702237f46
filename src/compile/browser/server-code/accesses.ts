/** Which members code reads of an object, as far as its syntax tells. */
import { type Node, type SyntaxTree, unwrapped, wrapped } from './syntax-tree.js'

export interface Access {
  /** The expression that reads the member. */
  node: Node
  /** The member's name. For a computed name, or an object that is passed on, a pattern for all that it might be. */
  name: string | RegExp
  isHandedOn?: boolean
}

const ANY = /^(?!#)/
const quoted = (text: string): string => text.replace(/\W/g, '\\$&')

/** What a computed name is known to look like: `tab_${name}` gives `tab_.*`. */
function patternOf(expression: Node): string {
  const node = unwrapped(expression)
  if (node.type === 'Literal' && typeof node.value === 'string') return quoted(node.value)
  if (node.type === 'TemplateLiteral')
    return node.quasis.map(({ value }) => quoted(value.cooked ?? '')).join('.*')
  if (node.type === 'BinaryExpression' && node.operator === '+')
    return patternOf(node.left) + patternOf(node.right)
  return '.*'
}

/** The name in a member expression, a class member or an object's property. A private one starts with `#`. */
export function nameIn(node: Node): string | RegExp {
  const key = 'key' in node ? node.key : 'property' in node ? node.property : 'id' in node && node.id
  if (!key) return ANY
  if (key.type === 'PrivateIdentifier') return `#${key.name}`
  if (key.type === 'Literal') return String(key.value)
  if ('name' in key && !('computed' in node && node.computed)) return String(key.name)
  if (key.type === 'TemplateLiteral' && key.expressions.length === 0) return key.quasis[0].value.cooked ?? ''
  return new RegExp(`^(?!#)${patternOf(key)}$`, 's')
}

export const isMemberOf = (object: Node, node: Node | null | undefined): boolean =>
  (node?.type === 'MemberExpression' || node?.type === 'JSXMemberExpression') && node.object === object

/** In `this.save.bind(this)`, the object goes only to its own method, whose code is read like the rest. */
function isOwnReceiver(object: Node, call: Node): boolean {
  if (call.type !== 'CallExpression' || call.arguments[0] !== object) return false
  const { callee } = call
  if (callee.type !== 'MemberExpression' || !/^(?:bind|call|apply)$/.test(`${nameIn(callee)}`)) return false
  const method = unwrapped(callee.object)
  return (
    method.type === 'MemberExpression' && /^(?:ThisExpression|Super)$/.test(unwrapped(method.object).type)
  )
}

/** What is read of the object that `expression` stands for, also through destructuring and `const self = this`. */
export function accessesOf(expression: Node, tree: SyntaxTree): Access[] {
  const object = wrapped(expression)
  const node = object.parent as Node
  if (isMemberOf(object, node)) return [{ node, name: nameIn(node) }]
  if (isOwnReceiver(object, node) || object.type === 'Super') return []
  if (node.type === 'VariableDeclarator' && node.id.type === 'ObjectPattern')
    return node.id.properties.map((property) => ({ node: property, name: nameIn(property) }))
  const alias =
    node.type === 'VariableDeclarator' &&
    node.id.type === 'Identifier' &&
    node.parent?.parent?.type !== 'ExportNamedDeclaration' &&
    tree.variables.find(({ defs }) => defs.length === 1 && defs[0].node === node)
  if (!alias) return [{ node: object, name: ANY, isHandedOn: true }]
  // A use before the declaration could lead to a cycle, as in `var a = b, b = a`.
  return tree
    .referencesTo(alias)
    .flatMap((use) =>
      use.start < node.end && wrapped(use).parent?.type === 'VariableDeclarator'
        ? { node: use, name: ANY, isHandedOn: true }
        : accessesOf(use, tree),
    )
}

/** Whether an access may read a member. A member's own name may be computed too. */
export const mayRead = ({ name }: Access, member: string | RegExp): boolean =>
  typeof member === 'string'
    ? name === member || (name instanceof RegExp && name.test(member))
    : name instanceof RegExp || member.test(name)
