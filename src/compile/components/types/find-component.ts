/** Follows a declaration to the function or class behind it, and to where the type of its props is written. */
import type { ESTree } from 'vite'
import type { Path } from '../../../shared/node/paths.js'
import { annotationIn } from './doc-types.js'
import type { Declared } from './modules.js'
import {
  annotationOf,
  builtInName,
  DEEPEST,
  keyOf,
  lookUp,
  referenceOf,
  type Scope,
  type Scoped,
  scopeOf,
  withParameters,
} from './references.js'

type Node = ESTree.Node

/** What is found on the way from an export to a function. */
export interface Found {
  /** The type of the props. */
  type?: Scoped | undefined
  parameter?: Node | undefined
  doc?: string | undefined
  /** The component may get props from elsewhere, such as `load`, so none is required. */
  isWrapped?: boolean
  isOpen?: boolean
  /** For an async function, its file. */
  asyncIn?: Path | undefined
}

const TAKES_PROPS =
  /^(?:V?FC|(?:Function(?:al)?|(?:ForwardRef|Named)?Exotic)Component|Component(?:Type|Class))$/
const ANY = { type: 'TSAnyKeyword' } as Node

/** The props of a component's type, such as `FunctionComponent<Props>`. */
function propsIn(written: Scoped): Scoped | undefined {
  const { node, scope } = written
  if (node.type === 'TSTypeQuery')
    return findComponent(lookUp(node.exprName, scope.module, 'value'), scope.depth + 1)?.type
  if (node.type === 'TSFunctionType') return ofValue(node, scope)?.type
  if (node.type === 'TSParenthesizedType') return propsIn({ node: node.typeAnnotation, scope })
  if (node.type === 'TSIntersectionType')
    return node.types.map((each) => propsIn({ node: each, scope })).find(Boolean)
  const { targets, builtIn = '', typeArguments } = referenceOf(written)
  const inner =
    targets?.length === 1 ? targets[0] : builtIn === 'MemoExoticComponent' ? typeArguments[0] : undefined
  return inner ? propsIn(inner) : TAKES_PROPS.test(builtIn) ? typeArguments[0] : undefined
}

/** An annotation that cannot be read still says that the props have a type, which is unknown. */
const annotated = (found: Found | undefined, node: Node, scope: Scope): Found => ({
  ...found,
  type: found?.type ?? propsIn({ node, scope }) ?? { node: ANY, scope },
})

function ofClass(node: ESTree.Class, scope: Scope): Found | undefined {
  if (node.superClass && !/^(?:Pure)?Component$/.test(builtInName(node.superClass, scope.module) ?? ''))
    return undefined
  const members = node.body.body.filter((each): each is ESTree.MethodDefinition | ESTree.PropertyDefinition =>
    /^(?:Method|Property)Definition$/.test(each.type),
  )
  const names = members.map(keyOf)
  const { value } = members[names.indexOf('serverRender')] ?? members[names.indexOf('render')] ?? {}
  const argument = node.superTypeArguments?.params[0]
  return {
    ...(value && ofValue(value, scope)),
    ...(argument && { type: { node: argument, scope: withParameters(scope, node) } }),
    isWrapped: names.includes('serverRender') || names.includes('load'),
    isOpen: !argument,
    asyncIn: undefined,
  }
}

function ofCall(
  { callee, typeArguments, arguments: [first] }: ESTree.CallExpression,
  scope: Scope,
): Found | undefined {
  const name = builtInName(callee, scope.module) ?? ''
  if (!first || !/^(?:memo|forwardRef|assign)$/.test(name)) return undefined
  const found = ofValue(first, scope)
  const given = name === 'assign' ? undefined : typeArguments?.params[name === 'memo' ? 0 : 1]
  return given ? { ...found, type: { node: given, scope } } : found
}

function ofValue(node: Node, scope: Scope): Found | undefined {
  switch (node.type) {
    case 'Identifier':
    case 'MemberExpression':
      return findComponent(lookUp(node, scope.module, 'value'), scope.depth + 1)
    case 'VariableDeclarator': {
      const found = node.init ? ofValue(node.init, scope) : undefined
      const annotation = annotationOf(node.id)
      return annotation ? annotated(found, annotation, scope) : found
    }
    case 'ParenthesizedExpression':
      return ofValue(node.expression, scope)
    case 'TSAsExpression':
    case 'TSSatisfiesExpression':
      return annotated(ofValue(node.expression, scope), node.typeAnnotation, scope)
    case 'CallExpression':
      return ofCall(node, scope)
    case 'ClassDeclaration':
    case 'ClassExpression':
      return ofClass(node, scope)
    case 'ArrowFunctionExpression':
    case 'FunctionDeclaration':
    case 'FunctionExpression':
    case 'TSDeclareFunction':
    case 'TSFunctionType': {
      const first = node.params.find((each) => each.type !== 'Identifier' || each.name !== 'this')
      const parameter = first?.type === 'AssignmentPattern' ? first.left : first
      const annotation = annotationOf(parameter)
      const asyncIn = 'async' in node && node.async ? scope.module.path : undefined
      return {
        asyncIn,
        parameter,
        type: annotation && { node: annotation, scope: withParameters(scope, node) },
      }
    }
    default:
      return undefined
  }
}

function typeInDoc(doc: string | undefined, { module, depth }: Scope): Scoped | undefined {
  const annotation = doc ? annotationIn(doc) : undefined
  if (!annotation) return undefined
  const scope = scopeOf(module.withDocTypes(`type $Documented = ${annotation.type}`), depth)
  const [alias] = (scope.module.find('$Documented', 'type')?.nodes ?? []) as ESTree.TSTypeAliasDeclaration[]
  const node = alias?.typeAnnotation ?? ANY
  return annotation.isOfProps ? { node, scope } : annotated(undefined, node, scope).type
}

/** Returns `undefined` for an overloaded function, and for what cannot be followed. */
export function findComponent(declared: Declared | undefined, depth = 0): Found | undefined {
  if (declared?.nodes.length !== 1 || depth > DEEPEST) return undefined
  const scope = scopeOf(declared.module, depth)
  const found = ofValue(declared.nodes[0], scope)
  const doc = declared.module.docAt(declared.start)
  return found && { ...found, doc: found.doc ?? doc, type: found.type ?? typeInDoc(doc, scope) }
}
