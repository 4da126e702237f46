import { h } from 'preact'
import type { Schema } from '../../src/render/engine/schema.js'
import { checkNames, type Warn } from '../../src/render/props/typed-props.js'
import type { Props } from '../../src/shared/match-props.js'
import type { Content } from './content.js'
import { senderFor } from './events.js'
import { readElement, SlotName, setTyped } from './read.js'
import { type ElementModule, EVERY_CHANGE, type Tag } from './types.js'

interface SlotProps {
  id: string
  owner: ElementProps
}

function Slot({ id, owner }: SlotProps, context?: object) {
  let slot: HTMLSlotElement
  const ref = (node: HTMLSlotElement | null): void => {
    if (node) {
      slot = node
      owner.content.places.set(slot, { id, context: context as object })
      owner.content.fill(id)
    } else if (slot) owner.content.remove(slot)
    for (const inner of owner.tag.inners) inner.changed()
  }
  return h('slot', { ref })
}

/** The props of one custom element. A prop whose source has not changed keeps its identity, so effects do not run for nothing. */
export class ElementProps {
  /** The children that were collected by their tag. */
  items: Element[] = []
  #known = new Map<string, [source: string, value: unknown]>()
  readonly #senders: Props = {}
  readonly #warned = new Set<string>()

  constructor(
    readonly tag: Tag,
    readonly content: Content,
    readonly module: ElementModule,
  ) {}

  /** Throws if an attribute cannot be read. */
  read(): Props {
    const { element, properties, observer } = this.tag
    const { default: component, schema } = this.module
    const { props, parts, items, templates } = readElement(
      element,
      this.content.nodes(),
      component,
      schema,
      this.#warnAt,
    )
    for (const { content } of templates) observer.observe(content, EVERY_CHANGE)
    const known = this.#known
    this.content.parts = parts
    this.items = items
    this.#known = new Map()
    for (const [name, value] of Object.entries(props)) {
      const source = JSON.stringify(value, (_, each) => (each instanceof SlotName ? `\0${each.id}` : each))
      const last = known.get(name)
      const entry: [string, unknown] = last?.[0] === source ? last : [source, this.#withSlots(value)]
      this.#known.set(name, entry)
      props[name] = entry[1]
    }
    for (const [name, value] of properties.values()) this.#setProperty(props, schema, name, value)
    for (const { name, type } of schema.props) {
      if (type || !/^on[A-Z]/.test(name)) continue
      this.#senders[name] ??= senderFor(element, name)
      props[name] ??= this.#senders[name]
    }
    checkNames(schema, props, ['children'], this.#warnAt(element))
    return props
  }

  /** Vue and React set a property where the page has `start="3"`, so a string is read as an attribute's value is. They take a prop away with `null` or `undefined`. */
  #setProperty(props: Props, schema: Schema, name: string, value: unknown): void {
    if (typeof value === 'string') setTyped(props, schema, name, value, this.#warnAt(this.tag.element))
    else if (value != null) props[name] = value
    else if (!this.content.parts.has(name)) delete props[name]
  }

  /** A slot is a prop, an item of a collected list, or an item's `children`. */
  #withSlots(value: unknown): unknown {
    if (value instanceof SlotName) return h(Slot, { id: value.id, owner: this })
    if (Array.isArray(value)) return value.map((item) => this.#withSlots(item))
    const { children } = Object(value)
    return children instanceof SlotName ? { ...(value as Props), children: this.#withSlots(children) } : value
  }

  readonly #warnAt =
    ({ localName }: Element): Warn =>
    (problem) => {
      const message = `competent: <${localName}> ${problem}`
      if (!this.#warned.has(message)) console.warn(message)
      this.#warned.add(message)
    }
}
