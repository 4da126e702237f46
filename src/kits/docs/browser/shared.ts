/** Storage may be blocked. A choice then holds for one page. */
export function stored(storage: () => Storage, name: string, value?: string): string | undefined {
  try {
    if (value !== undefined) storage().setItem(name, value)
    return storage().getItem(name) ?? undefined
  } catch {
    return value
  }
}

/** The element that the URL's fragment names. */
export function target(): HTMLElement | null {
  try {
    return document.getElementById(decodeURIComponent(location.hash.slice(1)))
  } catch {
    return null
  }
}

export const all = <Found extends Element = HTMLElement>(selector: string): Found[] => [
  ...document.querySelectorAll<Found>(selector),
]
