import type { ComponentChild } from 'preact'
import { convert } from './convert.js'
import { fromDom } from './from-dom.js'
import { onServer } from './on-server.js'
import { parse } from './parse.js'
import { guarded } from './rules.js'
import type { MarkupNode, MarkupOptions, MarkupProps } from './types.js'

export { attributesToProps } from './attributes.js'
export type { AttributeOptions, MarkupNode, MarkupOptions, MarkupProps, TagNode, TextNode } from './types.js'

/** Vnodes for an HTML string or a DOM node. */
export function toVNodes(source: MarkupProps['html'], options: MarkupOptions = {}): ComponentChild[] {
  const read = (): MarkupNode[] => {
    if (typeof source === 'string') return parse(source, options)
    return source ? fromDom(source) : []
  }
  return convert(guarded(options, read) ?? [], options, onServer)
}

/** Renders HTML with no wrapper. */
export const Markup = (props: MarkupProps): ComponentChild[] => toVNodes(props.html, props)
