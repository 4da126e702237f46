/** Reads a type as the props of a component, or as the values of one prop. What it cannot follow is unknown. */
import type { ESTree } from 'vite'
import type { Prop, PropType, Schema } from '../../../engine/schema.js'
import type { Module } from './modules.js'

type Node = ESTree.Node

/** Where a type is written. A type parameter with no argument stands for nothing that is known. */
export interface Scope {
  module: Module
  parameters: Map<string, Written | undefined>
  depth: number
}

export interface Written {
  node: Node
  scope: Scope
}

export const UNKNOWN: Schema = { props: [], open: true }
/** Types may refer to themselves. */
const DEEPEST = 12

export function withParameters(scope: Scope, owner: object, given: Written[] = []): Scope {
  const { params = [] } = (owner as ESTree.TSInterfaceDeclaration).typeParameters ?? {}
  const inner = { ...scope, parameters: new Map(scope.parameters) }
  for (const [index, { name }] of params.entries()) inner.parameters.set(name.name, given[index])
  return inner
}

interface Reference {
  /** What it stands for, if that is in the sources. */
  targets?: Written[]
  /** Otherwise its name, if it is a global or Preact's. */
  builtIn?: string | undefined
  given: Written[]
}

/** The last part of a name such as `preact.FunctionComponent`, if it is a global or comes from Preact or React. */
export function builtInName(node: Node, module: Module): string | undefined {
  const [first, ...rest] = module.source.slice(node.start, node.end).split('.')
  const isOurs = module.has(first)
    ? /^p?react(?:\/compat)?$/.test(module.packageOf(first) ?? '')
    : !module.find(first, 'value')
  return isOurs ? (rest.at(-1) ?? first) : undefined
}

function referenceOf({ node, scope }: Written): Reference | undefined {
  if (node.type !== 'TSTypeReference' && node.type !== 'TSInterfaceHeritage') return undefined
  const name = node.type === 'TSTypeReference' ? node.typeName : node.expression
  const given = node.typeArguments?.params.map((each) => ({ node: each, scope })) ?? []
  if (scope.depth > DEEPEST) return { given }
  if (name.type === 'Identifier' && scope.parameters.has(name.name)) {
    const argument = scope.parameters.get(name.name)
    return argument ? { targets: [argument], given } : { given }
  }
  const found = name.type === 'Identifier' && scope.module.find(name.name, 'type')
  if (!found) return { builtIn: builtInName(name, scope.module), given }
  const outer: Scope = { module: found.module, parameters: new Map(), depth: scope.depth + 1 }
  const targets = found.nodes.map((each) => ({
    node: each.type === 'TSTypeAliasDeclaration' ? each.typeAnnotation : each,
    scope: withParameters(outer, each, given),
  }))
  return { targets, given }
}

function union(types: (PropType | undefined)[]): PropType | undefined {
  if (types.includes(undefined)) return undefined
  const known = types as PropType[]
  const all: PropType = Object.assign({}, ...known, {
    literals: [...new Set(known.flatMap(({ literals }) => literals))],
  })
  if (known.filter(({ array }) => array).length > 1) delete all.items
  return all
}

export function literalOf(node: Node | null | undefined): string | number | boolean | undefined {
  if (
    node?.type === 'UnaryExpression' &&
    node.operator === '-' &&
    typeof literalOf(node.argument) === 'number'
  )
    return -(literalOf(node.argument) as number)
  const value = node?.type === 'Literal' ? node.value : undefined
  return typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean'
    ? value
    : undefined
}

const oneOf = (values: ReturnType<typeof literalOf>[]): PropType | undefined =>
  values.includes(undefined) ? undefined : { literals: values as PropType['literals'] }

/** Only the outermost array's items are read, since only those can be collected. */
const arrayOf = (item: Written | undefined, isOutermost: boolean): PropType => ({
  array: true,
  literals: [],
  ...(item && isOutermost && { items: schemaOf(item, false) }),
})

/** A string has a `length` too, so it takes a member that no string has to rule one out. */
const objectOf = (members: Node[]): PropType | undefined =>
  members.some((each) => each.type === 'TSPropertySignature' && !(keyOf(each) in String.prototype)) &&
  !members.some(
    ({ type }) => type === 'TSCallSignatureDeclaration' || type === 'TSConstructSignatureDeclaration',
  )
    ? { object: true, literals: [] }
    : undefined

