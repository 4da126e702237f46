/** Finds what a name stands for, by syntax alone, through relative imports. */
import { existsSync, readFileSync } from 'node:fs'
import { dirname, resolve } from 'node:path'
import type { ESTree } from 'vite'
import { isFolder } from '../../paths.js'
import { parse, SCRIPT } from '../../syntax.js'

type Node = ESTree.Node
/** TypeScript keeps types and values apart, so one name may be both. */
export type Space = 'type' | 'value'

export interface Declared {
  module: Module
  /** An interface may be declared several times, and a function overloaded. */
  nodes: Node[]
  /** Where a doc comment would end. */
  start: number
}

interface Link {
  from?: string | undefined
  name: string
}

const ENDINGS = [
  '',
  '.ts',
  '.tsx',
  '.d.ts',
  '.js',
  '.jsx',
  '/index.ts',
  '/index.tsx',
  '/index.js',
  '/index.jsx',
]

const nameOf = (node: ESTree.ModuleExportName): string => (node.type === 'Literal' ? node.value : node.name)

const isCommonJsExport = (node: Node, source: string): boolean =>
  /^(?:module\.exports|exports\.default)$/.test(source.slice(node.start, node.end))

/** The files that have been read, by path. */
export class Modules extends Map<string, Module> {
  read(path: string): Module {
    if (!this.has(path)) this.set(path, new Module(path, readFileSync(path, 'utf8'), this))
    return this.get(path) as Module
  }

  resolve(specifier: string, importer: string): Module | undefined {
    if (!specifier.startsWith('.')) return undefined
    const base = resolve(dirname(importer), specifier)
    const paths = [
      base.replace(/\.([cm]?)js(x?)$/, '.$1ts$2'),
      base.replace(/\.js$/, '.tsx'),
      base.replace(/\.js$/, '.d.ts'),
    ]
    const found = [...paths, ...ENDINGS.map((ending) => base + ending)].find(
      (path) => SCRIPT.test(path) && existsSync(path) && !isFolder(path),
    )
    return found ? this.read(found) : undefined
  }
}

export class Module {
  readonly path: string
  readonly source: string
  readonly parsed: ReturnType<typeof parse>
  readonly #modules: Modules
  readonly #declared = { type: new Map<string, Declared>(), value: new Map<string, Declared>() }
  readonly #imports = new Map<string, Link>()
  readonly #exports = new Map<string, Link>()
  readonly #stars: string[] = []

  constructor(path: string, source: string, modules: Modules) {
    this.path = path
    this.source = source
    this.#modules = modules
    this.parsed = parse(path, source)
    for (const statement of this.parsed.program.body) this.#note(statement, statement.start)
  }

  /** The package that a name is imported from. */
  packageOf(name: string): string | undefined {
    const from = this.#imports.get(name)?.from
    return from?.startsWith('.') ? undefined : from
  }

  /** Whether the name is the module's own, and no global. */
  has(name: string): boolean {
    return this.#declared.type.has(name) || this.#imports.has(name)
  }

  find(name: string, space: Space, depth = 0): Declared | undefined {
    const link = this.#imports.get(name)
    return this.#declared[space].get(name) ?? (link && this.#follow(link, space, depth))
  }

  exported(name: string, space: Space, depth = 0): Declared | undefined {
    const link = this.#exports.get(name)
    if (link) return this.#follow(link, space, depth)
    return this.#stars.map((from) => this.#follow({ from, name }, space, depth)).find(Boolean)
  }

  /** The text of the doc comment that ends just before an offset. */
  docAt(start: number): string | undefined {
    const comment = this.parsed.comments.findLast(({ end }) => end <= start)
    if (comment?.type !== 'Block' || comment.value[0] !== '*' || this.source.slice(comment.end, start).trim())
      return undefined
    return comment.value.replace(/^[ \t]*\* ?/gm, '').trim()
  }

  #follow({ from, name }: Link, space: Space, depth: number): Declared | undefined {
    // Modules may export from one another in a circle.
    if (depth > 8) return undefined
    if (!from) return this.find(name, space, depth + 1)
    return this.#modules.resolve(from, this.path)?.exported(name, space, depth + 1)
  }

  #declare(space: Space, name: string, node: Node, start: number): string {
    const declared = this.#declared[space].get(name) ?? { module: this, nodes: [], start }
    declared.nodes.push(node)
    this.#declared[space].set(name, declared)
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
        if (!node.exported) this.#stars.push(node.source.value)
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
