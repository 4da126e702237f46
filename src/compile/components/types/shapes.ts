/** Reads a type as the props of a component, or as the values of one prop. What it cannot follow is unknown. */
import type { ESTree } from 'vite'
import type { Prop, PropType, Schema } from '../../../render/engine/schema.js'
import { findComponent } from './find-component.js'
import {
  annotationOf,
  DEEPEST,
  keyOf,
  literalOf,
  lookUp,
  referenceOf,
  type Scope,
  type Scoped,
  scopeOf,
} from './references.js'

type Node = ESTree.Node

export const UNKNOWN: Schema = { props: [], open: true }

function union(types: (PropType | undefined)[]): PropType | undefined {
  if (types.includes(undefined)) return undefined
  const known = types as PropType[]
  const all: PropType = Object.assign({}, ...known, {
    literals: [...new Set(known.flatMap(({ literals }) => literals))],
  })
  if (known.filter(({ array }) => array).length > 1) delete all.items
  return all
}

const oneOf = (values: ReturnType<typeof literalOf>[]): PropType | undefined =>
  values.includes(undefined) ? undefined : { literals: values as PropType['literals'] }

/** Only the outermost array's items are read, since only those can be collected. */
const arrayOf = (item: Scoped | undefined, isOutermost: boolean): PropType => ({
  array: true,
  literals: [],
  ...(item && isOutermost && { items: schemaOf(item, false) }),
})

/** A string fits `{ length: number }` and `{ trim(): string }` too, so an object type needs a member that no string has. */
function objectOf(members: Node[]): PropType | undefined {
  const isOwn = (each: Node): boolean =>
    each.type === 'TSIndexSignature' ||
    (each.type === 'TSPropertySignature' &&
      keyOf(each) !== 'length' &&
      !(keyOf(each) in String.prototype && annotationOf(each)?.type === 'TSFunctionType'))
  const isCallable = members.some(({ type }) => /^TS(?:Call|Construct)SignatureDeclaration$/.test(type))
  return members.some(isOwn) && !isCallable ? { object: true, literals: [] } : undefined
}

const isObject = (type: PropType): boolean =>
  Boolean(type.object && !(type.string || type.number || type.array || type.literals.length))

/** The intersection of two types. If only one is an object type, it is taken for a brand, and the other counts. */
function both(a: PropType | undefined, b: PropType | undefined): PropType | undefined {
  if (!a || !b) return undefined
  const takes = (type: PropType, value: PropType['literals'][number]): boolean =>
    type.literals.includes(value) || (typeof value) in type
  const shared = (['string', 'number', 'array', 'object', 'lacking'] as const).filter(
    (kind) => a[kind] && b[kind],
  )
  const literals = [...new Set([...a.literals, ...b.literals])].filter(
    (value) => takes(a, value) && takes(b, value),
  )
  if (isObject(a) !== isObject(b) && !(a.lacking || b.lacking)) return isObject(a) ? b : a
  return {
    ...Object.fromEntries(shared.map((kind) => [kind, true])),
    literals,
    ...(a.array && b.array && a.items && { items: a.items }),
  }
}

/** A prop's type as `P['name']` gives it. */
const valuesOf = (prop: Prop | undefined): PropType | undefined =>
  prop?.type && (prop.required ? prop.type : { ...prop.type, lacking: true })

function propWith({ lacking, ...type }: PropType): Pick<Prop, 'type' | 'required'> {
  return { type, required: !lacking }
}

/** The variable behind `typeof list`: its declared type, or else its value. */
function variableOf({ node, scope }: Scoped): (Scoped & { isConst: boolean }) | undefined {
  if (node.type === 'TSParenthesizedType') return variableOf({ node: node.typeAnnotation, scope })
  if (node.type !== 'TSTypeQuery' || scope.depth > DEEPEST) return undefined
  const found = lookUp(node.exprName, scope.module, 'value')
  const [variable] = found?.nodes ?? []
  if (!found || variable.type !== 'VariableDeclarator') return undefined
  let value = annotationOf(variable.id) ?? variable.init
  if (value?.type === 'TSSatisfiesExpression') value = value.expression
  const isConst = value?.type === 'TSAsExpression' && found.module.source.endsWith('const', value.end)
  if (value?.type === 'TSAsExpression') value = isConst ? value.expression : value.typeAnnotation
  return value ? { node: value, scope: scopeOf(found.module, scope.depth + 1), isConst } : undefined
}

