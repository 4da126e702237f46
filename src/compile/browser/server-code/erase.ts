/** Takes nodes out of a source. Every line keeps its number, so the result can stand for the source in a map. */
import type { ESTree } from 'vite'
import { closest, type Node, type SyntaxTree } from './syntax-tree.js'

interface Edit {
  start: number
  end: number
  text: string
}

/** A licence or a pragma speaks of the whole file. */
const FOR_FILE = /^!|@(?:jsx|license|preserve)/

function importWithout(statement: ESTree.ImportDeclaration, gone: Set<Node>, tree: SyntaxTree): string {
  const used = new Set([...tree.references.values()].map(({ defs }) => defs[0]?.node))
  const kept = statement.specifiers.filter((each) => !gone.has(each))
  // An import of types alone would still load the module, under `verbatimModuleSyntax`.
  if (!kept.some((each) => used.has(each) || /@jsx\s/.test(tree.source))) return ';'
  const texts = (isNamed: boolean): string[] =>
    kept.filter(({ type }) => (type === 'ImportSpecifier') === isNamed).map((each) => tree.textOf(each))
  const clauses = [...texts(false), ...(texts(true).length > 0 ? [`{ ${texts(true)} }`] : [])]
  return `import ${clauses} from ${tree.source.slice(statement.source.start, statement.end)};`.replace(
    /\s+/g,
    ' ',
  )
}

function editFor(node: Node, gone: Set<Node>, tree: SyntaxTree): Edit {
  const { parent } = node
  const replace = ({ start, end }: Node, text: string): Edit => ({ start, end, text })
  if (parent?.type === 'ImportDeclaration') return replace(parent, importWithout(parent, gone, tree))
  if (parent?.type !== 'VariableDeclaration') return replace(node, ';')
  // One of several declarations is replaced by one that does nothing, so that the commas stay right.
  return parent.declarations.every((each) => gone.has(each)) ? replace(parent, ';') : replace(node, '{} = 0')
}

/** The comments directly above an edit, and after it on its line. They describe the removed code, and go with it. */
function commentsOf({ start, end }: Edit, { source, comments }: SyntaxTree): Edit[] {
  const found = comments.filter(
    (each) => each.start >= end && /^[ \t,;]*$/.test(source.slice(end, each.start)),
  )
  let next = start
  for (const comment of comments.filter((each) => each.end <= start).reverse()) {
    const startsLine = /^\s*$/.test(source.slice(source.lastIndexOf('\n', comment.start) + 1, comment.start))
    if (!startsLine || !/^[ \t]*\r?\n?[ \t]*$/.test(source.slice(comment.end, next))) break
    found.push(comment)
    next = comment.start
  }
  return found.filter(({ value }) => !FOR_FILE.test(value)).map((each) => ({ ...each, text: '' }))
}

export function erase(tree: SyntaxTree, gone: Set<Node>): string {
  const outermost = [...gone].filter((node) => !closest(node.parent, (each) => gone.has(each)))
  const edits = outermost.map((node) => editFor(node, gone, tree))
  const comments = edits.flatMap((edit) => (edit.text.startsWith('import') ? [] : commentsOf(edit, tree)))
  let result = ''
  let from = 0
  for (const { start, end, text } of [...edits, ...comments].sort((a, b) => a.start - b.start)) {
    if (start < from) continue
    result += tree.source.slice(from, start) + text + tree.source.slice(start, end).replace(/[^\r\n]/g, '')
    from = end
  }
  return result + tree.source.slice(from)
}
