/**
 * The callback for a declared prop such as `onValueChange`, which sends events. React listens for `ValueChange`, and Vue for
 * `value-change` or `valueChange`. As a browser's own, an event bubbles only if its name is one of theirs, since React hears those at its root.
 */
export function senderFor(element: Element, prop: string): (detail: unknown) => void {
  const name = prop.slice(2)
  const camel = name[0].toLowerCase() + name.slice(1)
  const types = new Set([name, camel, camel.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)])
  let native: Event | undefined
  element.addEventListener(
    camel,
    (event) => {
      if (!(event instanceof CustomEvent)) native = event
    },
    true,
  )
  return (detail) => {
    // The click that an `onClick` answers reaches the element by itself.
    const arrives = native?.eventPhase && native.bubbles
    for (const type of types)
      if (!(arrives && type === camel))
        element.dispatchEvent(
          new CustomEvent(type, { detail, bubbles: `on${type}` in HTMLElement.prototype }),
        )
  }
}