function typeOf(written: Written, isOutermost: boolean): PropType | undefined {
  const { node, scope } = written
  const inner = (each: Node): PropType | undefined => typeOf({ node: each, scope }, isOutermost)
  switch (node.type) {
    case 'TSStringKeyword':
    case 'TSTemplateLiteralType':
      return { string: true, literals: [] }
    case 'TSNumberKeyword':
      return { number: true, literals: [] }
    case 'TSBooleanKeyword':
      return { literals: [true, false] }
    case 'TSNullKeyword':
    case 'TSUndefinedKeyword':
      return { literals: [] }
    case 'TSLiteralType':
      return oneOf([literalOf(node.literal)])
    case 'TSEnumDeclaration':
      return oneOf(node.body.members.map(({ initializer }) => literalOf(initializer)))
    case 'TSParenthesizedType':
      return inner(node.typeAnnotation)
    case 'TSTypeOperator':
      return node.operator === 'readonly' ? inner(node.typeAnnotation) : undefined
    case 'TSUnionType':
      return union(node.types.map(inner))
    case 'TSArrayType':
      return arrayOf({ node: node.elementType, scope }, isOutermost)
    case 'TSTupleType':
      return arrayOf(undefined, false)
    case 'TSTypeLiteral':
      return objectOf(node.members)
    case 'TSInterfaceDeclaration':
      return objectOf(node.body.body)
  }
  const { targets, builtIn = '', given = [] } = referenceOf(written) ?? {}
  if (targets) return union(targets.map((target) => typeOf(target, isOutermost)))
  if (/^(?:Readonly)?Array$/.test(builtIn)) return arrayOf(given[0], isOutermost)
  return builtIn === 'Record' ? { object: true, literals: [] } : undefined
}

export const keyOf = ({ key, computed }: { key: Node; computed: boolean }): string =>
  `${(key.type === 'Identifier' && !computed ? key.name : literalOf(key)) ?? ''}`

function ofMembers(members: Node[], scope: Scope, isOutermost: boolean): Schema {
  const props = members.flatMap((member): Prop[] => {
    if ((member.type !== 'TSPropertySignature' && member.type !== 'TSMethodSignature') || !keyOf(member))
      return []
    const node = member.type === 'TSPropertySignature' ? member.typeAnnotation?.typeAnnotation : undefined
    const type = node && typeOf({ node, scope }, isOutermost)
    const mayLack =
      node && /\b(?:undefined|any|unknown|never)\b/.test(scope.module.source.slice(node.start, node.end))
    // A type that is not known may take `undefined`.
    return [
      {
        name: keyOf(member),
        required: !member.optional && !mayLack && type !== undefined,
        type,
        doc: scope.module.docAt(member.start),
      },
    ]
  })
  return { props, open: props.length < members.length }
}

/** With `overrides`, a later part narrows what an earlier one says. Otherwise two sayings make a prop unknown. */
function combine(parts: Schema[], overrides: boolean): Schema {
  const props = new Map<string, Prop>()
  for (const prop of parts.flatMap((part) => part.props))
    props.set(prop.name, props.has(prop.name) && !overrides ? { ...prop, type: undefined } : prop)
  return { props: [...props.values()], open: parts.some(({ open }) => open) }
}

function either(parts: Schema[]): Schema {
  const { props, open } = combine(parts, true)
  return {
    open,
    props: props.map((prop) => {
      const found = parts.map((part) => part.props.find(({ name }) => name === prop.name))
      const types = found.flatMap((each, at) => (each || parts[at].open ? [each?.type] : []))
      return { ...prop, required: found.every((each) => each?.required), type: union(types) }
    }),
  }
}

function ofUtility(name: string, [first, second]: Written[], isOutermost: boolean): Schema {
  if (!first) return UNKNOWN
  const { props, open } = schemaOf(first, isOutermost)
  if (/^(?:Readonly|Required|PropsWithChildren|RenderableProps)$/.test(name)) return { props, open }
  if (name === 'Partial') return { props: props.map((prop) => ({ ...prop, required: false })), open }
  const named = second && /^(?:Pick|Omit)$/.test(name) ? typeOf(second, false) : undefined
  if (!named || named.string) return UNKNOWN
  return { props: props.filter((prop) => named.literals.includes(prop.name) === (name === 'Pick')), open }
}

export function schemaOf(written: Written, isOutermost = true): Schema {
  const { node, scope } = written
  const inner = (each: Node): Schema => schemaOf({ node: each, scope }, isOutermost)
  switch (node.type) {
    case 'TSTypeLiteral':
      return ofMembers(node.members, scope, isOutermost)
    case 'TSInterfaceDeclaration':
      return combine([...node.extends.map(inner), ofMembers(node.body.body, scope, isOutermost)], true)
    case 'TSParenthesizedType':
      return inner(node.typeAnnotation)
    case 'TSIntersectionType':
      return combine(node.types.map(inner), false)
    case 'TSUnionType':
      return either(node.types.map(inner))
  }
  const { targets, builtIn = '', given = [] } = referenceOf(written) ?? {}
  return targets
    ? combine(
        targets.map((target) => schemaOf(target, isOutermost)),
        true,
      )
    : ofUtility(builtIn, given, isOutermost)
}
