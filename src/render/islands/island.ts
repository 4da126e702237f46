import { RAW_TEXT, VOID } from '../../scan/html/names.js'
import { outline, readTags, type Span } from '../../scan/html/outline.js'
import { attributeKey, attributeProps, digestOf } from '../../shared/digest.js'
import type { Props } from '../../shared/match-props.js'
import { pageBase } from '../../shared/placeholders.js'
import {
  CONTROLS,
  HIDDEN_SLOT,
  INNER_ISLAND,
  ISLAND,
  type IslandRecord,
  OURS,
  PARTS,
  rangeStart,
  SLOT,
  slotStart,
} from '../../shared/record.js'
import { HeadEdge, type PageInstance, type Slot } from '../element/page-instance.js'
import { Problem } from '../engine/errors.js'
import { addAttributes, idOf } from '../engine/root.js'
import { encodeProps, recordText } from '../engine/serialize.js'
import type { Made } from '../engine/write.js'
import type { Page } from '../page.js'
import { readProps, startTagOf } from '../props/props.js'
import { hasToken, PLACEHOLDER } from '../tokens.js'

const HAS_CONTROLS = new RegExp(
  CONTROLS.replace(/\[(\w+)\]|(\w+)/g, '(?:[< ]$1$2[ =/>])').replaceAll(',', '|'),
  'i',
)

/** The names of the imported files whose URLs are not complete yet. */
function importedFiles(html: string): string[] | undefined {
  if (!html.includes(pageBase())) return undefined
  return [
    ...new Set(html.match(new RegExp(`(?<=${pageBase()}(?:[\\w.-]+/)*)[\\w.-]+(?![\\w./-])`, 'g')) ?? []),
  ]
}

export const isAsyncFunction = (value: unknown): boolean =>
  (value as Record<symbol, unknown> | undefined)?.[Symbol.toStringTag] === 'AsyncFunction'

export const asyncIsland = (key: string): string =>
  `<${key}> is an island, but is async, which a browser cannot render. Load its data in serverRender or in a parent.`

/** Throws if the browser could not run this instance's component. */
function checkCanHydrate({ key, rendering, wasAsync }: PageInstance): void {
  const { islands, schemas, components } = rendering.registry
  if (islands?.has(key) === false)
    throw new Problem(
      `<${key}> cannot be an island, because the browser does not get its code. Move its file into the folder islands among the components, or list it in the option islands.`,
    )
  // Only components that we compile are known to be the same in the browser. A script's `map` may name another.
  if (schemas && (wasAsync || isAsyncFunction(components.get(key)))) throw new Problem(asyncIsland(key))
}

