import type { ComponentChildren, ComponentType } from 'preact'
import type { Props } from '../../src/shared/match-props.js'
import {
  domNodes,
  elementsOf,
  keepNodesOf,
  SUSPENDED,
  seedIds,
  silence,
} from '../../src/shared/preact-private.js'
import { unshadowed } from '../../src/shared/unshadowed.js'
import { announceError, announceMount } from '../shared/announce.js'
import { isElement } from '../shared/basics.js'
import type { PreactApi } from '../shared/types.js'

/** What is needed to render a component in the place of the server's nodes. */
export interface Content {
  component: unknown
  props: Props
  id: string
  seed: string
  nodes: ChildNode[]
  /** The server did not render the component, so there is nothing to hydrate. */
  isUnrendered?: boolean
  /** The server's markup, which is shown if the component throws. */
  fallback: ComponentChildren
  context?: object
  /** Called when the root starts to render. */
  onRender?(root: object): void
  key: string
}

interface RootProps {
  tree: Tree
  content: Content
  children?: ComponentChildren
}

let Root: ComponentType<RootProps> | undefined

/** Seeds `useId`, provides the context, and catches errors. */
const defineRoot = (preact: PreactApi): ComponentType<RootProps> =>
  class extends preact.Component<RootProps> {
    #hasFailed = false
    override componentWillMount(): void {
      this.props.tree.root = this
      seedIds(this, this.props.content.seed)
    }
    override getChildContext(): object {
      return this.props.content.context ?? {}
    }
    override componentDidMount(): void {
      if (!this.#hasFailed) announceMount(this.props.tree.firstNode(), this.props.content)
    }
    override componentDidCatch(error: unknown): void {
      this.#hasFailed = true
      this.setState({}, () => announceError(this.props.tree.firstNode(), this.props.content, error))
    }
    render({ content, children }: RootProps): ComponentChildren {
      content.onRender?.(this)
      return this.#hasFailed ? content.fallback : children
    }
  }

/**
 * The stand-in that Preact gets for the parent node. It inserts before `end`, and forwards all else to `end`'s parent.
 */
function standInFor(end: Text): Element {
  const place = (node: Node, before: ChildNode | null | undefined, method = 'insertBefore'): Node => {
    const next = before?.parentNode ? before : end
    ;(next.parentNode as unknown as Record<string, (...nodes: Node[]) => void> | null)?.[method](node, next)
    return node
  }
  const parent = unshadowed(end.parentNode as Element)
  const own: Props = {
    nodeType: 1,
    namespaceURI: parent.localName === 'foreignObject' ? undefined : parent.namespaceURI,
    insertBefore: place,
    appendChild: place,
    append: (...nodes: Node[]) => end.before(...nodes),
    // `moveBefore` keeps focus, but works only within one DOM tree.
    moveBefore: (node: Node, before: ChildNode | null) =>
      place(
        node,
        before,
        'moveBefore' in parent && node.isConnected && end.isConnected ? 'moveBefore' : undefined,
      ),
  }
  return new Proxy(own, {
    get(_, name: string) {
      // Preact's own fields on the parent belong to another tree.
      const value = name in own || name[0] === '_' ? own[name] : (end.parentNode as unknown as Props)?.[name]
      return typeof value === 'function' ? value.bind(end.parentNode) : value
    },
  }) as unknown as Element
}

/** A Preact tree among the page's nodes. Preact gets a stand-in for their parent, so it needs no wrapper. */
export class Tree {
  /** Keeps the place while the component has no node of its own. What Preact appends goes before it. */
  readonly end = new Text()
  /** The root component's instance. */
  declare root: object
  readonly #preact: PreactApi
  readonly #standIn: Element
  #leftovers: ChildNode[] = []
  #id: string | undefined

  /** The tree's place is in `parent`, before `next`. */
  constructor(preact: PreactApi, parent: Element, next: Node | null) {
    this.#preact = preact
    unshadowed(parent).insertBefore(this.end, next)
    this.#standIn = standInFor(this.end)
  }

  mount(content: Content): void {
    const { component, props, nodes, id, isUnrendered } = content
    const preact = this.#preact
    const focused = unshadowed(document).activeElement as HTMLElement | null
    const vnode = preact.h(component as ComponentType, null)
    // Given to `h`, props named `key` and `ref` would not arrive.
    Object.assign(vnode.props, props)
    Root ??= defineRoot(preact)
    // Preact hydrates the nodes of a part that has suspended later.
    if (!nodes.some((node) => node.nodeValue === SUSPENDED)) this.#leftovers = nodes
    if (nodes.some((node) => (node as Element).id === id)) this.#id = id
    Object.assign(this.#standIn, { childNodes: nodes, firstChild: nodes[0] })
    preact[isUnrendered ? 'render' : 'hydrate'](preact.h(Root, { tree: this, content }, vnode), this.#standIn)
    if (focused?.isConnected && unshadowed(document).activeElement === unshadowed(document).body)
      focused.focus({ preventScroll: true })
  }

  nodes(): ChildNode[] {
    return domNodes(this.root)
  }

  /** The node from which the tree's events are dispatched. */
  firstNode(): Node {
    return this.nodes().find(isElement) ?? this.end.parentNode ?? this.end
  }

  /** The props of each rendered element. */
  elements(): Map<Node, Props> {
    return elementsOf(this.root)
  }

  /** After the first render: removes the server's nodes that were not wanted, and hands the id on. */
  tidy(isForeign: (node: Node) => boolean = () => false): void {
    if (this.#leftovers.length === 0 && !this.#id) return
    const nodes = this.nodes()
    const kept = new Set(nodes)
    for (const node of this.#leftovers.splice(0)) if (!kept.has(node)) unshadowed(node).remove()
    const first = nodes.find(isElement)
    if (this.#id && first && !isForeign(first)) first.id ||= this.#id
    this.#id = undefined
  }

  /** Unmounts, but leaves the nodes where they are, with no handlers. */
  release(): void {
    for (const [element, props] of this.elements()) silence(element, props)
    keepNodesOf(this.root)
    this.#preact.render(null, this.#standIn)
    // A DOM morph may have reused the end node for text of its own.
    if (!this.end.data) this.end.remove()
  }
}
