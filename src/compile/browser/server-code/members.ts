/** Finds the members and properties that a module defines, and whose names only its removed code reads. */
import { isAssignedTo, isServerName } from './methods.js'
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

/** The members that Preact and our runtime read, whatever the module does. */
const READ_BY_PREACT =
  /^(?:render|constructor|prototype|state|props|context|base|unrender|setState|forceUpdate|(?:UNSAFE_)?(?:component(?:Will|Did)|shouldComponent|get(?:Snapshot|Child|DerivedState))\w+|defaultProps|contextType|displayName|load|plain|collect|defaultTrigger)$/

const LITERAL = /^(?:Object|Array)Expression$|Literal$/

/** One read of a member by its name. `object` is what it is read from, where the code shows that. */
interface Read {
  node: Node
  name: string
  object: Node | undefined
}

function readAt(node: Node): Read | undefined {
  const { type, parent } = node
  const name = /MemberExpression$|^Property$/.test(type) ? nameIn(node) : undefined
  if (name === undefined) return undefined
  if ('object' in node) return isAssignedTo(node) ? undefined : { node, name, object: unwrapped(node.object) }
  if (parent?.type !== 'ObjectPattern') return undefined
  const source = parent.parent?.type === 'VariableDeclarator' ? parent.parent.init : parent
  return { node, name, object: source ? unwrapped(source) : undefined }
}

/** The name of the member that a node defines. */
function definedAt(node: Node, tree: SyntaxTree): string | undefined {
  if (node.type === 'TSParameterProperty') return /[\w$]+/.exec(tree.textOf(node.parameter))?.[0]
  const defines =
    isClassElement(node) ||
    node.type === 'TSEnumMember' ||
    (node.type === 'Property' && node.parent?.type === 'ObjectExpression') ||
    (node.type === 'MemberExpression' && isAssignedTo(node))
  return defines ? nameIn(node) : undefined
}

/** `props`, `this.props`, or a pattern in their place among the parameters of a method that renders. The same for `state`. */
function isNamed(name: 'props' | 'state', object: Node | undefined): boolean {
  if (object?.type === 'Identifier') return object.name === name
  if (object?.type !== 'ObjectPattern') return object?.type === 'MemberExpression' && nameIn(object) === name
  const { params, parent } = object.parent as Node & { params?: Node[] }
  return (
    params?.[name === 'props' ? 0 : 1] === object && /^(?:serverR|r)ender$/.test(`${nameIn(parent as Node)}`)
  )
}

/** The browser's uses of the variable that holds a property's object. It is `undefined` if the object may escape. */
function onlyUsesOf(property: Node, tree: SyntaxTree, stays: (node: Node) => boolean): Node[] | undefined {
  const declarator = wrapped(property.parent as Node).parent
  const variable = tree.variables.find(({ defs }) => defs[0]?.node === declarator)
  if (!variable || tree.textOf(property.parent as Node).includes('this')) return undefined
  const references = tree.referencesTo(variable).filter(stays)
  return references.every((each) => wrapped(each).parent?.type === 'MemberExpression')
    ? references
    : undefined
}

export function serverMembers(tree: SyntaxTree, stays: (node: Node) => boolean): Leak[] {
  const reads = tree.nodes.flatMap((node) => readAt(node) ?? [])
  const inBrowser = reads.filter(({ node }) => stays(node))
  // An island's props are in the page anyway.
  const onServer = new Set(
    reads.flatMap(({ node, name, object }) => (stays(node) || isNamed('props', object) ? [] : name)),
  )

  /** Whether a property is made in a method that the server code never calls, such as a `style` object in `render`. */
  function isOutOfReach(property: Node): boolean {
    const element = closest(property, isClassElement)
    const name = `${element && nameIn(element)}`
    const isMethod = Boolean(
      element && closest(property, (each) => each.parent === element && /Function/.test(each.type)),
    )
    return isMethod && name !== 'constructor' && (name === 'render' || !onServer.has(name))
  }

  /** A read of the same name counts, unless it is plainly of another object. */
  function isReadInBrowser(definition: Node, name: string): boolean {
    const named = inBrowser.filter((read) => read.name === name)
    if (definition.type === 'Property') {
      const uses = onlyUsesOf(definition, tree, stays)
      return named.some(({ object }) => !uses || uses.includes(object as Node))
    }
    return named.some(
      ({ object }) =>
        !(isNamed('props', object) || isNamed('state', object) || LITERAL.test(object?.type ?? '')),
    )
  }

  return tree.nodes.flatMap((node): Leak | [] => {
    const name = definedAt(node, tree)
    if (name === undefined || !onServer.has(name) || !stays(node) || isServerName(name)) return []
    if (node.type === 'Property' ? isOutOfReach(node) : READ_BY_PREACT.test(name)) return []
    if (isReadInBrowser(node, name)) return []
    const problem = `Only the server reads ${name}, but it would go to the browser with its ${node.type === 'Property' ? 'object' : 'class'}. Move it to a *.server.* file, and import it.`
    return { node, problem }
  })
}
