/** Reads a component's props from its source: from their type, and else from literal defaults. */
import type { ESTree } from 'vite'
import type { Prop, PropType, Schema } from '../../../engine/schema.js'
import { type Declared, Module, type Modules } from './modules.js'
import {
  builtInName,
  keyOf,
  literalOf,
  type Scope,
  schemaOf,
  UNKNOWN,
  type Written,
  withParameters,
} from './shapes.js'

type Node = ESTree.Node

/** What is found on the way from an export to a function. */
interface Found {
  type?: Written | undefined
  parameter?: Node | undefined
  doc?: string | undefined
  /** Something else may supply props. */
  isWrapped?: boolean
  isOpen?: boolean
}

const scopeOf = (module: Module): Scope => ({ module, parameters: new Map(), depth: 0 })

/** The props of `FunctionComponent<Props>` and its like. */
function propsOfAnnotation(node: Node, module: Module): Written {
  const isComponent =
    node.type === 'TSTypeReference' &&
    /^(?:V?FC|Function(?:al)?Component|ComponentType)$/.test(builtInName(node.typeName, module) ?? '')
  // Any other type says nothing that can be read, and is itself unknown.
  return {
    node: (isComponent && node.typeArguments?.params[0]) || ({ type: 'TSAnyKeyword' } as Node),
    scope: scopeOf(module),
  }
}

function ofClass(node: ESTree.Class, module: Module): Found | undefined {
  if (node.superClass && !/^(?:Pure)?Component$/.test(builtInName(node.superClass, module) ?? ''))
    return undefined
  const members = node.body.body.filter((each): each is ESTree.MethodDefinition | ESTree.PropertyDefinition =>
    /^(?:Method|Property)Definition$/.test(each.type),
  )
  const names = members.map(keyOf)
  const { value } = members[names.indexOf('serverRender')] ?? members[names.indexOf('render')] ?? {}
  const argument = node.superTypeArguments?.params[0]
  return {
    ...(value && ofValue(value, module, 0)),
    ...(argument && { type: { node: argument, scope: withParameters(scopeOf(module), node) } }),
    isWrapped: names.includes('serverRender') || names.includes('load'),
    isOpen: !argument,
  }
}

function ofCall(
  { callee, typeArguments, arguments: [first] }: ESTree.CallExpression,
  module: Module,
  depth: number,
): Found | undefined {
  const name = builtInName(callee, module) ?? ''
  if (!first || !/^(?:memo|forwardRef|assign)$/.test(name)) return undefined
  const found = ofValue(first, module, depth)
  const given = name === 'assign' ? undefined : typeArguments?.params[name === 'memo' ? 0 : 1]
  return given ? { ...found, type: { node: given, scope: scopeOf(module) } } : found
}

function ofDeclared(declared: Declared | undefined, depth: number): Found | undefined {
  if (declared?.nodes.length !== 1 || depth > 8) return undefined
  const found = ofValue(declared.nodes[0], declared.module, depth + 1)
  return found && { ...found, doc: found.doc ?? declared.module.docAt(declared.start) }
}

function ofValue(node: Node, module: Module, depth: number): Found | undefined {
  switch (node.type) {
    case 'Identifier':
      return ofDeclared(module.find(node.name, 'value'), depth)
    case 'VariableDeclarator': {
      const found = node.init ? ofValue(node.init, module, depth) : undefined
      const annotation = (node.id as { typeAnnotation?: ESTree.TSTypeAnnotation | null }).typeAnnotation
        ?.typeAnnotation
      return annotation ? { ...found, type: found?.type ?? propsOfAnnotation(annotation, module) } : found
    }
    case 'ParenthesizedExpression':
      return ofValue(node.expression, module, depth)
    case 'TSAsExpression':
    case 'TSSatisfiesExpression': {
      const found = ofValue(node.expression, module, depth)
      return { ...found, type: found?.type ?? propsOfAnnotation(node.typeAnnotation, module) }
    }
    case 'CallExpression':
      return ofCall(node, module, depth)
    case 'ClassDeclaration':
    case 'ClassExpression':
      return ofClass(node, module)
    case 'ArrowFunctionExpression':
    case 'FunctionDeclaration':
    case 'FunctionExpression': {
      const first = node.params.find((each) => each.type !== 'Identifier' || each.name !== 'this')
      const parameter = first?.type === 'AssignmentPattern' ? first.left : first
      const annotation = (parameter as { typeAnnotation?: ESTree.TSTypeAnnotation | null } | undefined)
        ?.typeAnnotation
      return {
        parameter,
        type: annotation
          ? { node: annotation.typeAnnotation, scope: withParameters(scopeOf(module), node) }
          : undefined,
      }
    }
    default:
      return undefined
  }
}

