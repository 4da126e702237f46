/** The classes of a module: their members, and the code that reads those through `this` or the class's name. */
import { type Access, accessesOf, isMemberOf, nameIn } from './accesses.js'
import {
  closest,
  declarationOf,
  functionAround,
  type Node,
  type SyntaxTree,
  unwrapped,
  wrapped,
} from './syntax-tree.js'

/** What a member belongs to: an instance, or for a static member the class. */
export interface Side {
  /** The class, or the topmost class of this module that it extends. It may be a constructor function. */
  family: Node
  isStatic: boolean
}

export interface Member extends Side {
  node: Node
  name: string | RegExp
}

export type ClassAccess = Access & Side

const isClass = ({ type }: Node): boolean => type === 'ClassDeclaration' || type === 'ClassExpression'
const isFunction = ({ type }: Node): boolean =>
  type === 'FunctionDeclaration' || type === 'FunctionExpression'
export const isClassElement = ({ type }: Node): boolean =>
  type === 'MethodDefinition' || type === 'PropertyDefinition' || type === 'AccessorProperty'

export class Classes {
  readonly members: Member[] = []
  readonly accesses: ClassAccess[] = []
  readonly #tree: SyntaxTree

  constructor(tree: SyntaxTree) {
    this.#tree = tree
    for (const node of tree.nodes) {
      const declares = isClassElement(node) || node.type === 'TSParameterProperty'
      if (declares) this.#declare(node)
      // Only the class that declares a private name can read it, on whatever object.
      else if (node.type === 'PrivateIdentifier' && !isClassElement(node.parent as Node)) {
        for (const each of this.#classesAround(node))
          for (const isStatic of [true, false])
            this.accesses.push({ node, name: `#${node.name}`, family: this.#familyOf(each), isStatic })
      } else {
        const side = this.#sideOf(node)
        if (side) this.#read(node, side)
      }
    }
  }

  /** Whether a family extends a class that is neither in this module nor Preact's. */
  hasUnknownBase(family: Node): boolean {
    const base = 'superClass' in family && family.superClass && unwrapped(family.superClass)
    if (!base) return false
    const root = base.type === 'MemberExpression' ? base.object : base
    const declaration = declarationOf(this.#tree.references.get(root))
    const isImported = declaration?.parent?.type === 'ImportDeclaration'
    const origin = declaration && this.#tree.textOf(isImported ? (declaration.parent as Node) : declaration)
    const name = declaration?.type === 'ImportSpecifier' ? declaration.imported : base
    return !(/\b(?:Pure)?Component$/.test(this.#tree.textOf(name)) && /["']p?react[/"']/.test(origin ?? ''))
  }

  #classesAround(node: Node): Node[] {
    const found = closest(node.parent, isClass)
    return found ? [found, ...this.#classesAround(found)] : []
  }

  /** The class or function that a name stands for. */
  #named(name: Node): Node | undefined {
    const node = this.#tree.declarationNamed(name)
    const value = node?.type === 'VariableDeclarator' && node.init ? unwrapped(node.init) : node
    return value && (isClass(value) || isFunction(value)) ? value : undefined
  }

  #familyOf(node: Node): Node {
    const base = 'superClass' in node && node.superClass && this.#named(unwrapped(node.superClass))
    return base && base.start < node.start ? this.#familyOf(base) : node
  }

  /** What `this`, `super` or a class's name stands for. */
  #sideOf(node: Node): Side | undefined {
    const named = this.#named(node)
    if (named) return { family: this.#familyOf(named), isStatic: true }
    const isThis =
      node.type === 'JSXIdentifier' ? node.name === 'this' : /^(?:ThisExpression|Super)$/.test(node.type)
    const scope = isThis && closest(node, (each) => isFunction(each) || each.parent?.type === 'ClassBody')
    if (!scope) return undefined
    const element = scope.parent?.type === 'MethodDefinition' ? scope.parent : scope
    if (element.parent?.type === 'ClassBody') {
      const isStatic = element.type === 'StaticBlock' || ('static' in element && Boolean(element.static))
      return { family: this.#familyOf(element.parent.parent as Node), isStatic }
    }
    const { parent } = wrapped(scope)
    const target = parent?.type === 'AssignmentExpression' && parent.left
    const owner = target && target.type === 'MemberExpression' && unwrapped(target.object)
    if (!owner) return { family: scope, isStatic: false }
    // As in `Card.prototype.load = function () {}`.
    const isPrototype = owner.type === 'MemberExpression' && nameIn(owner) === 'prototype'
    const side = this.#sideOf(isPrototype ? unwrapped(owner.object) : owner)
    return side && { ...side, isStatic: side.isStatic && !isPrototype }
  }

  #declare(node: Node): void {
    const parameter = node.type === 'TSParameterProperty' && node.parameter
    this.members.push({
      node,
      name: parameter ? (/[\w$]+/.exec(this.#tree.textOf(parameter))?.[0] ?? '') : nameIn(node),
      family: this.#familyOf(closest(node, isClass) as Node),
      isStatic: 'static' in node && Boolean(node.static),
    })
  }

  #read(expression: Node, side: Side): void {
    for (const access of accessesOf(expression, this.#tree)) {
      const { node, name, isHandedOn } = access
      const statement = settingStatement(node, side.family)
      if (name === (side.isStatic ? 'prototype' : 'constructor') && node.type === 'MemberExpression')
        this.#read(node, { ...side, isStatic: !side.isStatic })
      else if (statement) this.members.push({ ...side, node: statement, name })
      else if (!(isHandedOn && side.isStatic)) this.accesses.push({ ...side, ...access })
      // A class that is exported or wrapped is only rendered. One that is instantiated by hand may have any method called.
      else if (node.parent?.type === 'NewExpression')
        this.accesses.push({ ...side, ...access, isStatic: false })
    }
  }
}

/** The statement in which a constructor, or the module itself, sets the member that `target` names. */
function settingStatement(target: Node, family: Node): Node | undefined {
  const assignment = target.parent
  if (assignment?.type !== 'AssignmentExpression' || assignment.left !== target) return undefined
  if (
    assignment.parent?.type !== 'ExpressionStatement' ||
    !('object' in target && isMemberOf(target.object, target))
  )
    return undefined
  const scope = functionAround(assignment)
  const isSetUp =
    !scope ||
    (scope.start <= family.start && scope.end >= family.end) ||
    (scope.parent?.type === 'MethodDefinition' && scope.parent.kind === 'constructor')
  return isSetUp ? assignment.parent : undefined
}
