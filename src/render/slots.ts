import { decodeHTMLAttribute } from 'entities/decode'
import { type ComponentChildren, h } from 'preact'
import { HOST, type HostContext } from '../common/host.js'
import type { Props } from '../common/match-props.js'
import { verbatim } from '../common/verbatim.js'
import type { Context } from '../engine/call.js'
import { Problem } from '../engine/errors.js'
import { attributeOf, outline } from '../scan/html/outline.js'
import type { PageInstance, Range, Slot } from './page-instance.js'
import { hasToken } from './tokens.js'

const MAY_HAVE_SLOTS = /slot\s*=/i

/** Divides an element's content into `children` and named slots. */
export function findSlots(owner: PageInstance): Slot[] {
  const { contentStart, contentEnd } = owner.element
  if (contentStart === contentEnd) return []
  const content = owner.text.source.markup.slice(contentStart, contentEnd)
  if (content.includes('<') && MAY_HAVE_SLOTS.test(content)) return divide(owner, content)
  return [
    {
      owner,
      name: 'children',
      ranges: [{ from: contentStart, to: contentEnd, index: owner.index + 1 }],
      uses: 0,
    },
  ]
}

function divide(owner: PageInstance, content: string): Slot[] {
  const { elements, text } = owner.text.source
  const { contentStart, contentEnd } = owner.element
  const slots = new Map<string, Range[]>([['children', []]])
  let from = contentStart
  let index = owner.index + 1
  const cut = (name: string, to: number): void => {
    if (from === to) return
    const ranges = slots.get(name) ?? []
    slots.set(name, ranges)
    ranges.push({ from, to, index })
    from = to
    while (index < elements.length && elements[index].start < to) index++
  }
  for (const span of outline(content, owner.rendering.registry.keys)) {
    const name = decodeHTMLAttribute(attributeOf(content, span, 'slot') ?? '')
    if (name === '__proto__') throw new Problem(`<${owner.key}> cannot have a slot named __proto__.`)
    if (!name) continue
    cut('children', contentStart + span.start)
    cut(name, contentStart + span.end)
  }
  cut('children', contentEnd)
  // The white space that only separates named slots is not content.
  const isBlank = ({ from, to }: Range): boolean => !/[^\t\n\f\r ]/.test(text.slice(from, to))
  if (slots.get('children')?.every(isBlank)) slots.delete('children')
  return [...slots].map(([name, ranges]) => ({ owner, name, ranges, uses: 0 }))
}

/** Adds an opaque vnode for each slot to the props. */
export function addSlots(props: Props, slots: readonly Slot[]): Props {
  for (const slot of slots) {
    const text = inertText(slot)
    props[slot.name] = text === undefined ? h(SlotPlaceholder, { slot }) : verbatim(new InertSlot(slot, text))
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

  /** An island must mark its slots, and indenting must not reach them, so those do get a placeholder. */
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
