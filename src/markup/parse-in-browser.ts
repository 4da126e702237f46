import { fromDom } from './from-dom.js'
import { isCustom } from './rules.js'
import type { MarkupNode, MarkupOptions, TagNode } from './types.js'

/**
 * Matches a comment, a raw-text element, or a tag with its slash, name and attributes. An unfinished one takes the rest
 * of the text.
 */
const TOKEN =
  /<!--.*?(?:-->|$)|<(script|style|textarea)[\s>].*?(?:<\/\1|$)|<(\/?)([a-z][^\s/>]*)((?:[^>=]+|=\s*(?:"[^"]*"?|'[^']*'?)?)*)(>?)/gis
/** A slash at the end, unless it belongs to an unquoted value. */
const SLASH = /(=[^\s"']*)$|\/$/
const ATTRIBUTE = /([^\s/=]+)(\s*=\s*("[^"]*"|'[^']*'|\S*))?/g

/**
 * A browser's parser lower-cases names, ignores `/>`, and moves unknown tags out of tables. So each component
 * is given to it as a `template`, which may stand anywhere. The written names are put back afterwards.
 */
export function parse(html: string, options: MarkupOptions): MarkupNode[] {
  const written: [name: string, attributes: string][] = []
  const rewrite = (token: string, _raw: string, closing: string, name = '', rest = '', last = ''): string => {
    const attributes = rest.replace(SLASH, '$1')
    const end = attributes !== rest || /^(img|input|[bh]r|source)$/.test(name) ? '</template>' : ''
    // The browser leaves an unfinished tag out.
    if (!last || !isCustom(name, end, options)) return token
    return closing
      ? '</template>'
      : `<template c-=${written.push([name, attributes]) - 1} ${attributes}>${end}`
  }
  const restore = (node: TagNode): TagNode => {
    const [name, attributes] = written[+node.attribs['c-']] ?? []
    if (!name) return node
    const attribs: TagNode['attribs'] = {}
    for (const [, key, value] of attributes.matchAll(ATTRIBUTE)) {
      attribs[key] = !value || (node.attribs[key.toLowerCase()] ?? node.attribs[key])
    }
    return { ...node, name, attribs }
  }
  const template = document.createElement('template')
  template.innerHTML = html.replace(TOKEN, rewrite)
  return fromDom(template.content, restore)
}
