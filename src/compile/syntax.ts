import { type ESTree, type ParseResult, parseSync, Visitor } from 'vite'

export const SCRIPT = /\.(?:[jt]sx|[cm]?[jt]s)$/

/** Any JavaScript file may hold JSX. */
export const languageOf = (path: string): 'ts' | 'tsx' | 'jsx' =>
  path.endsWith('.tsx') ? 'tsx' : path.endsWith('ts') ? 'ts' : 'jsx'

export const parse = (path: string, source: string): ParseResult =>
  parseSync(path, source, { lang: languageOf(path), sourceType: 'unambiguous' })

type Node = ESTree.Node

const nameOf = (node: Node, isComputed = false): string | undefined =>
  node.type === 'Literal'
    ? `${node.value}`
    : node.type === 'Identifier' && !isComputed
      ? node.name
      : undefined

const isModuleExports = (node: Node): boolean =>
  node.type === 'MemberExpression' &&
  nameOf(node.object) === 'module' &&
  nameOf(node.property, node.computed) === 'exports'

const isExports = (node: Node): boolean =>
  (node.type === 'Identifier' && node.name === 'exports') || isModuleExports(node)

const keysOf = (node: Node | undefined): (string | undefined)[] =>
  node?.type === 'ObjectExpression'
    ? node.properties.map((each) => ('key' in each ? nameOf(each.key, each.computed) : undefined))
    : []

/** The names that a CommonJS source plainly assigns to its exports, or `undefined` for any other source. */
export function commonJsExports(path: string, source: string): string[] | undefined {
  const parsed = /\bexports\b/.test(source) ? parse(path, source) : undefined
  if (!parsed || parsed.module.staticExports.length > 0) return undefined
  const found: (string | undefined)[][] = []
  new Visitor({
    AssignmentExpression({ left, right }) {
      if (isModuleExports(left)) found.push(keysOf(right))
      else if (left.type === 'MemberExpression' && isExports(left.object))
        found.push([nameOf(left.property, left.computed)])
    },
    // As in `Object.defineProperty(exports, 'a', …)`, and in the factory of a UMD file.
    CallExpression({ arguments: [first, second] }) {
      if (first && isExports(first))
        found.push(second?.type === 'Literal' ? [nameOf(second)] : keysOf(second))
    },
  }).visit(parsed.program)
  return found.length > 0
    ? (found.flat().filter((name) => /^[\w$]+$/.test(name ?? '')) as string[])
    : undefined
}

export const isCommonJs = (path: string, source: string): boolean =>
  commonJsExports(path, source) !== undefined

/** With a query, such as `?inline` or `?url`, it is a value and not a stylesheet of the page. */
export const STYLESHEET = /^[^?]*\.(?:css|less|s[ac]ss|styl(?:us)?|p(?:ost)?css|sss)$/
