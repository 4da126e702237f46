import { parseInert } from '../src/common/dom-vnode.js'

type Field = HTMLInputElement

const fieldsIn = (node: Node): Field[] =>
  (node as Element).matches?.('input,textarea,select')
    ? [node as Field]
    : [...node.childNodes].flatMap(fieldsIn)

/**
 * Notes what a person has typed, chosen or focused. Call the result after mounting: it puts that back, and
 * tells the component through the events that it missed.
 */
export function keepFields(nodes: Node[]): () => Promise<void> {
  const focused = document.activeElement as Field
  const { selectionStart, selectionEnd } = focused
  const changed = nodes.flatMap(fieldsIn).flatMap((field) => {
    const { value, checked, type } = field
    // A fresh copy shows what the server sent, even where a browser supplies the default.
    const sent = parseInert(field.outerHTML)[0] as Field
    const differs = value !== sent.value || checked !== sent.checked
    return differs && (checked || type !== 'radio') ? { field, value, checked } : []
  })

  return async () => {
    for (const { field, value, checked } of changed) {
      // The browser itself sends `change` when a text field loses focus.
      for (const type of field === focused && selectionEnd != null ? ['input'] : ['input', 'change']) {
        if (field.value !== value) field.value = value
        field.checked = checked
        field.dispatchEvent(new Event(type, { bubbles: true }))
        await 0
      }
    }
    if (!nodes.some((node) => node.contains(focused))) return
    if (document.activeElement === document.body) focused.focus({ preventScroll: true })
    if (selectionEnd != null) focused.setSelectionRange(selectionStart, selectionEnd)
  }
}
