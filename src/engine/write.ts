import type { VNode } from 'preact'
import { renderToString } from 'preact-render-to-string'

/** Gets each vnode of one `write`, in document order. */
export interface Reader {
  read(vnode: VNode): void
}

/**
 * Preact's hook for vnodes is global, and is not told whose render it is in. So the reader is set for one synchronous
 * call.
 */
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
