/** Finds what a name stands for, by syntax alone, through imports. */
import { readFileSync } from 'node:fs'
import type { ESTree, ParseResult } from 'vite'
import { type Path, toPath } from '../../../shared/node/paths.js'
import { parse, STYLESHEET } from '../../syntax.js'
import { declarationsIn } from './doc-types.js'
import { makeResolver, type Resolve } from './resolve.js'

type Node = ESTree.Node
/** TypeScript keeps types, values and imported modules apart, so one name may be several. */
export type Space = 'type' | 'value' | 'namespace'

export interface Declared {
  module: Module
  /** An interface may be declared several times, and a function overloaded. */
  nodes: Node[]
  /** The offset at which the declaration's statement starts, for finding its doc comment. */
  start: number
}

interface Link {
  from?: string | undefined
  name: string
}

/** Bounds the search, since modules may export from one another in a cycle. */
const DEEPEST = 16

/** Packages' declarations are large and rarely change, so they are parsed once for all compilations. */
const installed = new Map<string, { source: string; parsed: ParseResult }>()

function parseOnce(path: string, source: string): ParseResult {
  if (!path.includes('node_modules')) return parse(path, source)
  if (installed.get(path)?.source !== source) installed.set(path, { source, parsed: parse(path, source) })
  return installed.get(path)?.parsed as ParseResult
}

const textOf = ({ value }: { value: string }): string =>
  value
    .replace(/\r\n?/g, '\n')
    .replace(/^[ \t]*\* ?/gm, '')
    .trim()

const nameOf = (node: ESTree.ModuleExportName): string => (node.type === 'Literal' ? node.value : node.name)

const isCommonJsExport = (node: Node, source: string): boolean =>
  /^(?:module\.exports|exports\.default)$/.test(source.slice(node.start, node.end))

/** Whether a statement runs no code of its own. A stylesheet is linked from the server's build. */
function onlyPassesOn(node: Node): boolean {
  if (node.type === 'ImportDeclaration')
    return node.specifiers.length > 0 || STYLESHEET.test(node.source.value)
  if (node.type === 'ExportNamedDeclaration') return !node.declaration || onlyPassesOn(node.declaration)
  return (
    /^(?:ExportAll|TSInterface|TSTypeAlias)Declaration$/.test(node.type) ||
    ('directive' in node && Boolean(node.directive))
  )
}

/** The files that have been read, by path. */
export class Modules extends Map<Path, Module> {
  readonly #vite: object | undefined
  #resolve: Resolve | undefined

  /** `vite` is the user's configuration. */
  constructor(vite?: object) {
    super()
    this.#vite = vite
  }

  read(path: Path): Module {
    if (!this.has(path)) this.set(path, new Module(path, readFileSync(path, 'utf8'), this))
    return this.get(path) as Module
  }

  resolve(specifier: string, importer: string): Module | undefined {
    this.#resolve ??= makeResolver(this.#vite)
    const path = this.#resolve(specifier, importer)
    return path ? this.read(toPath(path)) : undefined
  }
}

export class Module {
  readonly path: Path
  readonly source: string
  readonly parsed: ParseResult
  readonly #modules: Modules
  /** The declarations, by space and name. */
  readonly #declared = new Map<string, Declared>()
  readonly #imports = new Map<string, Link>()
  readonly #exports = new Map<string, Link>()
  readonly #stars: string[] = []
  /** By name, the modules behind `export *` that have it. */
  #starred: Map<string, Module[]> | undefined
  /** Doc comments, by the offset of what follows them. */
  #docs: Map<number, string> | undefined
  #docTypes: Module | undefined

  constructor(path: Path, source: string, modules: Modules) {
    this.path = path
    this.source = source
    this.#modules = modules
    this.parsed = parseOnce(path, source)
    for (const statement of this.parsed.program.body) this.#note(statement, statement.start)
  }

  /** The package that a name is imported from. */
  packageOf(name: string): string | undefined {
    const from = this.#imports.get(name)?.from
    return from?.startsWith('.') ? undefined : from
  }

  /** Whether the name is the module's own, and no global. */
  has(name: string): boolean {
    return this.#declared.has(`type ${name}`) || this.#imports.has(name)
  }

