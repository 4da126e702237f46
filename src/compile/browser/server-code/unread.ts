/** Finds what server code reads of a value that stays in the browser's code, and that the browser does not read. */
import { isMemberOf, nameIn } from './accesses.js'
import { isServerName } from './definitions.js'
import { type Node, type SyntaxTree, wrapped } from './syntax-tree.js'

/** A member's name, a pattern for a computed one, or `()` for a call. */
type Step = string | RegExp

interface Path {
  node: Node
  steps: Step[]
  /** Whether all of the value at its end is read, and the value is not merely handed on. */
  isWhole?: boolean
}

/** A variable or a member, with the expressions that stand for it. */
export interface Value {
  name: string
  uses: Node[]
  /** Whether each of an object literal's properties stays. */
  properties?: Map<string, boolean>
  /** If the value is an object literal, each of its properties with the `this` expressions in it. */
  members?: Map<string, Node[]>
}

const BUILT_IN = [Array, String, Number, Map, RegExp, Date, Promise, Function].map(
  ({ prototype }) => prototype,
)

/** Whether a member is one that reads all of its object, as `map` and `length` do. */
const readsAll = (member: Node, name: Step): boolean =>
  typeof name === 'string' &&
  (/^(?:length|size)$/.test(name) || isCalled(member)) &&
  BUILT_IN.some((prototype) => name in prototype)

function isCalled(expression: Node): boolean {
  const node = wrapped(expression)
  return node.parent?.type === 'CallExpression' && node.parent.callee === node
}

/** The paths that are read through an expression, also by way of aliases, destructuring and object literals. */
function pathsFrom(expression: Node, steps: Step[], tree: SyntaxTree, own?: Value['members']): Path[] {
  const node = wrapped(expression)
  const parent = node.parent as Node
  if (isCalled(node)) return pathsFrom(parent, [...steps, '()'], tree)
  if (parent.type === 'VariableDeclarator' && parent.init === node)
    return pathsInto(parent.id, steps, tree, own)
  if (node.type === 'Property') return pathsInto(node.value, steps, tree)
  if (parent.type === 'CallExpression' && tree.textOf(parent.callee) === 'Object.freeze')
    return pathsFrom(parent, steps, tree)
  if (parent.type === 'Property' && parent.parent?.type === 'ObjectExpression' && parent.value === node)
    return pathsFrom(parent.parent, [], tree).flatMap(({ steps: [first, ...rest], ...path }) =>
      first === undefined || mayBe(first, nameIn(parent)) ? { ...path, steps: [...steps, ...rest] } : [],
    )
  if (!isMemberOf(node, parent)) return [{ node, steps }]
  const name = nameIn(parent)
  const isBuiltIn = !own?.has(`${name}`) && readsAll(parent, name)
  return isBuiltIn ? [{ node, steps, isWhole: true }] : pathsFrom(parent, [...steps, name], tree)
}

function pathsInto(target: Node, steps: Step[], tree: SyntaxTree, own?: Value['members']): Path[] {
  if (target.type === 'AssignmentPattern') return pathsInto(target.left, steps, tree)
  if (target.type === 'ObjectPattern')
    return target.properties.flatMap((each) =>
      each.type === 'Property'
        ? pathsInto(each.value, [...steps, nameIn(each)], tree)
        : { node: each, steps },
    )
  const alias = tree.variables.find(({ defs }) => defs[0]?.name === target)
  // Only later uses are followed, so that `var a = b, b = a` ends.
  const uses = alias && tree.referencesTo(alias).filter(({ start }) => start > target.start)
  return uses?.flatMap((use) => pathsFrom(use, steps, tree, own)) ?? [{ node: target, steps }]
}

const mayBe = (step: Step, other: Step): boolean =>
  typeof step === 'string' ? step === other : typeof other !== 'string' || step.test(other)

/** What has a member such as `token` is no array, string or map, so its `link` or `get` is not the built-in one. */
const mayBeItem = (step: Step | undefined): boolean =>
  step instanceof RegExp || /^(?:\d+|\(\))$/.test(step ?? '')

const covers = ({ steps, isWhole }: Path, wanted: Step[]): boolean =>
  (steps.length === wanted.length || (Boolean(isWhole) && mayBeItem(wanted[steps.length]))) &&
  steps.every((step, at) => mayBe(step, wanted[at]))

const textOf = (step: Step): string => (step === '()' ? step : typeof step === 'string' ? `.${step}` : '[…]')

/** Each such path, with the place where server code reads it. */
export function unreadPaths(
  { name, uses, properties, members }: Value,
  tree: SyntaxTree,
  isServerCode: (node: Node) => boolean,
): Map<string, Node> {
  const paths = uses.flatMap((use) => pathsFrom(use, [], tree, members))
  const [onServer, inBrowser] = [true, false].map((isServer) => {
    const side = paths.filter(({ node }) => isServerCode(node) === isServer)
    // A method reads through `this` for the side that calls it. The loop goes on to what is added meanwhile.
    const called = new Set<Step>()
    for (const {
      steps: [first],
      node,
    } of side)
      if (!called.has(first) && called.add(first))
        for (const self of members?.get(`${first}`) ?? [])
          side.push(...pathsFrom(self, [], tree, members).map((path) => ({ ...path, node })))
    return side
  })
  const staying = [...(properties ?? [])].flatMap(([property, stays]) => (stays ? [[property]] : []))
  const found = new Map<string, Node>()
  for (const { node, steps } of onServer) {
    if (steps.some(isServerName) || properties?.get(`${steps[0]}`) === false) continue
    // Of an object that has lost properties, only the others are left to read.
    const isCut = steps.length === 0 && properties && staying.length < properties.size
    for (const wanted of isCut ? staying : [steps])
      if (!inBrowser.some((path) => covers(path, wanted))) found.set(name + wanted.map(textOf).join(''), node)
  }
  return found
}