function typeOfDefault(node: Node): PropType | undefined {
  if (node.type === 'ArrayExpression') return { array: true, literals: [] }
  if (node.type === 'ObjectExpression') return { object: true, literals: [] }
  const value = literalOf(node)
  if (value === undefined) return undefined
  return typeof value === 'boolean' ? { literals: [true, false] } : { [typeof value]: true, literals: [] }
}

/** What the parameter takes apart, with the types of its defaults. */
function ofPattern(parameter: Node | undefined): { schema: Schema; defaulted: string[] } {
  if (parameter?.type !== 'ObjectPattern')
    return { schema: { props: [], open: parameter !== undefined }, defaulted: [] }
  const named = parameter.properties.filter((each) => each.type === 'Property').filter(keyOf)
  const props = named.map(
    (each): Prop => ({
      name: keyOf(each),
      required: false,
      type: each.value.type === 'AssignmentPattern' ? typeOfDefault(each.value.right) : undefined,
    }),
  )
  const defaulted = named.filter(({ value }) => value.type === 'AssignmentPattern').map(keyOf)
  return { schema: { props, open: props.length < parameter.properties.length }, defaulted }
}

/** The type that a doc comment gives the parameter: `@param {{ a: number }} props`, or `@param {number} props.a`. */
function typeInDoc(doc: string | undefined, module: Module, modules: Modules): Written | undefined {
  if (!doc || !/@(?:param|type)\b/.test(doc)) return undefined
  const parameters = [...doc.matchAll(/@param\s+\{([^@]*)\}[ \t]*(\[?)(?:\w+\.(\w+))?/g)]
  const members = parameters.flatMap(([, type, optional, name]) =>
    name ? `${name}${optional && '?'}: ${type}` : [],
  )
  const text = members.length > 0 ? `{ ${members.join('; ')} }` : parameters[0]?.[1]
  const written = new Module(`${module.path}.ts`, `type Props = ${text ?? 'any'}`, modules)
  const [node] = written.parsed.errors.length > 0 ? [] : (written.find('Props', 'type')?.nodes ?? [])
  return {
    node:
      (node as ESTree.TSTypeAliasDeclaration | undefined)?.typeAnnotation ??
      ({ type: 'TSAnyKeyword' } as Node),
    scope: scopeOf(written),
  }
}

export function readSchema(module: Module, exportName: string, modules: Modules): Schema {
  const found = ofDeclared(module.exported(exportName, 'value'), 0)
  if (!found) return UNKNOWN
  const doc = found.doc?.replace(/(?:^|\s)@\w.*/s, '').trim() || undefined
  const { schema: taken, defaulted } = ofPattern(found.parameter)
  const type = found.type ?? typeInDoc(found.doc, module, modules)
  if (!type) return { ...taken, open: taken.open || Boolean(found.isOpen), doc }

  // A default says nothing of a prop whose declared type is unknown, since that may take strings too.
  const declared = schemaOf(type)
  const isSupplied = (name: string): boolean =>
    name === 'children' ||
    defaulted.includes(name) ||
    Boolean(found.isWrapped) ||
    type.scope.module.source.includes('defaultProps') ||
    module.source.includes('defaultProps')
  const others = taken.props.filter((prop) => !declared.props.some(({ name }) => name === prop.name))
  const props = [
    ...declared.props.map((prop) => ({ ...prop, required: prop.required && !isSupplied(prop.name) })),
    ...others.map(({ name }) => ({ name, required: false })),
  ]
  return { props, open: declared.open, doc }
}
