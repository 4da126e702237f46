/** The names that a piece of syntax uses and does not declare. */

export interface Syntax {
  type: string
  start: number
  end: number
  [field: string]: unknown
}

const isSyntax = (value: unknown): value is Syntax => typeof (value as Syntax | null)?.type === 'string'

export const childrenOf = (node: Syntax): Syntax[] => Object.values(node).flat().filter(isSyntax)

/** The names that a pattern, or a declaration, binds. */
export function boundBy(node: Syntax | null | undefined): string[] {
  if (!node) return []
  if (node.type === 'Identifier') return [node.name as string]
  const parts = ['declarations', 'id', 'local', 'properties', 'elements', 'parameter']
  const own = { Property: 'value', AssignmentPattern: 'left', RestElement: 'argument' }[node.type]
  return (own ? [own] : parts).flatMap((part) => [node[part]].flat().filter(isSyntax).flatMap(boundBy))
}

/** What a node declares for the code inside it. */
function scopeOf(node: Syntax): string[] {
  const statements =
    node.type === 'BlockStatement' ? (node.body as Syntax[]) : [node.init, node.left].filter(isSyntax)
  const declarations = statements.filter(({ type }) => /^(?:Variable|Function|Class)Declaration$/.test(type))
  return [...[node.params, node.param].flat().filter(isSyntax), ...declarations].flatMap(boundBy)
}

const TYPE_ONLY = /^TS(?:Type(?:Annotation|Parameter|Alias)|Interface|ClassImplements)/

/** A member that is read of anything is `.name`. `skipped` nodes are not looked into. */
export function freeNames(node: Syntax, skipped: ReadonlySet<Syntax>): string[] {
  if (TYPE_ONLY.test(node.type)) return []
  if (node.type === 'Identifier' || node.type === 'JSXIdentifier') return [node.name as string]
  const label = node.computed
    ? undefined
    : (node.property ?? node.key ?? (node.type === 'JSXAttribute' && node.name))
  const names = Object.entries(node)
    .filter(([field, value]) => value !== label || field === 'value')
    .flatMap(([, value]) => value)
    .flatMap((child) => (isSyntax(child) && !skipped.has(child) ? freeNames(child, skipped) : []))
  if (isSyntax(label) && /Member|^Property$/.test(node.type)) names.push(`.${label.name}`)
  if (node.type === 'PrivateIdentifier') names.push(`.${node.name}`)
  if (typeof node.value === 'string') names.push(`.${node.value}`)
  const declared = scopeOf(node)
  return declared.length > 0 ? names.filter((name) => !declared.includes(name)) : names
}
