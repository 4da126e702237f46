import { decodeHTMLAttribute } from 'entities/decode'
import { VOID } from '../../scan/html/names.js'
import { attributeOf, outline, type Span } from '../../scan/html/outline.js'
import { withoutComments } from '../../scan/html/text.js'
import type { PageInstance, Range, Slot } from '../element/page-instance.js'
import { Problem } from '../engine/errors.js'
import { isInertAt } from '../engine/inert-tags.js'
import { ITEM } from '../islands/jsx-islands.js'
import { readTag, warnerFor } from '../props/props.js'
import { checkNames, propFor } from '../props/typed-props.js'
import { PLACEHOLDER } from '../tokens.js'
import { EVERY_CHILD } from './collect.js'

/** The placeholders of a text, and the parts between them. */
const piecesOf = (text: string): string[] =>
  PLACEHOLDER.split(text).map((part, at) => (at % 2 ? PLACEHOLDER.write(Number(part)) : part))

const isBlank = (text: string): boolean => !/[^\t\n\f\r ]/.test(text)

/** Reads the attributes of a collected child, and returns its index in the prop. */
function collect(owner: PageInstance, prop: string, span: Span, content: string): number {
  const { element, key, rendering } = owner
  const name = content.slice(span.start + 1, span.nameEnd)
  if (span.contentEnd === span.end && !span.selfClosing && !VOID.has(span.name) && /[-A-Z]/.test(name))
    throw new Problem(`<${name}> in <${key}> is never closed. Add </${name}>.`)
  const declared = rendering.registry.schemas?.get(key)
  const schema = declared && propFor(declared, prop)?.type?.items
  const tag = {
    name,
    start: element.contentStart + span.start,
    contentStart: element.contentStart + span.contentStart,
    schema,
  }
  const warn = warnerFor(owner, tag)
  const item = readTag(owner, tag, warn)
  if (schema && warn) checkNames(schema, item, ['children'], warn)
  return (owner.collected?.[prop].push(item) as number) - 1
}

/** Divides content that may hold named slots, or children that its component `collects`. */
export function divide(
  owner: PageInstance,
  content: string,
  collects: Map<string, string> | undefined,
): Slot[] {
  const { elements, text } = owner.text.source
  const { contentStart } = owner.element
  const { registry, warn, repairsParagraphs } = owner.rendering
  const named = new Map<string, Range[]>([['children', []]])
  const items: Slot[] = []
  const schema = registry.schemas?.get(owner.key)
  const everyProp = collects?.get(EVERY_CHILD)
  if (collects) owner.collected = Object.fromEntries([...collects.values()].map((prop) => [prop, []]))

  let from = 0
  let index = owner.index + 1
  /** Assigns the content up to the offset `to` to a slot's `ranges`, or drops it. */
  const cut = (to: number, ranges?: Range[]): void => {
    if (from < to) ranges?.push({ from: contentStart + from, to: contentStart + to, index })
    from = to
    while (index < elements.length && elements[index].start < contentStart + to) index++
  }
  const rangesOf = (name: string): Range[] => named.set(name, named.get(name) ?? []).get(name) as Range[]
  const slotOf = (span: Span): string => decodeHTMLAttribute(attributeOf(content, span, 'slot') ?? '')
  const propOf = (span: Span): string | undefined => collects?.get(span.name.toLowerCase())
  const isTaken = (span: Span): boolean =>
    Boolean(propOf(span) ?? slotOf(span)) && !isInertAt(content, span.nameEnd)

  /** Whether a span is a Markdown converter's paragraph that holds only slots or collected children. */
  const isWrapper = ({ start, contentStart: first, contentEnd, children }: Span): boolean =>
    repairsParagraphs &&
    content.slice(start, first) === '<p>' &&
    children.length > 0 &&
    children.every(
      (child, at) => isTaken(child) && isBlank(content.slice(children[at - 1]?.end ?? first, child.start)),
    ) &&
    isBlank(content.slice(children[children.length - 1].end, contentEnd))

  const warnOfDeep = ({ name, children }: Span): void => {
    // A `slot` attribute inside another component, or inside a custom element, belongs to that one.
    if (
      registry.keys.match(name) ||
      (name.includes('-') && !collects?.has(name)) ||
      children.some((child) => attributeOf(content, child, 'shadowrootmode'))
    )
      return
    for (const child of children) {
      const what = propOf(child) ? 'is' : `has slot="${slotOf(child)}", but is`
      if (!isTaken(child)) warnOfDeep(child)
      else
        owner.warn(
          `${what} not a direct child of <${owner.key}>, so it does not count. Take it out of <${name}>; in Markdown, put a blank line before and after it.`,
          contentStart - owner.element.start + child.start,
          child.name,
        )
    }
  }

  const takeWhole = (prop: string, to: number): void => {
    const ranges: Range[] = []
    cut(to, ranges)
    items.push({
      owner,
      name: prop,
      item: (owner.collected?.[prop].push(null) as number) - 1,
      isWhole: true,
      ranges,
      uses: 0,
    })
  }

  /** Takes the content up to `to`, in which no element is. A slot that another component has handed on is a child of its own. */
  const takeText = (to: number): void => {
    if (!everyProp) cut(to, rangesOf('children'))
    else
      for (const run of piecesOf(text.slice(contentStart + from, contentStart + to)))
        if (isBlank(withoutComments(run))) cut(from + run.length)
        else takeWhole(everyProp, from + run.length)
  }

  const take = (span: Span): void => {
    const [prop, name] = [propOf(span), slotOf(span)]
    if (name === '__proto__') throw new Problem(`<${owner.key}> cannot have a slot named __proto__.`)
    const handed = owner.jsxProps && attributeOf(content, span, ITEM)
    const ranges = prop || handed ? [] : rangesOf((schema && propFor(schema, name)?.name) ?? name)
    const givesContent = prop || span.name === 'template'
    cut(givesContent ? span.contentStart : span.start)
    cut(givesContent ? span.contentEnd : span.end, ranges)
    cut(span.end)
    if (handed && ranges.length > 0)
      items.push({
        owner,
        name,
        item: Number.parseInt(handed, 10),
        isWhole: handed.endsWith(EVERY_CHILD),
        ranges,
        uses: 0,
      })
    const item = prop ? collect(owner, prop, span, content) : 0
    if (prop && ranges.length > 0) items.push({ owner, name: prop, item, ranges, uses: 0 })
  }

  for (const span of outline(content, registry.keys)) {
    const taken = isTaken(span) ? [span] : isWrapper(span) ? span.children : []
    if (taken.length === 0) {
      if (warn) warnOfDeep(span)
      if (everyProp) takeText(span.start)
      if (everyProp) takeWhole(everyProp, span.end)
      continue
    }
    takeText(span.start)
    taken.forEach(take)
    cut(span.end)
  }
  takeText(content.length)
  // The white space that only separates named slots is not content.
  if (rangesOf('children').every((range) => isBlank(text.slice(range.from, range.to))))
    named.delete('children')
  const slots = [...named]
    .filter(([, ranges]) => ranges.length > 0)
    .map(([name, ranges]) => ({ owner, name, ranges, uses: 0 }))
  return [...slots, ...items]
}
