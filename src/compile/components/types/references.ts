/** What the names in a type stand for. */
import type { ESTree } from 'vite'
import type { Declared, Module, Space } from './modules.js'

type Node = ESTree.Node

/** Where a type is written. A type parameter with no argument stands for nothing that is known. */
export interface Scope {
  module: Module
  parameters: Map<string, Scoped | undefined>
  depth: number
}

export interface Scoped {
  node: Node
  scope: Scope
}

/** Bounds the search, since types may refer to themselves. */
export const DEEPEST = 12

export const scopeOf = (module: Module, depth = 0): Scope => ({ module, parameters: new Map(), depth })

export function withParameters(scope: Scope, owner: object, typeArguments: Scoped[] = []): Scope {
  const { params = [] } = (owner as ESTree.TSInterfaceDeclaration).typeParameters ?? {}
  const inner = { ...scope, parameters: new Map(scope.parameters) }
  for (const [index, { name }] of params.entries()) inner.parameters.set(name.name, typeArguments[index])
  return inner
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

export const keyOf = ({ key, computed }: { key: Node; computed: boolean }): string =>
  `${(key.type === 'Identifier' && !computed ? key.name : literalOf(key)) ?? ''}`

export const annotationOf = (node: Node | undefined): Node | undefined =>
  (node as { typeAnnotation?: ESTree.TSTypeAnnotation | null } | undefined)?.typeAnnotation?.typeAnnotation

const partsOf = (node: Node, { source }: Module): string[] => source.slice(node.start, node.end).split('.')

/** The declaration behind a name such as `Tabs`, `Radix.Tabs.Root` or `import('./tabs').Props`. */
export function lookUp(node: Node, module: Module, space: Space): Declared | undefined {
  const isImport = node.type === 'TSImportType'
  const name = isImport ? node.qualifier : node
  const parts = name ? partsOf(name, module) : []
  let holder = isImport ? module.import(node.source.value) : module
  let found: Declared | undefined
  for (const [index, part] of parts.entries()) {
    const wanted = index < parts.length - 1 ? 'namespace' : space
    found = index === 0 && !isImport ? holder?.find(part, wanted) : holder?.exported(part, wanted)
    holder = found?.module
  }
  return found
}

const isFramework = (name = ''): boolean => /^p?react(?:\/compat)?$/.test(name)

/** The last part of a name such as `preact.FunctionComponent`, if it is a global or comes from Preact or React. */
export function builtInName(node: Node, module: Module): string | undefined {
  const parts = partsOf(node, module)
  const isBuiltIn =
    node.type === 'TSImportType'
      ? isFramework(node.source.value)
      : module.has(parts[0])
        ? isFramework(module.packageOf(parts[0]))
        : !module.find(parts[0], 'value')
  if (!isBuiltIn) return undefined
  return node.type === 'TSImportType' && node.qualifier
    ? partsOf(node.qualifier, module).at(-1)
    : parts.at(-1)
}

interface Reference {
  /** The types that the name stands for, if they are in the sources. */
  targets?: Scoped[]
  /** Otherwise the name, if it is a global or Preact's. */
  builtIn?: string | undefined
  /** The type arguments. */
  typeArguments: Scoped[]
}

export function referenceOf({ node, scope }: Scoped): Reference {
  if (node.type !== 'TSTypeReference' && node.type !== 'TSInterfaceHeritage' && node.type !== 'TSImportType')
    return { typeArguments: [] }
  const name =
    node.type === 'TSTypeReference' ? node.typeName : node.type === 'TSImportType' ? node : node.expression
  const typeArguments = node.typeArguments?.params.map((each) => ({ node: each, scope })) ?? []
  if (scope.depth > DEEPEST) return { typeArguments }
  if (name.type === 'Identifier' && scope.parameters.has(name.name)) {
    const argument = scope.parameters.get(name.name)
    return argument ? { targets: [argument], typeArguments } : { typeArguments }
  }
  const found = lookUp(name, scope.module, 'type')
  if (!found) return { builtIn: builtInName(name, scope.module), typeArguments }
  const outer = scopeOf(found.module, scope.depth + 1)
  const targets = found.nodes.map((each) => ({
    node: each.type === 'TSTypeAliasDeclaration' ? each.typeAnnotation : each,
    scope: withParameters(outer, each, typeArguments),
  }))
  return { targets, typeArguments }
}