  find(name: string, space: Space, depth = 0): Declared | undefined {
    const link = this.#imports.get(name)
    return (
      this.#declared.get(`${space} ${name}`) ??
      (link ? this.#follow(link, space, depth) : this.#typedefs(space)?.find(name, space, depth))
    )
  }

  exported(name: string, space: Space, depth = 0): Declared | undefined {
    const link = this.#exports.get(name)
    if (link) return this.#follow(link, space, depth)
    if (depth > DEEPEST) return undefined
    for (const module of this.#starredNames().get(name) ?? []) {
      const found = module.exported(name, space, depth + 1)
      if (found) return found
    }
    return this.#typedefs(space)?.exported(name, space, depth)
  }

  /** The module that defines an export, if it is reached through barrels that do nothing but re-export. */
  originOf(name: string, depth = 0): { path: Path; exportName: string } {
    const exported = this.#exports.get(name)
    const link = exported?.from ? exported : exported && this.#imports.get(exported.name)
    const next = link?.from
      ? this.import(link.from)
      : exported
        ? undefined
        : this.#starredNames().get(name)?.[0]
    const isSource =
      next && !/\.d\.[cm]?ts$|node_modules/.test(next.path) && next.parsed.module.hasModuleSyntax
    return isSource && link?.name !== '*' && depth < DEEPEST && this.parsed.program.body.every(onlyPassesOn)
      ? next.originOf(link?.name ?? name, depth + 1)
      : { path: this.path, exportName: name }
  }

  /** The exported names, of types and values alike. */
  exportedNames(): string[] {
    return [...new Set([...this.#exports.keys(), ...this.#starredNames().keys()])]
  }

  /** The module that `import(specifier)` gives here. */
  import(specifier: string): Module | undefined {
    return this.#modules.resolve(specifier, this.path)
  }

  /** The text of the doc comment that ends just before an offset. */
  docAt(start: number): string | undefined {
    return this.#docComments().get(start)
  }

  /** A module with the types that this one's comments declare, its imports, and `more`. */
  withDocTypes(more = ''): Module {
    const imports = this.parsed.module.staticImports.map(({ start, end }) => this.source.slice(start, end))
    const declarations = [...this.#docComments().values()].flatMap(declarationsIn)
    return new Module(
      toPath(`${this.path}.ts`),
      [...imports, ...declarations, more].join('\n'),
      this.#modules,
    )
  }

  #typedefs(space: Space): Module | undefined {
    if (space === 'type' && /jsx?$/.test(this.path) && this.source.includes('@typedef'))
      this.#docTypes ??= this.withDocTypes()
    return space === 'type' ? this.#docTypes : undefined
  }

  #docComments(): Map<number, string> {
    const space = /\s*/y
    const following = (end: number): number => {
      space.lastIndex = end
      space.test(this.source)
      return space.lastIndex
    }
    this.#docs ??= new Map(
      this.parsed.comments
        .filter(({ type, value }) => type === 'Block' && value[0] === '*')
        .map((comment) => [following(comment.end), textOf(comment)]),
    )
    return this.#docs
  }

  #starredNames(): Map<string, Module[]> {
    if (this.#starred) return this.#starred
    // Stored before it is filled, so that a cycle of `export *` ends.
    const starred = new Map<string, Module[]>()
    this.#starred = starred
    for (const module of this.#stars.flatMap((from) => this.import(from) ?? []))
      for (const name of module.exportedNames())
        if (name !== 'default') starred.set(name, [...(starred.get(name) ?? []), module])
    return starred
  }

  #follow({ from, name }: Link, space: Space, depth: number): Declared | undefined {
    if (depth > DEEPEST) return undefined
    if (!from) return this.find(name, space, depth + 1)
    const module = this.import(from)
    if (name !== '*') return module?.exported(name, space, depth + 1)
    return module && space === 'namespace' ? { module, nodes: [], start: 0 } : undefined
  }

  #declare(space: Space, name: string, node: Node, start: number): string {
    const declared = this.#declared.get(`${space} ${name}`) ?? { module: this, nodes: [], start }
    declared.nodes.push(node)
    this.#declared.set(`${space} ${name}`, declared)
    return name
  }

  /** Returns the names that a statement declares. */
  #note(node: Node, start: number): string[] {
    switch (node.type) {
      case 'ImportDeclaration':
        for (const each of node.specifiers) {
          const name =
            each.type === 'ImportSpecifier'
              ? nameOf(each.imported)
              : each.type === 'ImportDefaultSpecifier'
                ? 'default'
                : '*'
          this.#imports.set(each.local.name, { from: node.source.value, name })
        }
        return []
      case 'ExportAllDeclaration':
        if (node.exported) this.#exports.set(nameOf(node.exported), { from: node.source.value, name: '*' })
        else this.#stars.push(node.source.value)
        return []
      case 'ExportNamedDeclaration':
        for (const name of node.declaration ? this.#note(node.declaration, start) : [])
          this.#exports.set(name, { name })
        for (const { local, exported } of node.specifiers)
          this.#exports.set(nameOf(exported), { from: node.source?.value, name: nameOf(local) })
        return []
      case 'ExportDefaultDeclaration': {
        const [name = this.#declare('value', 'default', node.declaration, start)] = this.#note(
          node.declaration,
          start,
        )
        this.#exports.set('default', { name })
        return []
      }
      case 'ExpressionStatement':
        if (
          node.expression.type === 'AssignmentExpression' &&
          isCommonJsExport(node.expression.left, this.source)
        )
          this.#exports.set('default', {
            name: this.#declare('value', 'default', node.expression.right, start),
          })
        return []
      case 'TSInterfaceDeclaration':
      case 'TSTypeAliasDeclaration':
      case 'TSEnumDeclaration':
        return [this.#declare('type', node.id.name, node, start)]
      case 'ClassDeclaration':
      case 'FunctionDeclaration':
      case 'TSDeclareFunction':
        return node.id ? [this.#declare('value', node.id.name, node, start)] : []
      case 'VariableDeclaration':
        return node.declarations.flatMap((each) =>
          each.id.type === 'Identifier' ? this.#declare('value', each.id.name, each, start) : [],
        )
      default:
        return []
    }
  }
}
