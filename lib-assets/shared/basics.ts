import { INNER_ISLAND, ISLAND } from '../../src/common/record.js'

/** How long the runtime works before the browser gets a turn, in milliseconds. */
export const SLICE = 5

/** Someone waits for an answer to these, so they are kept from the page until the island can give one. */
export const needsAnswer = ({ type }: Event): boolean => type === 'click' || type === 'submit'

export const isElement = (node: Node): node is Element => node.nodeType === 1

/** These nodes and their descendants, as far as they match. */
export const within = <Found extends Element>(nodes: Node[], selector: string): Found[] =>
  nodes
    .filter(isElement)
    .flatMap((node) => [
      ...(node.matches(selector) ? [node] : []),
      ...node.querySelectorAll(selector),
    ]) as Found[]

/** A copy of a click that has no native effect, so that no link is followed twice. In WebKit only a cancelled one has none. */
export function inertClick(event: Event): Event {
  const copy = new Event('click', { bubbles: true, cancelable: true, composed: event.composed })
  copy.preventDefault()
  return copy
}

/** The mark is on the node, so that a second copy of the script sees it. That may be of another release, without these methods. */
export type Claimed = Element & { __island?: { follow?(): void; wake?(): void } | undefined }

export const recordOf = (marker: Element): string | null =>
  marker.getAttribute(ISLAND) ?? marker.getAttribute(INNER_ISLAND)

export const SPLIT = 'lost its comments, or a <p> split it'

/** Takes our attributes off a vnode that was made from the server's markup. */
export function withoutMarks<Child>(child: Child): Child {
  const { props } = (child ?? {}) as { props?: Record<string, unknown> }
  for (const name in props) if (name.startsWith(ISLAND)) delete props[name]
  return child
}

/** With a slot's index, the name of the element that Preact renders in the slot's place. */
export const STAND_IN = 'competent-slot-'
