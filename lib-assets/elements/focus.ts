/** The nodes that a node shows, through its shadow root or its slot. */
const shownIn = (node: Element): Element[] => {
  const assigned = (node as HTMLSlotElement).assignedElements?.()
  return assigned?.[0] ? assigned : [...(node.shadowRoot ?? node).children]
}

export const hasFocus = (node: Node): boolean => (node.getRootNode() as Document).activeElement === node

/** Focuses the first control that an element shows, and returns whether there is one. */
export const focusFirst = (element: Element, options?: FocusOptions): boolean =>
  shownIn(element).some((child) => {
    if ((child as HTMLElement).tabIndex >= 0 || (child as HTMLElement).isContentEditable)
      (child as HTMLElement).focus(options)
    return hasFocus(child) || focusFirst(child, options)
  })
