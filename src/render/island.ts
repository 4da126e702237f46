import {
  HIDDEN_SLOT,
  INNER_ISLAND,
  ISLAND,
  type IslandRecord,
  rangeStart,
  SLOT,
  slotStart,
  VERSION,
} from '../common/record.js'
import { Problem } from '../engine/errors.js'
import { addAttributes, addId, idOf } from '../engine/root.js'
import { encodeProps, recordText } from '../engine/serialize.js'
import { RAW_TEXT, VOID } from '../scan/html/names.js'
import { outline, readTags, type Span } from '../scan/html/outline.js'
import type { PageInstance, Slot } from './page-instance.js'
import { readProps, startTagOf } from './props.js'
import { placeholderToken, splitAtPlaceholders } from './tokens.js'

/** Makes an island's own output, whose placeholders are not filled yet, describe itself. */
export function markIsland(instance: PageInstance, output: string): string {
  const { key, seed, slots, scope, triggers = {} } = instance
  if (instance.rendering.registry.islands?.has(key) === false)
    throw new Problem(
      `<${key}> cannot be an island, because the browser does not get its code. Move its file into the folder islands among the components, or list it in the option islands.`,
    )
  // Read anew, since the component has had the first copy.
  const attributes = readProps(instance, startTagOf(instance))
  const shown = new Set<Slot>()
  let html = markSlots(instance, output, shown)
  const hidden = slots
    .map((slot, index) => {
      if (shown.has(slot)) return ''
      return `<template ${HIDDEN_SLOT}="${index}">${instance.addPlaceholder({ slot, context: scope.context })}</template>`
    })
    .join('')

  const [first] = outline(html)
  const ownId = idOf(html, first)
  const id = ownId ?? (typeof attributes.id === 'string' && attributes.id ? attributes.id : seed)
  if (first && !ownId) html = addId(html, first, id)
  const root = soleRoot(html, hidden !== '')

  const own = instance.browserProps(attributes)
  const collected = Object.entries(instance.collected ?? {}).filter(
    ([name, items]) => items.length > 0 || !(name in own),
  )
  const props = collected.length > 0 ? { ...own, ...Object.fromEntries(collected) } : own
  const differs = instance.serverRendered || instance.skipped || own !== attributes || 'only' in triggers
  const record: IslandRecord = {
    v: slots.some(({ item }) => item !== undefined) ? VERSION : 1,
    key,
    id,
    seed: seed === id ? undefined : seed,
    on: triggers,
    ...encodeProps(key, props),
    slots:
      slots.length > 0
        ? slots.map(({ name, item }) => (item === undefined ? name : [name, item]))
        : undefined,
    range: root ? undefined : 1,
    patch: differs ? 1 : undefined,
    plain: instance.isPlain ? 1 : undefined,
  }
  const eager = Object.keys(triggers).every((name) => name === 'load' || name === 'only')
  instance.addEffect({ exported: { key, id, props, children: [instance.source] }, eager })

  const attribute = ` ${scope.inIsland && !instance.isPlain ? INNER_ISLAND : ISLAND}='${recordText(record)}'`
  // The record comes last, so that the browser sees it only when the whole island has arrived. It is not in a
  // comment, so that a page stripped of comments can still say what is wrong.
  if (!root) return `<!--${rangeStart(seed)}-->${html}${hidden}<template${attribute}></template>`
  return addAttributes(html.slice(0, root.contentEnd) + hidden + html.slice(root.contentEnd), root, attribute)
}

/** The element that is all of the output, if there is one and it can hold what it must. */
function soleRoot(html: string, holdsTemplates: boolean): Span | undefined {
  const [root] = outline(html)
  if (root?.start !== 0 || root.end !== html.length) return undefined
  const closed = VOID.has(root.name) || root.selfClosing
  return holdsTemplates && (closed || RAW_TEXT.has(root.name) || root.name === 'template') ? undefined : root
}

/** An attribute on the parent where the slot is all that it holds, and otherwise a pair of comments. */
function markSlots(instance: PageInstance, output: string, shown: Set<Slot>): string {
  const parts = splitAtPlaceholders(output)
  if (parts.length === 1) return output
  const tags = readTags(output)
  const before = new Map(tags.map((tag, index) => [tag.end, index]))
  let html = ''
  let offset = 0
  for (let at = 1; at < parts.length; at += 2) {
    const text = parts[at - 1]
    const token = placeholderToken(Number(parts[at]))
    const { slot } = instance.placeholder(parts[at])
    const index = instance.slots.indexOf(slot)
    const tag = before.get(offset + text.length) ?? -2
    offset += text.length + token.length
    shown.add(slot)

    const [open, close] = [tags[tag], tags[tag + 1]]
    const mark = slotStart(instance.seed, index)
    if (index < 0) html += text + token
    else if (
      open?.closing === false &&
      close?.closing &&
      close.start === offset &&
      close.name === open.name
    ) {
      html += `${text.slice(0, -1)} ${SLOT}="${index}">${token}`
    } else html += `${text}<!--${mark}-->${token}<!--/${mark}-->`
  }
  return html + parts[parts.length - 1]
}
