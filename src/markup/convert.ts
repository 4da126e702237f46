import type { ComponentChild } from 'preact'
import { withoutTags } from '../shared/escapes.js'
import { own, type Props, toProp } from '../shared/match-props.js'
import { attributesToProps, isAllowed } from './attributes.js'
import { componentFor, guarded, h, listed } from './rules.js'
import type { MarkupNode, MarkupOptions, TagNode, TextNode } from './types.js'

type Create = (type: unknown, props: Props, ...children: unknown[]) => ComponentChild

/** Adjusts an element's props, `children` among them, to where it is rendered. */
export type Finish = (node: TagNode, props: Props, options: MarkupOptions) => void

/** Matches the tags that run code or act on the whole page, and invalid names. A `plaintext` never ends. */
const DROPPED = /^(script|base|meta|plaintext)$|[^\w.:-]/i

/** A fragment that carries a key, and works in any library. */
export const Keyed = (props: Props): unknown => props.children

export const creator = (options: MarkupOptions): Create => (options.library?.createElement ?? h) as Create

/** Turns nodes from the HTML parser, the DOM or the JSX interpreter into vnodes. */
export function convert(nodes: MarkupNode[], options: MarkupOptions, finish: Finish): ComponentChild[] {
  const result: unknown[] = []
  const add = (child: unknown): void => {
    // The server's HTML has one text node where strings meet.
    if (child || child === 0)
      result.push(
        typeof child === 'string' && typeof result.at(-1) === 'string' ? result.pop() + child : child,
      )
  }
  // Each vnode is keyed by its place in the source, so it keeps its state when the values around it change.
  nodes.forEach((node, key) => {
    const { name, data } = node as Omit<TagNode, 'type'> & TextNode
    if (name && (listed(options.blockTags, name) || (!options.trusted && DROPPED.test(name)))) return
    const replaced = options.replace?.(node, (next) => convert(next, options, finish))
    if (replaced !== undefined) add(replaced)
    else if (name) add(guarded(options, () => element(node as TagNode, key, options, finish)))
    else if (!options.trim || /[^\0- ]/.test(data)) {
      ;(options.values ? data.split(/({[\w.-]+})/) : [data]).forEach((part, at) => {
        const value = at % 2 ? own(options.values, part.slice(1, -1)) : part
        if (typeof value === 'object') add(creator(options)(Keyed, { key: `${key}.${at}` }, value))
        else add(value === undefined ? part : `${value}`)
      })
    }
  })
  return result as ComponentChild[]
}

function element(node: TagNode, key: number, options: MarkupOptions, finish: Finish): ComponentChild {
  const { name, attribs, children } = node
  const component = componentFor(options, name)
  if (component === undefined && options.allowUnknown === false && /^[A-Z]|[-.]/.test(name)) {
    throw Error(`<${name}> is not a component`)
  }
  if (component === null || (!component && options.componentsOnly)) return

  const props: Props = component
    ? Object.fromEntries(
        Object.entries(attribs)
          .map(([prop, value]) => toProp(prop, value, options.data))
          .filter(([prop, value]) => prop !== 'ref' && isAllowed(prop, value, options)),
      )
    : attributesToProps(attribs, options, name)
  const text = (children[0] as TextNode)?.data ?? ''
  props.key ??= key
  const native = !component && !node.foreign && name
  if (native === 'textarea') props.defaultValue = text
  // In a `noscript` or an `svg`, a browser would find tags in a style's text.
  else if (native === 'style' || native === 'script')
    props.dangerouslySetInnerHTML = { __html: native === 'style' ? withoutTags(text) : text }
  else if (children[0])
    props.children = convert(children, name === 'pre' ? { ...options, trim: false } : options, finish)
  if (!component) finish(node, props, options)
  return creator(options)(component ?? name, props)
}
