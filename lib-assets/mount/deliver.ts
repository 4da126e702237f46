/** Delivers events to the component alone, since the page's own listeners have had them already. */

import type { Props } from '../../src/shared/match-props.js'
import { unshadowed } from '../../src/shared/unshadowed.js'
import type { PreactApi } from '../shared/types.js'

const define = (event: Event, name: string, value: unknown): Event =>
  Object.defineProperty(event, name, { value, configurable: true })

export const ancestry = (node: Node | null): Node[] =>
  node ? [node, ...ancestry(unshadowed(node).parentNode)] : []

/** A made-up event, for one that fired before the loader was listening. */
export function eventOn(element: Element, type: string): Event {
  const event = new Event(type, { bubbles: type === 'input' || type === 'change' })
  if (type === 'toggle')
    define(event, 'newState', (element as HTMLDetailsElement).open === false ? 'closed' : 'open')
  return define(event, 'target', element)
}

/** Calls the handlers in the props of a Preact tree's elements, in the order in which a browser would. */
export function callHandlers(event: Event, elements: Map<Node, Props>, { options }: PreactApi): void {
  const path = ancestry(event.target as Node)
  const call = (node: Node, suffix: string): void => {
    for (const [name, handler] of Object.entries(elements.get(node) ?? {})) {
      if (
        name.toLowerCase() !== `on${event.type}${suffix}` ||
        typeof handler !== 'function' ||
        event.cancelBubble
      )
        continue
      define(event, 'currentTarget', node)
      try {
        handler.call(node, options?.event?.(event) ?? event)
      } catch (error) {
        reportError(error)
      }
    }
  }
  for (const node of path.toReversed()) call(node, 'capture')
  for (const node of event.bubbles ? path : path.slice(0, 1)) call(node, '')
}

/** For a plain component, whose listeners cannot be looked up. The copy goes no further than its element. */
export function dispatchWithin(event: Event, element: Element): void {
  const copy = new (event.constructor as typeof Event)(event.type, event)
  const stop = (): void => copy.stopPropagation()
  element.addEventListener(event.type, stop)
  event.target?.dispatchEvent(copy)
  element.removeEventListener(event.type, stop)
}

export function tellOfScrolling(
  tell: (element: Element, type: string) => void,
  elements: Map<Node, Props>,
): void {
  for (const [element, { onScroll }] of elements as Map<Element, Props>)
    if (onScroll && (element.scrollTop || element.scrollLeft)) tell(element, 'scroll')
}
