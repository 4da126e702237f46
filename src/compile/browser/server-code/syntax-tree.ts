/** A parsed module, with each name bound to the variable that it stands for. */
import { analyze } from '@typescript-eslint/scope-manager'
import { type ESTree, type ParseResult, parseSync } from 'vite'
import { languageOf } from '../../syntax.js'

export type Node = ESTree.Node

/** What cannot be kept from the browser, and where it is. */
export interface Leak {
  node: Node
  problem: string
}

/** The scope analyser's records, typed with our parser's nodes. */
export interface Variable {
  name: string
  defs: { type: string; node: Node; name: Node }[]
  references: Reference[]
}
interface Reference {
  identifier: Node
  resolved: Variable | null
  init?: boolean
}
interface Scope {
  variables: Variable[]
  references: Reference[]
}

const TYPE_FIELD = /^(?:type(?:Annotation|Parameters|Arguments)|returnType|implements|superTypeArguments)$/
const WRAPPER =
  /^(?:Parenthesized|Chain|TSAs|TSSatisfies|TSNonNull|TSInstantiation)Expression$|^TSTypeAssertion$/

const isType = (node: Node): boolean =>
  /^TS(?:Interface|TypeAlias)Declaration$/.test(node.type) ||
  ('exportKind' in node && node.exportKind === 'type')

export class SyntaxTree {
  readonly source: string
  readonly comments: ParseResult['comments']
  readonly isValid: boolean
  /** All nodes but types, each before its children and with its `parent` set. The first is the program. */
  readonly nodes: Node[] = []
  readonly variables: Variable[] = []
  /** The variable of each identifier that is evaluated, which leaves out types and declarations. */
  readonly references = new Map<Node, Variable>()

  constructor(path: string, source: string) {
    const { program, comments, errors } = parseSync(path, source, {
      lang: languageOf(path),
      sourceType: 'unambiguous',
      // The scope analyser needs these, also for JavaScript.
      range: true,
      astType: 'ts',
    })
    this.source = source
    this.comments = comments
    this.isValid = errors.length === 0
    // As a module, since the top-level `var`s of a script are left unresolved.
    const { scopes } = analyze(program as never, { sourceType: 'module', lib: [], jsxPragma: null })
    this.#add(program)
    for (const { variables, references } of scopes as unknown as Scope[]) {
      this.variables.push(...variables)
      for (const { identifier, resolved, init } of references)
        if (resolved && !init && identifier.parent) this.references.set(identifier, resolved)
    }
  }

  textOf({ start, end }: Node): string {
    return this.source.slice(start, end)
  }

  referencesTo({ references }: Variable): Node[] {
    return references.map(({ identifier }) => identifier).filter((node) => this.references.has(node))
  }

  #add(node: Node): void {
    this.nodes.push(node)
    for (const [field, value] of Object.entries(node)) {
      if (field === 'parent' || TYPE_FIELD.test(field)) continue
      for (const child of [value].flat() as Node[])
        if (typeof child?.type === 'string' && !isType(child))
          this.#add(Object.assign(child, { parent: node }))
    }
  }
}

/** The node itself or the nearest one around it that passes the test. */
export function closest(node: Node | null | undefined, test: (node: Node) => boolean): Node | undefined {
  let each = node
  while (each && !test(each)) each = each.parent
  return each ?? undefined
}

export const isClassElement = ({ type }: Node): boolean =>
  type === 'MethodDefinition' || type === 'PropertyDefinition' || type === 'AccessorProperty'

/** The name in a member expression, a class element or a property, unless it is computed. A private one starts with `#`. */
export function nameIn(node: Node): string | undefined {
  const key = 'key' in node ? node.key : 'property' in node ? node.property : 'id' in node && node.id
  if (!key) return undefined
  if (key.type === 'PrivateIdentifier') return `#${key.name}`
  if (key.type === 'Literal') return String(key.value)
  if (key.type === 'TemplateLiteral' && key.expressions.length === 0) return key.quasis[0].value.raw
  return 'name' in key && !('computed' in node && node.computed) ? String(key.name) : undefined
}

/** An expression without its parentheses and type assertions. */
export const unwrapped = (node: Node): Node =>
  WRAPPER.test(node.type) ? unwrapped((node as ESTree.ParenthesizedExpression).expression) : node

/** An expression with its parentheses and type assertions. */
export const wrapped = (node: Node): Node =>
  node.parent && WRAPPER.test(node.parent.type) ? wrapped(node.parent) : node
