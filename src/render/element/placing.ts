/** Which elements of a text are rendered, and how their output takes their place. */

import { isNative } from '../../scan/html/names.js'
import { addPrefix, removePrefix } from '../../scan/lines.js'
import type { Element } from '../../scan/scanner.js'
import { after, type Maybe, Output } from '../../shared/maybe.js'
import type { Context } from '../engine/call.js'
import { isInertAt } from '../engine/inert-tags.js'
import { VALUES } from '../islands/jsx-islands.js'
import type { Page } from '../page.js'
import { OWN_TEXT } from '../tokens.js'
import { encode } from './failure.js'
import type { PageInstance, ScannedText, Sink } from './page-instance.js'
import { closesParagraph } from './paragraphs.js'

/**
 * In a component's output, the component's own key is plain markup, unless it was written as an island in JSX. So is an
 * unclosed tag with a native name, whose end tag HTML may let it leave out.
 */
export function isRendered(
  { source, origin }: ScannedText,
  { key, closed, nameEnd, contentStart }: Element,
): boolean {
  if (!('owner' in origin)) return true
  const { owner } = origin
  if (isInertAt(source.text, nameEnd)) return false
  if (owner.writesIslands && source.text.slice(nameEnd, contentStart).includes(VALUES)) return true
  return (closed || !isNative(key)) && owner.scansOutput && (owner.recursive || owner.key !== key)
}

/** Calls `next` with `html`, once the components with `afterPage` in it have been rendered. */
export const whenFilled = ({ afterPage }: Page, html: string, next: (html: string) => string): string =>
  afterPage ? afterPage.whenFilled(html, next) : next(html)

/** The part of an element's Markdown prefix that the instances around it do not add. */
export const ownPrefix = ({ element, scope }: PageInstance): string =>
  element.prefix.startsWith(scope.prefix) ? element.prefix.slice(scope.prefix.length) : ''

/** An element's output, with the line end and indent before it. */
export function place(instance: PageInstance, indent: string, html: string): string {
  const { scope, dropsLine } = instance
  if (html === '' && dropsLine) return ''
  const encoded = scope.parent ? html : encode(instance, html)
  return removePrefix(indent, scope.prefix) + addPrefix(encoded, ownPrefix(instance), OWN_TEXT.pattern.source)
}

/** The context that registered tags in an instance's output add for the slots inside them. */
export function addedContext(context: Context, outer: Context): Context | undefined {
  if (context === outer) return undefined
  return Object.fromEntries(Object.entries(context).filter(([id, provider]) => outer[id] !== provider))
}

export function childrenPlaceholder(instance: PageInstance): string {
  const slots = instance.slots.filter(({ name }) => name === 'children')
  return slots.map((slot) => instance.addPlaceholder({ slot, context: instance.scope.context })).join('')
}

/** Runs `render`, and returns the parts that it gives, each with its instance, and their joined text. */
export function gather(render: (into: Sink) => void): {
  parts: Parameters<Sink['add']>[]
  content: Maybe<string>
} {
  const parts: Parameters<Sink['add']>[] = []
  const output = new Output()
  render({
    add(part, instance) {
      parts.push([part, instance])
      output.add(part)
    },
  })
  return { parts, content: output.join() }
}

/**
 * Renders a paragraph that holds only elements. `<p>` and `</p>` are dropped if the output has a block, which would
 * close the paragraph.
 */
export function renderWrapped(page: Page, sink: Sink, render: (into: Sink) => void): void {
  const { parts, content } = gather(render)
  const unlessBroken = (tag: string): Maybe<string> =>
    after(content, (html) => whenFilled(page, html, (all) => (closesParagraph(all) ? '' : tag)))
  sink.add(unlessBroken('<p>'))
  for (const part of parts) sink.add(...part)
  sink.add(unlessBroken('</p>'))
}

/** In Markdown, the page's own text is marked, so that the repair can tell it from components' output. */
export const marked = ({ page, origin }: ScannedText, offset: number, text: string): string =>
  page.options.format === 'markdown' && 'locator' in origin
    ? OWN_TEXT.write(origin.original(offset)) + text + OWN_TEXT.write()
    : text
