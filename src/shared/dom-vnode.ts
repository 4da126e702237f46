import type { ComponentChild, ComponentChildren, h } from 'preact'
import { unshadowed } from './unshadowed.js'

/** Parses HTML without running or loading anything in it. */
export function parseInert(html: string): ChildNode[] {
  const template = document.createElement('template')
  template.innerHTML = html
  return [...template.content.childNodes]
}

/**
 * A vnode that hydrates a DOM node as it stands, and can also build it again. Without `children`, Preact leaves the
 * node's content alone.
 */
export function vnodeFor(create: typeof h, node: Node, children?: ComponentChildren): ComponentChild {
  if (!(node instanceof Element)) return node instanceof Text ? node.data : null
  const props: Record<string, unknown> = children
    ? { children }
    : { dangerouslySetInnerHTML: { __html: node.innerHTML } }
  for (const { name, value } of unshadowed(node).attributes) {
    const property = node[name as keyof Element]
    // In upper case, a name means nothing to Preact and is set as an attribute.
    props[/^(on|ref$|key$)/.test(name) ? name.toUpperCase() : name] =
      typeof property === 'boolean' ? property : value
  }
  return create(unshadowed(node).localName, props)
}
