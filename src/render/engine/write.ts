import { options, type VNode } from 'preact'
import { renderToString, renderToStringAsync } from 'preact-render-to-string'
import type { Props } from '../../shared/match-props.js'
import { beforeDiff, parentOf } from '../../shared/preact-private.js'

/** A vnode as its component made it. */
export type Made = { type: VNode['type']; props: Props }

/** Gets each vnode of one `write`, in document order, before Preact does. It may change the vnode. */
export interface Reader {
  read(vnode: VNode<Props>): void
}

/**
 * Preact's hook for vnodes is global, and is not told whose render it is in. So the reader is set for one synchronous
 * call.
 */
let current: Reader | undefined

/** The readers of the renders that have suspended, by their root vnodes. */
const suspended = new Map<VNode, Reader>()

function suspendedReaderOf(vnode: VNode): Reader | undefined {
  let above: VNode | null | undefined = vnode
  while (above && !suspended.has(above)) above = parentOf(above)
  return above ? suspended.get(above) : undefined
}

let isHooked = false

export function hookIntoPreact(): void {
  if (isHooked) return
  isHooked = true
  beforeDiff(options, (vnode) => {
    const reader = current ?? (suspended.size > 0 ? suspendedReaderOf(vnode) : undefined)
    reader?.read(vnode as VNode<Props>)
  })
}

export function write(vnode: VNode, context: object, reader: Reader): string {
  const outer = current
  current = reader
  try {
    return renderToString(vnode, context)
  } finally {
    current = outer
  }
}

/** `write` for a tree that suspends. Its vnodes do not come in document order. */
export async function writeSuspending(vnode: VNode, context: object, reader: Reader): Promise<string> {
  suspended.set(vnode, reader)
  try {
    return await renderToStringAsync(vnode, context)
  } finally {
    suspended.delete(vnode)
  }
}
