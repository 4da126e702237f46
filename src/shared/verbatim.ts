import { Fragment, h, type VNode } from 'preact'
import { isUnescaped, unescapedProps } from './preact-private.js'

/**
 * A vnode that `renderToString` writes unescaped, with no wrapper. An object is converted to a string only when it is
 * written.
 */
export const verbatim = (html: string | object): VNode => h(Fragment, unescapedProps(html)) as VNode

export const isVerbatim = ({ type, props }: VNode): boolean => type === Fragment && isUnescaped(props)
