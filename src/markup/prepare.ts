import { componentFor } from './rules.js'
import type { MarkupOptions, TagNode } from './types.js'

/** A comment, a raw-text element, or a tag with its slash, name and attributes. One that never ends takes the rest. */
const TOKEN =
  /<!--.*?(?:-->|$)|<(script|style|textarea)[\s>].*?(?:<\/\1|$)|<(\/?)([a-z][^\s/>]*)((?:[^>=]+|=\s*(?:"[^"]*"|'[^']*')?)*)>?/gis
/** A slash at the end, unless it belongs to an unquoted value. */
const SLASH = /\/$(?<!=[^\s"']*)/
const ATTRIBUTE = /([^\s/=]+)(\s*=\s*("[^"]*"|'[^']*'|\S*))?/g
/** The parser must see these itself: they may lack an end tag, or they change how it reads what follows. */
const STRUCTURAL = /^(p|li|d[dt]|t[dhr]|table|tbody|thead|option|svg|pre)$/

export type Restore = (node: TagNode) => TagNode

/**
 * HTML parsers lower-case names, ignore `/>`, and move unknown tags out of tables. So each component is given to
 * them as a `template`, which may stand anywhere. `restore` gives a parsed element its written names back.
 */
export function prepare(html: string, options: MarkupOptions): [html: string, restore: Restore] {
  const written: [name: string, attributes: string][] = []
  const rewrite = (token: string, _raw: string, closing: string, name = '', rest = ''): string => {
    const attributes = rest.replace(SLASH, '')
    const end = attributes !== rest || /^(img|input|[bh]r|source)$/.test(name) ? '</template>' : ''
    const unknown = /^[A-Z][a-z]|[-.]/.test(name) && (end || options.allowUnknown === false)
    if (!(unknown || componentFor(options, name)) || STRUCTURAL.test(name)) return token
    return closing
      ? '</template>'
      : `<template c-=${written.push([name, attributes]) - 1} ${attributes}>${end}`
  }
  const restore: Restore = (node) => {
    const [name, attributes] = written[+node.attribs['c-']] ?? []
    if (!name) return node
    const attribs: TagNode['attribs'] = {}
    for (const [, key, value] of attributes.matchAll(ATTRIBUTE)) {
      attribs[key] = !value || (node.attribs[key.toLowerCase()] ?? node.attribs[key])
    }
    return { ...node, name, attribs }
  }
  return [html.replace(TOKEN, rewrite), restore]
}