/** The type of a literal value, where `as const` does not narrow it. */
export function typeOfValue(node: Node | null): PropType | undefined {
  if (node?.type === 'ArrayExpression') return { array: true, literals: [] }
  if (node?.type === 'ObjectExpression') return { object: true, literals: [] }
  const value = literalOf(node)
  if (value === undefined) return undefined
  return typeof value === 'boolean' ? { literals: [true, false] } : { [typeof value]: true, literals: [] }
}

/** `List[number]`. */
function itemsOf(written: Scoped, isOutermost: boolean): PropType | undefined {
  const variable = variableOf(written)
  const { node, scope } = variable ?? written
  const each = (nodes: Node[]) => union(nodes.map((item) => typeOf({ node: item, scope }, isOutermost)))
  if (node.type === 'ArrayExpression' && node.elements.length > 0)
    return variable?.isConst ? oneOf(node.elements.map(literalOf)) : union(node.elements.map(typeOfValue))
  if (node.type === 'TSParenthesizedType' || (node.type === 'TSTypeOperator' && node.operator === 'readonly'))
    return itemsOf({ node: node.typeAnnotation, scope }, isOutermost)
  if (node.type === 'TSArrayType') return each([node.elementType])
  if (node.type === 'TSTupleType') return each(node.elementTypes)
  const { targets, builtIn = '', typeArguments } = referenceOf({ node, scope })
  if (/^(?:Readonly)?Array$/.test(builtIn)) return typeArguments[0] && typeOf(typeArguments[0], isOutermost)
  return targets && union(targets.map((target) => itemsOf(target, isOutermost)))
}

/** `keyof typeof variants`. */
function keysOf(written: Scoped): PropType | undefined {
  const { node } = variableOf(written) ?? written
  if (node.type !== 'ObjectExpression') return undefined
  return oneOf(
    node.properties.map(
      (each) => (each.type === 'Property' && (literalOf(each.key) ?? keyOf(each))) || undefined,
    ),
  )
}

function typeOf(written: Scoped, isOutermost: boolean): PropType | undefined {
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
      return { literals: [] }
    case 'TSUndefinedKeyword':
      return { literals: [], lacking: true }
    case 'TSObjectKeyword':
      return { object: true, array: true, literals: [] }
    case 'TSIntersectionType':
      return node.types.map(inner).reduce(both)
    case 'TSLiteralType':
      return oneOf([literalOf(node.literal)])
    case 'TSEnumDeclaration':
      return oneOf(node.body.members.map(({ initializer }) => literalOf(initializer)))
    case 'TSParenthesizedType':
      return inner(node.typeAnnotation)
    case 'TSTypeOperator':
      if (node.operator === 'keyof') return keysOf({ node: node.typeAnnotation, scope })
      return node.operator === 'readonly' ? inner(node.typeAnnotation) : undefined
    case 'TSIndexedAccessType': {
      const object = { node: node.objectType, scope }
      if (node.indexType.type === 'TSNumberKeyword') return itemsOf(object, isOutermost)
      const names = inner(node.indexType)
      if (!names || names.string || names.literals.length === 0) return undefined
      return union(names.literals.map((name) => valuesOf(schemaOf(object, isOutermost, `${name}`).props[0])))
    }
    case 'TSUnionType':
      return union(node.types.map(inner))
    case 'TSArrayType':
      return arrayOf({ node: node.elementType, scope }, isOutermost)
    case 'TSTupleType':
      return arrayOf(undefined, false)
    case 'TSTypeLiteral':
      return objectOf(node.members)
    case 'TSInterfaceDeclaration':
      return [...node.extends.map(inner), objectOf(node.body.body)]
        .filter(Boolean)
        .reduce<PropType | undefined>((a, b) => (a ? both(a, b) : b), undefined)
  }
  const { targets, builtIn = '', typeArguments } = referenceOf(written)
  if (targets) return union(targets.map((target) => typeOf(target, isOutermost)))
  if (/^(?:Readonly)?Array$/.test(builtIn)) return arrayOf(typeArguments[0], isOutermost)
  const mapped =
    /^(?:Readonly|Required|Partial|Pick|Omit)$/.test(builtIn) &&
    typeArguments[0] &&
    typeOf(typeArguments[0], isOutermost)
  if (mapped) return /Pick|Omit/.test(builtIn) && !isObject(mapped) ? undefined : mapped
  return builtIn === 'Record' ? { object: true, literals: [] } : undefined
}

