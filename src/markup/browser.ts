/** `competent/markup` for bundlers that build for browsers. It ships no parser. */
import type { ComponentChild } from 'preact'
import { convert } from './convert.js'
import { fromDom } from './from-dom.js'
import { inBrowser } from './in-browser.js'
import { parse } from './parse-in-browser.js'
import { guarded } from './rules.js'
import type { MarkupNode, MarkupOptions, MarkupProps } from './types.js'

export { attributesToProps } from './attributes.js'

export function toVNodes(source: MarkupProps['html'], options: MarkupOptions = {}): ComponentChild[] {
  const read = (): MarkupNode[] | null | undefined =>
    typeof source === 'string' ? parse(source, options) : source && fromDom(source)
  return convert(guarded(options, read) ?? [], options, inBrowser)
}

export const Markup = (props: MarkupProps): ComponentChild[] => toVNodes(props.html, props)
