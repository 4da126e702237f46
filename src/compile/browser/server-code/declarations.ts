/** Finds the imports and the top-level declarations that only the server methods use. */
import { closest, type Leak, type Node, type SyntaxTree, type Variable } from './syntax-tree.js'

const DECLARATION =
  /^(?:VariableDeclarator|(?:Function|Class|TSEnum|TSModule|TSImportEquals)Declaration|TSDeclareFunction|Import\w*Specifier)$/
const GROUP = /^(?:Program|(?:Variable|Import|ExportNamed)Declaration)$/
const COMMON_JS_EXPORT = /^(?:module\s*\.\s*)?exports\b/
/** Matches a declaration whose values come from elsewhere, so that keeping it publishes nothing. */
const NO_VALUE_HERE = /=\s*(?:require\([^)]*\)|process\.env|import\.meta\.env)\s*$/

/** An item is one import, one declared name, one exported name, or any other statement of the module itself. */
const isItem = (node: Node): boolean =>
  !GROUP.test(node.type) && !closest(node.parent, ({ type }) => !GROUP.test(type))

function reach<Item>(roots: Iterable<Item>, next: (item: Item) => Iterable<Item>): Set<Item> {
  // A set's iterator goes on to what is added meanwhile.
  const found = new Set(roots)
  for (const item of found) for (const each of next(item)) found.add(each)
  return found
}

/** Which variables each item and each server method refers to. */
class Uses {
  readonly #variables = new Map<Node, Variable[]>()
  readonly #methods: Set<Node>

  constructor(tree: SyntaxTree, methods: Node[]) {
    this.#methods = new Set(methods)
    const references = [...tree.references].sort(([a], [b]) => a.start - b.start)
    for (const [node, variable] of references) {
      const user = this.holderOf(node)
      if (!this.#variables.get(user)?.push(variable)) this.#variables.set(user, [variable])
    }
  }

  /** The server method or the item that a node is in. */
  holderOf(node: Node): Node {
    return closest(node, (each) => this.#methods.has(each) || isItem(each)) ?? node
  }

  of(user: Node): Variable[] {
    return this.#variables.get(user) ?? []
  }

  declaring({ defs }: Variable): Node[] {
    return defs.map(({ node }) => this.holderOf(node))
  }
}

/** The items that the browser needs. `ofServer` are the variables that the server methods reach. */
function neededItems(tree: SyntaxTree, uses: Uses, methods: Node[], ofServer: Set<Variable>): Set<Node> {
  const items = tree.nodes.slice(1).filter(isItem)
  const serverItems = new Set([...ofServer].flatMap((variable) => uses.declaring(variable)))
  const isRoot = (item: Node): boolean => {
    if (methods.includes(item)) return false
    if (item.type === 'ExportSpecifier')
      return /\bdefault$/.test(tree.textOf(item)) || !uses.of(item).some((each) => ofServer.has(each))
    if (isExported(item)) return !serverItems.has(item)
    return item.type === 'ExportDefaultDeclaration' || COMMON_JS_EXPORT.test(tree.textOf(item))
  }
  const classes = methods.flatMap((method) => closest(method.parent, isItem) ?? [])
  // With a pragma, JSX calls a function that it does not name.
  const pragmas = tree.comments.flatMap(({ value }) => value.match(/(?<=@jsx(?:Frag)?\s+)[\w$]+/g) ?? [])
  const factories = tree.variables.filter(({ name }) => pragmas.includes(name))
  // A statement such as `Card.defaultProps = …` or `client.set(…)` belongs to the first variable in it.
  const statements = items.filter((item) => /Statement$/.test(item.type) && !methods.includes(item))
  const about = (item: Node): Node[] =>
    statements.filter((each) => uses.of(each)[0] && uses.declaring(uses.of(each)[0]).includes(item))
  return reach(
    [...items.filter(isRoot), ...classes, ...factories.flatMap((each) => uses.declaring(each))],
    (item) => [...uses.of(item).flatMap((variable) => uses.declaring(variable)), ...about(item)],
  )
}

const isExported = (item: Node): boolean =>
  Boolean(closest(item.parent, ({ type }) => type === 'ExportNamedDeclaration'))

/** `gone` can be taken out. `leaks` are the variables that only the server needs, and that cannot. */
export function serverDeclarations(tree: SyntaxTree, methods: Node[]): { gone: Node[]; leaks: Leak[] } {
  const uses = new Uses(tree, methods)
  const isTopLevel = ({ defs }: Variable): boolean =>
    defs.length > 0 &&
    defs.every(({ type, node }) => type !== 'Parameter' && isItem(node) && DECLARATION.test(node.type))
  const isOutside = (variable: Variable): boolean =>
    uses.declaring(variable).some((each) => !methods.includes(each))
  const ofServer = reach(methods.flatMap((method) => uses.of(method)).filter(isOutside), (variable) =>
    isTopLevel(variable) ? uses.declaring(variable).flatMap((item) => uses.of(item).filter(isTopLevel)) : [],
  )

  const needed = neededItems(tree, uses, methods, ofServer)
  const usersOf = (variable: Variable): Node[] =>
    tree.referencesTo(variable).map((each) => uses.holderOf(each))
  // One declaration may destructure several names, so there only a variable's own uses count.
  const isNeeded = (variable: Variable): boolean =>
    usersOf(variable).some((user) => needed.has(user)) ||
    variable.defs.some(
      ({ type, node, name }) =>
        type !== 'Parameter' && needed.has(closest(node, isItem) as Node) && isSoleName(node, name),
    )
  const serverOnly = [...ofServer].filter((variable) => !isNeeded(variable))
  const gone = serverOnly
    .filter(isTopLevel)
    .flatMap((variable) => uses.declaring(variable))
    .filter((item) => !needed.has(item))

  function obstacleTo(variable: Variable): string | undefined {
    const [item] = uses.declaring(variable)
    if (!isTopLevel(variable)) return 'it is not declared at the top of the module'
    if (needed.has(item))
      return NO_VALUE_HERE.test(tree.textOf(item))
        ? undefined
        : 'it is declared together with a name that stays'
    const user = usersOf(variable).find((each) => !(gone.includes(each) || methods.includes(each)))
    if (isExported(item) || user?.type === 'ExportSpecifier') return 'it is exported'
    return user && `line ${tree.source.slice(0, user.start).split('\n').length} uses it too`
  }
  const leaks = serverOnly.flatMap((variable): Leak | [] => {
    const obstacle = obstacleTo(variable)
    if (!obstacle) return []
    const problem = `Only the server needs ${variable.name}, but it would go to the browser, because ${obstacle}. Move it to a *.server.* file, and import it.`
    return { node: variable.defs[0].name, problem }
  })
  return { gone, leaks }
}

/** Whether a top-level declaration, such as that of the component's class, declares this name and no other. */
const isSoleName = (declaration: Node, name: Node): boolean =>
  (isItem(declaration) || declaration.parent?.type === 'ExportDefaultDeclaration') &&
  (declaration.type !== 'VariableDeclarator' || declaration.id === name)
