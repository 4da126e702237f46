/** Takes `serverRender` and `fileRender` out of a source, with all that only they use. */

import { parse } from '../syntax.js'
import { boundBy, childrenOf, freeNames, type Syntax } from './free-names.js'

export const SERVER_METHOD = /\b(?:server|file)Render\b/
const IS_SERVER_METHOD = /^(?:server|file)Render$/
/** What Preact itself reads of a class. */
const KNOWN_MEMBER =
  /^(?:render|constructor|state|props|context|(?:UNSAFE_)?(?:component|shouldComponent|get(?:Snapshot|Child))\w*)$/

const nameOf = (key: unknown): string => {
  const { name, value } = (key ?? {}) as Syntax
  return String(name ?? value)
}

const isMember = ({ type }: Syntax): boolean => type === 'MethodDefinition' || type === 'PropertyDefinition'

function isServerCode(node: Syntax): boolean {
  if (isMember(node)) return IS_SERVER_METHOD.test(nameOf(node.key))
  const { type, left } = (node.expression ?? {}) as Syntax
  return (
    type === 'AssignmentExpression' &&
    node.type === 'ExpressionStatement' &&
    IS_SERVER_METHOD.test(nameOf((left as Syntax).property))
  )
}

const descendants = (node: Syntax): Syntax[] =>
  childrenOf(node).flatMap((child) => [child, ...descendants(child)])

/** Of a class with server code, the members that no other file can need. One with no `render` is there to be extended. */
function ownMembers({ body }: Syntax): Syntax[] {
  const members = (body as Syntax[]).filter(isMember)
  if (!members.some(isServerCode)) return []
  const isWhole = members.some(({ key }) => nameOf(key) === 'render')
  return members.filter((member) => {
    const isPrivate =
      member.accessibility === 'private' || (member.key as Syntax).type === 'PrivateIdentifier'
    return (
      isPrivate || (isWhole && !member.static && !member.computed && !KNOWN_MEMBER.test(nameOf(member.key)))
    )
  })
}

const partsOf = (statement: Syntax): Syntax[] =>
  ((statement.type === 'ImportDeclaration' && statement.specifiers) ||
    statement.declarations ||
    (/^(?:Function|Class|TSEnum)Declaration$/.test(statement.type) ? [statement] : [])) as Syntax[]

/** What server code reaches, and nothing else does. */
function findUnused(program: Syntax): Set<Syntax> {
  const all = descendants(program)
  const server = all.filter(isServerCode)
  const members = all
    .filter(({ type }) => type === 'ClassBody')
    .flatMap(ownMembers)
    .filter((each) => !isServerCode(each))
  const declared = new Map<Syntax, string[]>([
    ...(program.body as Syntax[]).flatMap(partsOf).map((part) => [part, boundBy(part)] as [Syntax, string[]]),
    ...members.map((member) => [member, [`.${nameOf(member.key)}`]] as [Syntax, string[]]),
  ])
  const skipped = new Set([...server, ...declared.keys()])
  const reach = (roots: Syntax[]): Set<Syntax> => {
    const found = new Set(roots)
    for (const node of found) {
      const names = new Set(node.type.startsWith('Import') ? [] : freeNames(node, skipped))
      for (const [other, its] of declared) if (its.some((name) => names.has(name))) found.add(other)
    }
    return found
  }
  const fromServer = reach(server)
  const needed = reach([program, ...[...declared.keys()].filter((node) => !fromServer.has(node))])
  return new Set([...fromServer].filter((node) => !needed.has(node)))
}

/** What is left of a statement that declares several names. */
function rewrite(statement: Syntax, kept: Syntax[], text: (node: Syntax) => string): string {
  if (kept.length === 0) return ''
  if (statement.declarations) return `${statement.kind} ${kept.map(text).join(', ')}`
  const named = kept.filter(({ type }) => type === 'ImportSpecifier')
  const clauses = [
    ...kept.filter((part) => !named.includes(part)).map(text),
    ...(named.length > 0 ? [`{ ${named.map(text)} }`] : []),
  ]
  return `import ${clauses} from ${text({ ...statement, start: (statement.source as Syntax).start })}`
}

/** Every line keeps its number, so the result can stand for the source in a map. */
export function withoutServerCode(path: string, source: string): string {
  const { program, errors } = parse(path, source)
  if (errors.length > 0) return source
  const unused = findUnused(program as unknown as Syntax)
  const statements = (program.body as unknown as Syntax[]).filter((each) =>
    partsOf(each).some((part) => unused.has(part)),
  )
  const edited = [...new Set([...statements, ...unused])].sort((a, b) => a.start - b.start || b.end - a.end)

  function textOf({ start, end }: Pick<Syntax, 'start' | 'end'>): string {
    let result = ''
    let from = start
    for (const node of edited) {
      if (node.start < from || node.end > end) continue
      const kept = partsOf(node).filter((part) => !unused.has(part))
      const text = rewrite(node, kept, textOf)
      const lines = source.slice(node.start, node.end).split('\n').length - text.split('\n').length
      result += `${source.slice(from, node.start)}${text};${'\n'.repeat(lines)}`
      from = node.end
    }
    return result + source.slice(from, end)
  }
  return textOf({ start: 0, end: source.length })
}
