/** Cuts a module into the parts that could be taken out, and notes which part uses which. */
import { type Access, accessesOf, mayRead, nameIn } from './accesses.js'
import { Classes, isClassElement, type Member } from './classes.js'
import { isServerCode } from './definitions.js'
import { closest, type Node, outwards, type SyntaxTree, unwrapped, type Variable } from './syntax-tree.js'

/**
 * A declaration, a member, a top-level statement, or a server method. Code in no such part belongs to the program's
 * part.
 */
export class Part {
  readonly node: Node
  readonly name: string
  readonly uses = new Set<Part>()
  /** The members that this part might read, each with the access that cannot be resolved. */
  readonly mayUse = new Map<Part, Access>()
  /** Why the part cannot be removed even if only the server uses it. */
  obstacle: string | undefined
  isExported = false
  /** For a public member, its class or object. Code that we cannot see may read such a member. */
  holder: Part | undefined
  /** If this name is destructured along with others, the declaration that they share. */
  declaration: Part | undefined
  /** For a variable or a field, the expressions that stand for it. */
  readonly references: Node[] = []
  /** The parts that an object literal's properties are, by name. */
  properties: Map<string, Part> | undefined
  /** An object literal's properties by name, each with the `this` expressions in it. */
  members: Map<string, Node[]> | undefined

  constructor(node: Node, name: string) {
    this.node = node
    this.name = name
  }
}

/** What another module may read of a class that it imports or extends. */
export interface OutsideAccess extends Access {
  isStatic: boolean
  file: string
}

/** The members that Preact and our runtime read of a class. */
const READ_OF_INSTANCE =
  /^(?:render|constructor|state|props|context|base|unrender|setState|forceUpdate|(?:UNSAFE_)?(?:component(?:Will|Did)|shouldComponent|get(?:Snapshot|Child))\w+)$/
const READ_OF_CLASS = /^(?:defaultProps|contextType|displayName|getDerivedState\w+|load|plain|collect)$/
const DECLARATION =
  /^(?:VariableDeclarator|(?:Function|Class|TSEnum|TSModule|TSImportEquals)Declaration|TSDeclareFunction|Import\w*Specifier)$/
const BLOCK = /^(?:Program|BlockStatement|TSModuleBlock)$/
const COMMON_JS_EXPORT = /^(?:module\s*\.\s*)?exports\b/

export class Parts {
  readonly all = new Map<Node, Part>()
  readonly program: Part
  readonly server: Part[]
  /** The nodes that have server code in them, and the classes that it is assigned to. */
  readonly aroundServerCode: Set<Node>
  readonly #tree: SyntaxTree
  readonly #declared = new Map<Variable, Part[]>()
  readonly #edges: [from: Node, to: Part, uncertain?: Access][] = []

  constructor(tree: SyntaxTree, outside: readonly OutsideAccess[]) {
    this.#tree = tree
    this.program = this.#add(tree.nodes[0], '')
    const serverNodes = tree.nodes.filter((node) => isServerCode(node, tree))
    this.server = serverNodes.map((node) =>
      this.#add(node, /(?:server|file)Render/.exec(tree.textOf(node))?.[0]),
    )
    this.aroundServerCode = new Set(serverNodes.flatMap((node) => [...outwards(node.parent)]))
    for (const variable of tree.variables) this.#addVariable(variable)
    this.#addReferences()
    for (const [variable, [part]] of this.#declared) this.#addProperties(variable, part)
    this.#addMembers(outside)
    for (const node of tree.nodes) if (this.#isLooseStatement(node)) this.#add(node, '')
    for (const [from, to, uncertain] of this.#edges) {
      const owner = this.#ownerOf(from)
      if (uncertain) owner.mayUse.set(to, uncertain)
      else owner.uses.add(to)
    }
  }

  #add(node: Node, name = ''): Part {
    if (!this.all.has(node)) this.all.set(node, new Part(node, name))
    return this.all.get(node) as Part
  }

  #ownerOf(node: Node | null | undefined): Part {
    return this.all.get(closest(node, (each) => this.all.has(each)) as Node) as Part
  }

  /** Whether a node is a statement that runs for its side effect, beside the declarations that server code can see. */
  #isLooseStatement(node: Node): boolean {
    return (
      /^(?!Return|Block)\w+Statement$/.test(node.type) &&
      BLOCK.test(node.parent?.type ?? '') &&
      this.aroundServerCode.has(node.parent as Node) &&
      !this.aroundServerCode.has(node) &&
      !COMMON_JS_EXPORT.test(this.#tree.textOf(node))
    )
  }