/** Adds the record and the slots' marks to an island's own output, before its placeholders are filled. */
export function markIsland(instance: PageInstance, output: string): string {
  const { key, seed, slots, scope, triggers = {} } = instance
  checkCanHydrate(instance)
  // The props are read again, since the component may have changed the first copy.
  const attributes = readProps(instance, startTagOf(instance))
  const shown = new Set<Slot>()
  const html = markSlots(instance, output, shown)
  const hidden = slots
    .map((slot, index) => {
      if (shown.has(slot)) return ''
      return `<template ${HIDDEN_SLOT}="${index}">${instance.addPlaceholder({ slot, context: scope.context, isHidden: true })}</template>`
    })
    .join('')

  const [first] = outline(html)
  const isSingle = first && isSoleRoot(html, first, hidden !== '')
  const ownId = idOf(html, first)
  const id = ownId ?? (typeof attributes.id === 'string' && attributes.id ? attributes.id : seed)

  const own = instance.browserProps(attributes)
  const collected = Object.entries(instance.collected ?? {}).filter(
    ([name, items]) => items.length > 0 || !(name in own),
  )
  const props = collected.length > 0 ? { ...own, ...Object.fromEntries(collected) } : own
  const differs = instance.serverRendered || instance.skipped || own !== attributes || 'only' in triggers
  const encoded = encodeProps(key, props, (signal) => signalId(instance.rendering, signal))
  const elements = instance.skipped || instance.isPlain ? undefined : ownElements(instance.vnodes)
  const files = importedFiles(html)
  const record: IslandRecord = {
    v: slots.some(({ isWhole }) => isWhole)
      ? 4
      : encoded.signals
        ? 3
        : slots.some(({ item }) => item !== undefined)
          ? 2
          : 1,
    key,
    id,
    seed: seed === id ? undefined : seed,
    on: triggers,
    ...encoded,
    slots:
      slots.length > 0
        ? slots.map(({ name, item, isWhole }) =>
            item === undefined ? name : isWhole ? [name, item, 1] : [name, item],
          )
        : undefined,
    range: isSingle ? undefined : 1,
    patch: differs ? 1 : undefined,
    sum: elements && digestOf(elements, files),
    files,
    by: instance.rendering.options.loader,
    named: differs && elements ? namesIn(elements) : undefined,
    plain: instance.isPlain ? 1 : undefined,
  }
  const needs = {
    decode: record.rich,
    signals: record.signals,
    slots: record.slots && !record.plain,
    controls: HAS_CONTROLS.test(html),
  }
  const parts = PARTS.filter((part) => needs[part])
  const eager = Object.keys(triggers).every((name) => name === 'load' || name === 'only')
  instance.rendering.hasIslands = true
  const { element, text } = instance
  const holdsElements =
    element.descendants > 0 || hasToken(text.source.text.slice(element.contentStart, element.contentEnd))
  if (holdsElements) instance.exportedChildren = ['']
  const children = instance.exportedChildren ?? [instance.source]
  const refuse = instance.rendering.warn && ((problem: string) => instance.refuse(problem))
  instance.addEffect({ exported: { key, id, props, children }, eager, parts, refuse })

  const attribute = ` ${OURS} ${scope.inIsland && !instance.isPlain ? INNER_ISLAND : ISLAND}='${recordText(record)}'`
  // The record comes last, so that the browser sees it only when the whole island has arrived. It is not in a
  // comment, so that a page stripped of comments can still say what is wrong.
  const withId = (text: string, more = ''): string =>
    first ? addAttributes(text, first, ownId ? undefined : id, more) : text
  if (!isSingle) return `<!--${rangeStart(seed)}-->${withId(html)}${hidden}<template${attribute}></template>`
  return withId(html.slice(0, first.contentEnd) + hidden + html.slice(first.contentEnd), attribute)
}

/** The props of the elements that the browser will render too, which leaves out what `Head` holds. */
function ownElements(vnodes: Made[] | undefined): Props[] | undefined {
  let isInHead = false
  const elements = vnodes?.filter(({ type, props: { rawMarkup } }) => {
    if (type === HeadEdge) isInHead = !isInHead
    return !isInHead && (typeof type === 'string' || (rawMarkup && /<[a-z]/i.test(`${rawMarkup}`)))
  })
  return elements?.map(({ props }) => props)
}

const namesIn = (elements: Props[]): string =>
  [...new Set(elements.flatMap(attributeProps).map(([name]) => attributeKey(name)))].join(' ')

/** An id for a signal that is unique in its response, and differs from those of another page that a tab swaps in. */
function signalId(page: Page, signal: object): string {
  const { idPrefix, filename } = page.options
  page.signals ??= new Map()
  if (!page.signals.has(signal))
    page.signals.set(signal, `${idPrefix}${page.signals.size}-${digestOf([{ filename }])}`)
  return page.signals.get(signal) as string
}

/** Whether an element is all of the output, and can hold a `template` if it has to. */
function isSoleRoot(html: string, { name, start, end, selfClosing }: Span, holdsTemplates: boolean): boolean {
  const isClosed = selfClosing || VOID.has(name) || RAW_TEXT.has(name) || name === 'template'
  return start === 0 && end === html.length && !(holdsTemplates && isClosed)
}

/** Marks each slot: by an attribute on its parent if the parent holds nothing else, and otherwise by two comments. */
function markSlots(instance: PageInstance, output: string, shown: Set<Slot>): string {
  const parts = PLACEHOLDER.split(output)
  if (parts.length === 1) return output
  const tags = readTags(output)
  const before = new Map(tags.map((tag, index) => [tag.end, index]))
  let html = ''
  let offset = 0
  for (let at = 1; at < parts.length; at += 2) {
    const text = parts[at - 1]
    const token = PLACEHOLDER.write(Number(parts[at]))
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