function ofMembers(members: Node[], scope: Scope, isOutermost: boolean, only?: string): Schema {
  const props = members.flatMap((member): Prop[] => {
    if (member.type !== 'TSPropertySignature' && member.type !== 'TSMethodSignature') return []
    if (!keyOf(member) || (only !== undefined && keyOf(member) !== only)) return []
    const node = member.type === 'TSPropertySignature' ? member.typeAnnotation?.typeAnnotation : undefined
    const type = node && typeOf({ node, scope }, isOutermost)
    const { optional: isOptional } = member
    // A type that is not known may take `undefined`.
    const values = type ? propWith(isOptional ? { ...type, lacking: true } : type) : { required: false }
    return [{ name: keyOf(member), ...values, isOptional, doc: scope.module.docAt(member.start) }]
  })
  return { props, open: only === undefined && props.length < members.length }
}

/** With `overrides`, a later part's prop replaces an earlier one's. Otherwise a prop takes what all of its declarations take. */
function combine(parts: Schema[], overrides: boolean): Schema {
  const props = new Map<string, Prop>()
  for (const prop of parts.flatMap((part) => part.props)) {
    const earlier = overrides ? undefined : props.get(prop.name)
    const type = earlier && both(valuesOf(earlier), valuesOf(prop))
    const values = earlier && {
      type,
      isOptional: earlier.isOptional && prop.isOptional,
      required: false,
      ...(type && propWith(type)),
    }
    props.set(prop.name, { ...prop, ...values })
  }
  return { props: [...props.values()], open: parts.some(({ open }) => open) }
}

function either(parts: Schema[]): Schema {
  const { props, open } = combine(parts, true)
  return {
    open,
    props: props.map((prop) => {
      const found = parts.map((part) => part.props.find(({ name }) => name === prop.name))
      const types = found.flatMap((each, at) => (each || parts[at].open ? [each?.type] : []))
      return {
        ...prop,
        isOptional: found.every((each) => each?.isOptional),
        required: found.every((each) => each?.required),
        type: union(types),
      }
    }),
  }
}

function ofUtility(name: string, [first, second]: Scoped[], isOutermost: boolean, only?: string): Schema {
  if (!first) return UNKNOWN
  if (/^ComponentProps(?:With(?:out)?Ref)?$/.test(name)) {
    const { node, scope } = first
    const declared = node.type === 'TSTypeQuery' ? lookUp(node.exprName, scope.module, 'value') : undefined
    const type = findComponent(declared, scope.depth + 1)?.type
    return type ? schemaOf(type, isOutermost, only) : UNKNOWN
  }
  if (!/^(?:Readonly|Required|PropsWith(?:Children|outRef)|RenderableProps|Partial|Pick|Omit)$/.test(name))
    return UNKNOWN
  const { props, open } = schemaOf(first, isOutermost, only)
  if (name === 'Partial')
    return { props: props.map((prop) => ({ ...prop, required: false, isOptional: true })), open }
  if (name === 'Required')
    return {
      props: props.map((prop) =>
        prop.isOptional ? { ...prop, required: Boolean(prop.type), isOptional: false } : prop,
      ),
      open,
    }
  if (name !== 'Pick' && name !== 'Omit') return { props, open }
  const named = second && typeOf(second, false)
  if (!named || named.string) return UNKNOWN
  return { props: props.filter((prop) => named.literals.includes(prop.name) === (name === 'Pick')), open }
}

/** With `only`, just the prop of that name is read, so that one member of a type may refer to another. */
export function schemaOf(written: Scoped, isOutermost = true, only?: string): Schema {
  const { node, scope } = written
  const inner = (each: Node): Schema => schemaOf({ node: each, scope }, isOutermost, only)
  switch (node.type) {
    case 'TSTypeLiteral':
      return ofMembers(node.members, scope, isOutermost, only)
    case 'TSInterfaceDeclaration':
      return combine([...node.extends.map(inner), ofMembers(node.body.body, scope, isOutermost, only)], true)
    case 'TSParenthesizedType':
      return inner(node.typeAnnotation)
    case 'TSIntersectionType':
      return combine(node.types.map(inner), false)
    case 'TSUnionType':
      return either(node.types.map(inner))
  }
  const { targets, builtIn = '', typeArguments } = referenceOf(written)
  return targets
    ? combine(
        targets.map((target) => schemaOf(target, isOutermost, only)),
        true,
      )
    : ofUtility(builtIn, typeArguments, isOutermost, only)
}
