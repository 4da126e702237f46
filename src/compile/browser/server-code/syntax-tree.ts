/** A parsed module, with each name bound to the variable that it stands for. */
import { analyze } from '@typescript-eslint/scope-manager'
import { type ESTree, type ParseResult, parseSync } from 'vite'
import { languageOf } from '../../syntax.js'

export type Node = ESTree.Node

/** The scope analyser's records, typed with our parser's nodes. */
export interface Variable {
  name: string
  scope: { block: Node }
  defs: { type: string; node: Node; name: Node; isVariableDefinition: boolean }[]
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

  /** The declaration of the variable that a name stands for. A parameter has none. */
  declarationNamed(name: Node): Node | undefined {
    const variable = this.references.get(name)
    return variable?.defs[0]?.type === 'Parameter' ? undefined : declarationOf(variable)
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

/** A node and those that hold it, innermost first. */
export function* outwards(node: Node | null | undefined): Generator<Node> {
  for (let each = node; each; each = each.parent) yield each
}

export function closest(node: Node | null | undefined, test: (node: Node) => boolean): Node | undefined {
  for (const each of outwards(node)) if (test(each)) return each
}

/** The innermost function that holds a node, arrow functions included. */
export const functionAround = (node: Node): Node | undefined =>
  closest(node, ({ type }) => /Function/.test(type))

/** An expression without its parentheses and type assertions. */
export const unwrapped = (node: Node): Node =>
  WRAPPER.test(node.type) ? unwrapped((node as ESTree.ParenthesizedExpression).expression) : node

/** An expression with its parentheses and type assertions. */
export const wrapped = (node: Node): Node =>
  node.parent && WRAPPER.test(node.parent.type) ? wrapped(node.parent) : node

export const declarationOf = (variable: Variable | undefined): Node | undefined =>
  variable?.defs.find(({ isVariableDefinition }) => isVariableDefinition)?.node
