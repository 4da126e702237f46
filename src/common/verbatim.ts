import { Fragment, h, type VNode } from 'preact'

/** A vnode that `renderToString` writes as it is, with no wrapper. An object becomes a string only then. */
export const verbatim = (html: string | object): VNode => h(Fragment, { tpl: [html] } as object) as VNode
