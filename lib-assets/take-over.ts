import type { Component, ComponentChildren, ComponentType, VNode } from 'preact'
import { vnodeFor } from '../src/common/dom-vnode.js'
import type { Props } from '../src/common/match-props.js'
import { domNodes, seedIds } from '../src/common/preact-private.js'
import type { Island, PreactApi } from './island.js'

/** What is needed to render one island. */
export type Content = Pick<Island, 'id' | 'tell' | 'seed' | 'component' | 'nodes' | 'root'>

interface RootProps {
  content: Content
  fallback: ComponentChildren
  children?: ComponentChildren
}

let Root: ComponentType<RootProps> | undefined

/**
 * When a component throws while Preact takes nodes over, Preact removes all the siblings that it has not yet
 * reached, which may be other islands'. That render is then given up, and the unit is built anew.
 */
let takingOver = false
let wiped = false

/** Seeds `useId`, tells the page how the island fares, and shows the server's markup if it throws. */
const defineRoot = (preact: PreactApi): ComponentType<RootProps> =>
  class extends preact.Component<RootProps> {
    declare failed?: boolean
    override componentWillMount(): void {
      this.props.content.root = this
      seedIds(this, this.props.content.seed as string)
    }
    override componentDidMount(): void {
      if (!this.failed) tell(this)
    }
    override componentDidCatch(error: unknown): void {
      wiped ||= takingOver && !this.props.content.nodes[0]?.parentNode
      if (wiped) throw error
      this.failed = true
      this.setState({}, () => tell(this, error))
    }
    render({ fallback, children }: RootProps): ComponentChildren {
      return this.failed ? fallback : children
    }
  }

const tell = (root: Component<RootProps>, ...failure: [unknown?]): void =>
  root.props.content.tell(domNodes(root)[0] ?? document.body, ...failure)

export function islandVNode(preact: PreactApi, content: Content, props: Props | undefined): VNode<RootProps> {
  const { h } = preact
  const vnode = h(content.component as ComponentType, null)
  // Given to `h`, props named `key` and `ref` would not arrive.
  Object.assign(vnode.props, props)
  Root ??= defineRoot(preact)
  return h(Root, { content, fallback: content.nodes.map((node) => vnodeFor(h, node)) }, vnode)
}

/**
 * Has Preact take over some siblings, through a stand-in for their parent. What Preact appends goes before
 * `end`. With `patch`, attributes are brought in line as well, which `hydrate` does not do. Returns the stand-in.
 */
export function takeOver(preact: PreactApi, vnode: VNode<RootProps>, end: Text, patch: unknown): Element {
  const { content } = vnode.props
  const { nodes, id } = content
  const parent = end.parentNode as Element
  const place = {
    nodeType: 1,
    namespaceURI: parent.localName === 'foreignObject' ? undefined : parent.namespaceURI,
    insertBefore(node: Node, before?: ChildNode | null): Node {
      ;(before?.parentNode ? before : end).before(node)
      return node
    },
  }
  let standIn = { ...place, childNodes: nodes, firstChild: nodes[0] } as unknown as Element
  const hadId = nodes.some((node) => (node as Element).id === id)
  try {
    takingOver = true
    preact[patch ? 'render' : 'hydrate'](vnode, standIn)
  } catch {
    takingOver = wiped = false
    standIn = place as unknown as Element
    preact.render(vnode, standIn)
  }
  takingOver = false

  const owned = domNodes(content.root)
  // Comments mark a part that has suspended, and whose nodes Preact takes later.
  if (!nodes.some((node) => node.nodeValue === '$s'))
    for (const node of nodes) owned.includes(node) || node.remove()
  const first = owned.find((node) => node instanceof Element)
  if (hadId && first && !first.id) first.id = id
  return standIn
}
