import type { VNode } from 'preact'
import { renderToString } from 'preact-render-to-string'
import type { Props } from '../common/match-props.js'
import { correct } from './vnodes.js'

/** A vnode as its component made it. */
export type Made = { type: VNode['type']; props: Props }

/** Gets each vnode of one `write`, in document order. */
export interface Reader {
  read(type: VNode['type'], props: Props): void
}

/**
 * Preact's hook for vnodes is global, and is not told whose render it is in. So the reader is set for one synchronous
 * call.
 */
let current: Reader | undefined

export const showToReader = (vnode: VNode): void => current?.read(vnode.type, correct(vnode as VNode<Props>))

export function write(vnode: VNode, context: object, reader: Reader): string {
  const outer = current
  current = reader
  try {
    return renderToString(vnode, context)
  } finally {
    current = outer
  }
}
