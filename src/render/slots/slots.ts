import { type ComponentChildren, h } from 'preact'
import { HOST, type HostContext } from '../../shared/host.js'
import type { Props } from '../../shared/match-props.js'
import { verbatim } from '../../shared/verbatim.js'
import type { PageInstance, Slot } from '../element/page-instance.js'
import type { Context } from '../engine/call.js'
import { hasToken } from '../tokens.js'
import { readCollect } from './collect.js'
import { divide } from './divide.js'

const MAY_HAVE_SLOTS = /slot\s*=/i

/** Divides an element's content into `children`, named slots and the children that it collects. */
export function findSlots(owner: PageInstance): Slot[] {
  const { contentStart, contentEnd } = owner.element
  const collects = readCollect(owner.key, owner.rendering.registry.components.get(owner.key))
  if (contentStart === contentEnd && !collects) return []
  const { markup } = owner.text.source
  if (collects || markup.indexOf('<', contentStart) < contentEnd) {
    const content = markup.slice(contentStart, contentEnd)
    if (collects || MAY_HAVE_SLOTS.test(content)) return divide(owner, content, collects)
  }
  return [
    {
      owner,
      name: 'children',
      ranges: [{ from: contentStart, to: contentEnd, index: owner.index + 1 }],
      uses: 0,
    },
  ]
}

/** Adds an opaque vnode for each slot to the props, and the collected children. */
export function addSlots(props: Props, { slots, collected, jsxProps }: PageInstance): Props {
  if (collected)
    for (const [name, items] of Object.entries(collected))
      if (items.length > 0 || !(name in props)) props[name] = items.map((item) => ({ ...item }))
  // An array that came from JSX is read again for the island's record.
  for (const name of jsxProps
    ? new Set(slots.flatMap(({ name, item }) => (item === undefined ? [] : name)))
    : [])
    props[name] = [...(props[name] as unknown[])]
  for (const slot of slots) {
    const text = inertText(slot)
    const vnode = text === undefined ? h(SlotPlaceholder, { slot }) : verbatim(new InertSlot(slot, text))
    if (slot.item === undefined) props[slot.name] = vnode
    else {
      const items = props[slot.name] as unknown[]
      items[slot.item] = slot.isWhole ? vnode : { ...(items[slot.item] as Props), children: vnode }
    }
  }
  return props
}

/**
 * Leaves a placeholder that is filled after Preact is done. So nested components may be async, they get the context
 * of this place, and the slot's text is not scanned a second time.
 */
function SlotPlaceholder({ slot }: { slot: Slot }, context?: Context): ComponentChildren {
  const instance = (context as HostContext<PageInstance>)[HOST]?.props.value ?? slot.owner
  return instance.addPlaceholder({ slot, context: context as Context })
}

/** A slot with nothing in it to render. Preact writes it as a string, which spares a component and a placeholder. */
class InertSlot {
  readonly #slot: Slot
  readonly #text: string

  constructor(slot: Slot, text: string) {
    this.#slot = slot
    this.#text = text
  }

  /**
   * An island has to mark its slots, and `setPretty` must not indent them, so in those cases the slot gets a
   * placeholder.
   */
  [Symbol.toPrimitive](): string {
    const { owner } = this.#slot
    if (owner.needsPlaceholders && !owner.written)
      return owner.addPlaceholder({ slot: this.#slot, context: owner.scope.context })
    owner.inlined = true
    return this.#text
  }
}

function inertText({ owner, ranges }: Slot): string | undefined {
  if (ranges.length > 1 || owner.element.descendants > 0 || owner.element.prefix) return undefined
  const { source, origin } = owner.text
  const text = source.text.slice(ranges[0].from, ranges[0].to)
  if ('owner' in origin && hasToken(text)) return undefined
  return text.includes('<') && owner.rendering.registry.keys.mayOccurIn(text) ? undefined : text
}
