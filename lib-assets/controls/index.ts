/** Keeps the state of form controls and media through hydration. Only an island that has some loads this chunk. */

import type { Props } from '../../src/shared/match-props.js'
import { unshadowed } from '../../src/shared/unshadowed.js'
import { within } from '../shared/basics.js'

type Field = HTMLInputElement & Partial<Pick<HTMLSelectElement, 'options'>>

/** Gives the component an event that it has missed. */
export type Tell = (element: Element, type: string) => void

/** A field's state, as pairs of an object and the property that holds the state. */
const statesOf = (field: Field): [object, string][] =>
  field.options
    ? [...field.options].map((option) => [option, 'selected'])
    : [[field, /^(?:checkbox|radio)$/.test(field.type) ? 'checked' : 'value']]

const read = (field: Field): unknown[] => statesOf(field).map(([holder, name]) => (holder as Props)[name])

/** A field as its markup has it. No HTML is parsed, since a page may forbid that. */
function freshCopy(field: Field): Field {
  const form = unshadowed(document).createElement('form')
  const copy = form.appendChild(unshadowed(document).createElement(field.localName)) as Field
  // The type comes last, since the default of a range depends on the others.
  for (const name of 'min max step multiple size value checked type'.split(' '))
    if (field.hasAttribute(name)) copy.setAttribute(name, field.getAttribute(name) as string)
  for (const child of field.childNodes) copy.append(child.cloneNode(true))
  form.reset()
  return copy
}

/** By media event, whether the player's state shows that the event has fired. */
const mediaEvents = (media: HTMLMediaElement): Record<string, unknown> => ({
  loadedmetadata: media.readyState,
  durationchange: media.readyState,
  canplay: media.readyState > 2,
  error: media.error,
  play: !media.paused,
  pause: media.paused && media.played.length,
  timeupdate: media.currentTime,
  ended: media.ended,
  volumechange: media.volume !== 1 || media.muted !== media.defaultMuted,
  ratechange: media.playbackRate !== 1,
})

/** Saves the controls' state before hydration. Afterwards it restores that state, and fires the missed events. */
export class NativeState {
  readonly #nodes: Node[]
  readonly #changed: WeakSet<object>
  readonly #focused = unshadowed(document).activeElement as Field
  readonly #caret = [this.#focused?.selectionStart, this.#focused?.selectionEnd] as const
  readonly #fields = new Map<Field, unknown[]>()
  readonly #editors = new Map<Element, ChildNode[]>()
  readonly #open = new Map<HTMLDetailsElement, boolean>()

  /**
   * `changed` has the elements that the visitor has edited or toggled. Fields that differ from the markup are added.
   */
  constructor(nodes: Node[], changed: WeakSet<object>) {
    this.#nodes = nodes
    this.#changed = changed
    for (const field of within<Field>(nodes, 'input,textarea,select')) {
      // A fresh copy shows what the server sent, even where a browser supplies the default.
      if (`${read(field)}` === `${read(freshCopy(field))}`) continue
      changed.add(field)
      if (field.checked || field.type !== 'radio') this.#fields.set(field, read(field))
    }
    for (const details of within<HTMLDetailsElement>(nodes, 'details'))
      if (changed.has(details)) this.#open.set(details, details.open)
    for (const editor of within(nodes, '[contenteditable]')) {
      if (!changed.has(editor)) continue
      this.#editors.set(editor, [...editor.childNodes])
      // Hide typed content from Preact, whose hydration would undo it.
      Object.defineProperty(editor, 'childNodes', { configurable: true, value: [] })
    }
  }

  /** Call this in the same task as the hydration. */
  restore(): void {
    for (const [editor, nodes] of this.#editors) {
      Reflect.deleteProperty(editor, 'childNodes')
      for (const node of [...editor.childNodes]) if (!nodes.includes(node)) node.remove()
      if (!editor.firstChild) editor.append(...nodes)
    }
    for (const [details, open] of this.#open) details.open = open
    for (const field of this.#fields.keys()) this.#restoreField(field)
  }

  /** `elements` has the props that each element was rendered with. */
  async report(tell: Tell, elements: Map<Node, Props>): Promise<void> {
    const nodes = this.#nodes
    for (const field of this.#fields.keys()) {
      // The browser itself sends `change` when a text field loses focus.
      for (const type of field === this.#focused && this.#caret[1] != null
        ? ['input']
        : ['input', 'change']) {
        // The render that the last event caused may have reset the field.
        this.#restoreField(field)
        tell(field, type)
        await Promise.resolve()
      }
    }
    for (const editor of this.#editors.keys()) tell(editor, 'input')
    for (const details of within<HTMLDetailsElement>(nodes, 'details'))
      if (details.open !== Boolean(elements.get(details)?.open)) tell(details, 'toggle')
    for (const popover of within(nodes, '[popover]'))
      if (this.#changed.has(popover) && popover.checkVisibility?.()) tell(popover, 'toggle')
    for (const media of within<HTMLMediaElement>(nodes, 'audio,video'))
      for (const [type, happened] of Object.entries(mediaEvents(media))) if (happened) tell(media, type)
    for (const image of within<HTMLImageElement>(nodes, 'img')) {
      if (!image.complete || !(image.src || image.srcset)) continue
      // `complete` turns true a moment before the browser fires its own `load` or `error`.
      const type = image.naturalWidth ? 'load' : 'error'
      const timer = setTimeout(tell, 20, image, type)
      image.addEventListener(type, () => clearTimeout(timer), { once: true })
    }
  }

  #restoreField(field: Field): void {
    const values = this.#fields.get(field) as unknown[]
    for (const [at, [holder, name]] of statesOf(field).entries()) {
      // A script cannot set the value of a file input.
      if ((holder as Props)[name] !== values[at] && field.type !== 'file')
        (holder as Props)[name] = values[at]
    }
    if (field === this.#focused && this.#caret[1] != null) field.setSelectionRange(...this.#caret)
  }
}
