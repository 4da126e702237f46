import type { VNode } from 'preact'
import { renderToString } from 'preact-render-to-string'

/** Is shown each vnode that is written for it, in document order. */
export interface Reader {
  read(vnode: VNode): void
}

/** Preact's hook for vnodes is global, and is not told whose render it is in. This is set only within one synchronous call. */
let current: Reader | undefined

export const showToReader = (vnode: VNode): void => current?.read(vnode)

export function write(vnode: VNode, context: object, reader: Reader): string {
  const outer = current
  current = reader
  try {
    return renderToString(vnode, context)
  } finally {
    current = outer
  }
}
