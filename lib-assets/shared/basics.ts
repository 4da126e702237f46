import { INNER_ISLAND, ISLAND, OURS } from '../../src/shared/record.js'
import { unshadowed } from '../../src/shared/unshadowed.js'

/** How long the runtime works before the browser gets a turn, in milliseconds. */
export const SLICE = 5

/** The visitor waits for the result of a click or a submit. */
export const needsAnswer = ({ type }: Event): boolean => type === 'click' || type === 'submit'

/** An event that an island has missed. If it is held, `heldAt` is where it was fired, also in a shadow root. */
export type Missed = Event & { heldAt?: EventTarget | undefined }

export const isHeld = (event: Missed): unknown => event.heldAt

export const isElement = (node: Node): node is Element => unshadowed(node).nodeType === 1

/** The elements that match the selector, among these nodes and their descendants. */
export const within = <Found extends Element>(nodes: Node[], selector: string): Found[] =>
  nodes
    .filter(isElement)
    .flatMap((node) => [
      ...(unshadowed(node).matches(selector) ? [node] : []),
      ...unshadowed(node).querySelectorAll(selector),
    ]) as Found[]

/** A copy of a click that has no native effect, so that no checkbox is toggled twice. In WebKit only a cancelled one has none. */
export function inertClick(event: Event): Event {
  const copy = new Event('click', { bubbles: true, cancelable: true, composed: event.composed })
  copy.preventDefault()
  for (const name in event) if (!(name in copy)) Reflect.set(copy, name, event[name as keyof Event])
  return copy
}

/** Fires a held click or submit again. Its button may have left the form since, or have become another kind. */
export function fireAgain(event: Missed, click = inertClick(event)): void {
  const origin = event.heldAt as HTMLFormElement
  const button = (event as SubmitEvent).submitter as HTMLButtonElement | null
  if (event.type === 'click') unshadowed(origin).dispatchEvent(click)
  else
    unshadowed(origin).requestSubmit(
      button?.form === origin && /submit|image/.test(button.type) ? button : null,
    )
}

/**
 * An island is noted on its marker, so that a second copy of the script sees it. A copy of another release may lack
 * these methods.
 */
export type Claimed = Element & { __island?: { follow?(): void; startHydration?(): void } | undefined }

/** A record without the mark `island` is not ours. */
export const recordOf = (marker: Element, element = unshadowed(marker)): string | null =>
  element.hasAttribute(OURS) ? (element.getAttribute(ISLAND) ?? element.getAttribute(INNER_ISLAND)) : null

export const SPLIT = 'lost its comments, or a <p> split it'

/** Takes our attributes off a vnode that was made from the server's markup. */
export function withoutMarks<Child>(child: Child): Child {
  const { props } = (child ?? {}) as { props?: Record<string, unknown> }
  for (const name in props) if (name === OURS || name.startsWith(ISLAND)) delete props[name]
  return child
}

/** With a slot's index, the name of the element that Preact renders in the slot's place. */
export const STAND_IN = 'competent-slot-'
