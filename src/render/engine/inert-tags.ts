/**
 * A component's output is scanned for the page's tags, but what `Markup` and `Jsx` make may come from a visitor. So each
 * of their elements that the scan would act on gets an attribute that tells the scan to pass it, until the output is final.
 */
import type { VNode } from 'preact'
import type { Keys } from '../../scan/keys.js'
import { INERT } from '../../shared/inert.js'
import type { Props } from '../../shared/match-props.js'
import { placeholder } from '../../shared/placeholders.js'

const mark = (): string => placeholder('inert')

/** Marks an element that could be taken for a component, a collected child or a slot. Returns whether it did. */
export function markIfInert(vnode: VNode<Props>, keys: Keys): boolean {
  const { type, props } = vnode
  if (!(typeof type === 'string' && INERT in props)) return false
  const isRead =
    keys.match(type) || type.includes('-') || Object.keys(props).some((name) => /:|^slot$/i.test(name))
  if (isRead) vnode.props = { [mark()]: '', ...props }
  return Boolean(isRead)
}

/** Whether the start tag whose name ends at this offset has the mark. */
export const isInertAt = (html: string, nameEnd: number): boolean => html.startsWith(mark(), nameEnd + 1)

export const withoutInertMarks = (html: string): string => html.replaceAll(` ${mark()}`, '')
