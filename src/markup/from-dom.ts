import { checkDepth } from './rules.js'
import type { MarkupNode, TagNode } from './types.js'

/** Reads a DOM node, or the children of a fragment or document. Comments are left out. */
export function fromDom(node: Node, restore = (tag: TagNode): TagNode => tag, depth = 0): MarkupNode[] {
  const {
    nodeType,
    localName: name,
    attributes,
    content,
    namespaceURI,
    data,
  } = node as HTMLTemplateElement & Text
  if (nodeType === 3) return [{ type: 'text', data }]
  checkDepth(depth)
  const children = [...(content?.childNodes ?? node.childNodes)].flatMap((child) =>
    fromDom(child, restore, depth + 1),
  )
  if (!name) return children
  const attribs: TagNode['attribs'] = {}
  for (const { name, value } of attributes) attribs[name] = value
  return [restore({ type: 'tag', name, attribs, children, foreign: !/html/.test(namespaceURI as string) })]
}