  #addVariable(variable: Variable): void {
    if (!this.aroundServerCode.has(variable.scope.block)) return
    const parts = variable.defs.flatMap(({ type, node, name }) => {
      if (type === 'Parameter')
        return Object.assign(this.#add(name, variable.name), { obstacle: 'its value comes from a caller' })
      if (!node.parent || !DECLARATION.test(node.type)) return []
      const statement = /Declarator|Specifier/.test(node.type) ? node.parent : node
      const part = this.#add(node, variable.name)
      part.isExported ||= /^Export/.test(statement.parent?.type ?? '')
      if (
        /^For/.test(statement.parent?.type ?? '') ||
        ('kind' in statement && /using/.test(`${statement.kind}`))
      )
        part.obstacle = 'its declaration does more than declare it'
      if (node.type !== 'VariableDeclarator' || node.id === name) return part
      const binding = Object.assign(this.#add(name, variable.name), { declaration: part })
      binding.uses.add(part)
      return binding
    })
    if (parts.length > 0) this.#declared.set(variable, parts)
  }

  #addReferences(): void {
    const { references, comments } = this.#tree
    for (const [node, variable] of references) {
      const holder = closest(node, ({ type }) =>
        /Function|Class|Statement$|^Export\w+Declaration$/.test(type),
      )
      const isExport =
        holder && (/^Export/.test(holder.type) || COMMON_JS_EXPORT.test(this.#tree.textOf(holder)))
      for (const part of this.#declared.get(variable) ?? []) {
        part.references.push(node)
        // In `export const b = a`, it is `b` that is exported.
        if (isExport && !closest(node, ({ type }) => type === 'VariableDeclarator')) part.isExported = true
        else this.#edges.push([node, part])
      }
    }
    // With a pragma, JSX calls a function that it does not name.
    const pragmas = comments.flatMap(({ value }) => [...value.matchAll(/@jsx(?:Frag)?\s+([\w$]+)/g)])
    for (const [{ name }, parts] of this.#declared)
      if (pragmas.some((pragma) => pragma[1] === name)) for (const part of parts) this.program.uses.add(part)
  }

  /** The properties of an object literal, and an enum's members, are parts of their own. */
  #addProperties(variable: Variable, holder: Part): void {
    const { node } = holder
    const value = node.type === 'VariableDeclarator' && node.init ? unwrapped(node.init) : node
    const isEnum = value.type === 'TSEnumDeclaration'
    const properties: Node[] = isEnum
      ? value.body.members
      : value.type === 'ObjectExpression'
        ? value.properties
        : []
    const selves = this.#tree.nodes.filter(({ type }) => properties.length > 0 && type === 'ThisExpression')
    const selvesIn = ({ start, end }: Node): Node[] =>
      selves.filter((self) => self.start >= start && self.end <= end)
    holder.members = new Map(properties.map((property) => [`${nameIn(property)}`, selvesIn(property)]))
    const isPlain = (property: Node): boolean =>
      typeof nameIn(property) === 'string' &&
      !/\b(?:this|super|__proto__)\b/.test(this.#tree.textOf(property))
    if (properties.length === 0 || !properties.every(isPlain)) return
    const parts = properties.map((property) => {
      const part = Object.assign(this.#add(property, `${variable.name}.${nameIn(property)}`), { holder })
      if (isEnum) part.obstacle = 'the browser needs its enum'
      else if (holder.isExported) part.obstacle = 'its object is exported'
      return part
    })
    holder.properties = new Map(parts.map((part) => [nameIn(part.node) as string, part]))
    for (const use of this.#tree
      .referencesTo(variable)
      .filter((each) => !/^Export/.test(each.parent?.type ?? ''))) {
      for (const access of accessesOf(use, this.#tree)) {
        const read = parts.filter((part) => mayRead(access, nameIn(part.node)))
        // A name that the object does not have may be one of `Object.prototype`, such as `hasOwnProperty`.
        for (const part of read.length > 0 ? read : parts) this.#edges.push([access.node, part])
      }
    }
  }

  #addMembers(outside: readonly OutsideAccess[]): void {
    const classes = new Classes(this.#tree)
    const families = new Set(
      classes.members.filter(({ node }) => isServerCode(node, this.#tree)).map(({ family }) => family),
    )
    // A class in this module whose base is unknown, such as a mixin's, may extend the component.
    const mixins = classes.accesses.filter(({ family }) => classes.hasUnknownBase(family))
    const others = [...outside, ...mixins.map((access) => ({ ...access, file: 'a subclass' }))]
    for (const family of families) {
      const members = classes.members.filter((member) => member.family === family)
      const obstacle = classes.hasUnknownBase(family)
        ? 'the class that its class extends may use it'
        : members.some(({ name }) => name === 'render')
          ? undefined
          : 'its class has no render, so a subclass may use it'
      for (const node of outwards(family)) this.aroundServerCode.add(node)
      for (const member of members) {
        const { name, isStatic } = member
        if ((isStatic ? READ_OF_CLASS : READ_OF_INSTANCE).test(`${name}`)) continue
        // A server method counts as used only where code names it, or instantiates its class by hand.
        const isServer = isServerCode(member.node, this.#tree)
        const user = others.find(
          (access) =>
            access.isStatic === isStatic && (isServer ? access.name === name : mayRead(access, name)),
        )
        const used = user && `${user.file} may use it`
        const part = isServer
          ? Object.assign(this.#add(member.node), { obstacle: used })
          : this.#addMember(member, obstacle ?? used)
        for (const access of classes.accesses) {
          if (access.family !== family || access.isStatic !== isStatic || !mayRead(access, name)) continue
          if (access.name === name && !isServer)
            part.references.push(
              access.node.type === 'PrivateIdentifier' ? (access.node.parent as Node) : access.node,
            )
          if (access.name === name) this.#edges.push([access.node, part])
          else if (!isServer || access.node.parent?.type === 'NewExpression')
            this.#edges.push([access.node, part, access])
        }
      }
    }
  }

  #addMember({ node, name, family }: Member, obstacleIfPublic: string | undefined): Part {
    const part = this.#add(node, typeof name === 'string' ? name : 'A member with a computed name')
    const isPrivate =
      `${name}`.startsWith('#') || ('accessibility' in node && node.accessibility === 'private')
    if (!isPrivate) part.holder = this.#ownerOf(family)
    if (isClassElement(node)) part.obstacle = isPrivate ? undefined : obstacleIfPublic
    else part.obstacle = closest(node, isClassElement) ? 'the constructor sets it' : 'a statement sets it'
    return part
  }
}
