import { addPrefix, leadStart, removePrefix } from '../../scan/lines.js'
import { scan } from '../../scan/scanner.js'
import { notInEncoding } from '../../shared/charset/encodings.js'
import type { Props } from '../../shared/match-props.js'
import { after, type Maybe, Output } from '../../shared/maybe.js'
import { ComponentCall, type Policy } from '../engine/call.js'
import { NeverClosed, Problem } from '../engine/errors.js'
import type { Registered } from '../engine/registry.js'
import { keptElement } from '../engine/root.js'
import { markIsland } from '../islands/island.js'
import { jsxPropsOf, withoutTextElements, wrapIfIsland } from '../islands/jsx-islands.js'
import { protectOutput } from '../markdown/protect.js'
import { readServerAttributes } from '../props/server-attributes.js'
import { needsContext, withForeignEndTags } from '../slots/foreign-slots.js'
import { addSlots, findSlots } from '../slots/slots.js'
import { HEAD, hasToken, OWN_TEXT, PLACEHOLDER } from '../tokens.js'
import type { AfterPage } from './after-page.js'
import { decodeElement } from './decode-element.js'
import { encode, recover } from './failure.js'
import { prepareFallback, withFallback } from './fallback.js'
import { checkDataLinks, checkedProps, inspectInstance } from './inspect.js'
import {
  PageInstance,
  type Placeholder,
  type Range,
  type ScannedText,
  type Scope,
  type Sink,
  type Slot,
} from './page-instance.js'
import { wrapperAt } from './paragraphs.js'
import {
  addedContext,
  childrenPlaceholder,
  isRendered,
  marked,
  ownPrefix,
  place,
  renderWrapped,
  whenFilled,
} from './placing.js'

/** Every result is a Preact child, so a string is text. */
const POLICY: Policy = { write: (result, print) => print(result), rewrite: wrapIfIsland }

export function renderRange(
  text: ScannedText,
  range: Range,
  scope: Scope,
  sink: Sink,
  isUnwrapped = false,
): void {
  const { source, page, origin } = text
  const { elements } = source
  const repairsParagraphs = page.repairsParagraphs && !('owner' in origin)
  const charset = scope.parent ? undefined : page.charset
  let { from, index } = range
  while (index < elements.length && elements[index].start < range.to) {
    const element = elements[index]
    if (element.end > range.to || !isRendered(text, element)) {
      index++
      continue
    }
    const wrapper = repairsParagraphs ? wrapperAt(source, index, from, range.to) : undefined
    if (wrapper) {
      copy(text, from, wrapper.open, scope, sink)
      const inner = { from: wrapper.open + '<p>'.length, to: wrapper.close, index }
      renderWrapped(page, sink, (into) => renderRange(text, inner, scope, into, true))
      from = wrapper.close + '</p>'.length
      index = wrapper.next
      continue
    }
    const lead = leadStart(source.text, element.start, from)
    copy(text, from, lead, scope, sink)
    const decoded = charset && decodeElement(text, index, charset)
    const instance = new PageInstance(decoded ?? text, decoded ? 0 : index, scope)
    const indent = marked(text, lead, source.text.slice(lead, element.start))
    instance.isUnwrapped = isUnwrapped
    const waits = page.afterPage?.isWaiting && page.registry.afterPage.has(element.key)
    sink.add(waits ? defer(instance, indent) : renderInPlace(instance, indent), instance)
    from = element.end
    index += 1 + element.descendants
  }
  copy(text, from, range.to, scope, sink)
}

function renderInPlace(instance: PageInstance, indent: string): Maybe<string> {
  const html = renderElement(instance)
  return typeof html === 'string'
    ? place(instance, indent, html)
    : html.then((done) => place(instance, indent, done))
}

/**
 * Returns a token for an instance with `afterPage`. Its output is added later, so it gets its ancestors' prefix and
 * encoding here.
 */
function defer(instance: PageInstance, indent: string): string {
  const { rendering: page, scope } = instance
  let prefix = ''
  for (let outer = scope.parent; outer; outer = outer.parent) prefix = ownPrefix(outer) + prefix
  const asNested = (html: string): string =>
    scope.parent ? addPrefix(encode(instance, html), prefix, OWN_TEXT.pattern.source) : html
  const afterPage = page.afterPage as AfterPage
  const token = afterPage.placeOf(instance)
  return afterPage.defer(OWN_TEXT.removeFrom(asNested(removePrefix(indent, scope.prefix))) + token, () =>
    after(renderInPlace(instance, indent), asNested),
  )
}

/** Passes text on, filling the placeholders in it. */
function copy(scanned: ScannedText, from: number, to: number, scope: Scope, sink: Sink): void {
  if (from === to) return
  const { source, origin } = scanned
  const text = removePrefix(source.text.slice(from, to), scope.prefix)
  if ('owner' in origin && hasToken(text)) fill(origin.owner, text, scope, sink)
  else sink.add(marked(scanned, from, text))
}

function fill(owner: PageInstance, html: string, scope: Scope, sink: Sink): void {
  for (const [at, part] of PLACEHOLDER.split(html).entries()) {
    if (at % 2 === 0) sink.add(part)
    else renderPlaceholder(owner.placeholder(part), owner, scope, sink)
  }
}

function renderPlaceholder(
  { slot, context, isHidden }: Placeholder,
  owner: PageInstance,
  around: Scope,
  sink: Sink,
): void {
  const { text, element, seed, scope } = slot.owner
  const use = ++slot.uses
  const inner: Scope = {
    ...around,
    context: { ...context, ...addedContext(around.context, owner.scope.context) },
    seeds: use === 1 ? scope.seeds : `${seed}r${use}_`,
    prefix: element.prefix,
  }
  const ofIsland = slot.owner.exportedChildren && use === 1 ? slot.owner : undefined
  const whole = isHidden || ofIsland ? new Output() : undefined
  for (const range of slot.ranges) renderRange(text, range, inner, whole ?? sink)
  if (!whole) return
  const finishSlot = (html: string): string => {
    ofIsland?.exportSlot(slot, html)
    return isHidden ? withForeignEndTags(html) : html
  }
  sink.add(after(whole.join(), finishSlot))
}

/**
 * Renders an element, or recovers from its failure. It avoids `attempt`, which would cost each instance two closures.
 */
function renderElement(instance: PageInstance): Maybe<string> {
  try {
    const html = instance.needsFreshStack ? Promise.resolve(instance).then(render) : render(instance)
    return typeof html === 'string' ? html : html.catch((error) => recover(instance, error))
  } catch (error) {
    return recover(instance, error)
  }
}

function render(instance: PageInstance): Maybe<string> {
  const { key, element, rendering } = instance
  if (!element.closed) throw new NeverClosed(`<${key}> is never closed. Add </${key}>, or write <${key} />.`)
  if (instance.text.isMisread) throw new Problem(notInEncoding('utf-8'))
  instance.checkLimits()
  if (rendering.afterPage && rendering.registry.afterPage.has(key))
    instance.finishedPage = rendering.afterPage.finishedFor(instance)
  rendering.used.set(key, (rendering.used.get(key) ?? 0) + 1)
  instance.jsxProps = jsxPropsOf(instance)
  const server = readServerAttributes(instance)
  instance.slots = findSlots(instance)
  if (!server) return call(instance, checkedProps(instance))
  prepareFallback(instance, server)
  return withFallback(
    instance,
    () => call(instance, checkedProps(instance)),
    (slot) => renderFallback(instance, slot),
  )
}

function renderFallback(instance: PageInstance, slot: Slot): Maybe<string> {
  const { scope } = instance
  const output = new Output()
  renderPlaceholder(
    { slot, context: scope.context },
    instance,
    { ...scope, parent: instance, waitsInPlace: true },
    output,
  )
  return output.join()
}

function call(instance: PageInstance, props: Props): Maybe<string> {
  const { key, rendering } = instance
  if (instance.triggers?.only !== undefined)
    return finish(instance, needsContext(instance) ? '' : childrenPlaceholder(instance))

  const component = rendering.registry.components.get(key) as Registered
  const context = instance.jsxProps?.context ?? instance.scope.context
  const called = new ComponentCall(instance, component, addSlots(props, instance), context, POLICY)
  const html = called.render()
  return typeof html === 'string'
    ? takeOutput(instance, called, html)
    : html.then((done) => takeOutput(instance, called, done))
}

function takeOutput(instance: PageInstance, called: ComponentCall, html: string): Maybe<string> {
  if (instance.skipped) return keep(instance)
  if (!(instance.inlined && instance.needsPlaceholders)) return finishOwn(instance, html)
  // A descendant of the component turned out to need placeholders, after a slot was written without one.
  return after(called.rewrite(), (output) => finishOwn(instance, output))
}

/** Finishes a component's own output. A tag that `skipRender` keeps does not come here. */
function finishOwn(instance: PageInstance, output: string): Maybe<string> {
  const { options, registry, warn } = instance.rendering
  if (instance.hasEmitted) checkDataLinks(instance, output)
  // Most output needs none of the steps below, which one search tells.
  if (
    options.format === 'html' &&
    !(instance.hasTokens || instance.isIsland || registry.keys.mayOccurIn(output))
  ) {
    instance.written = true
    if (warn) inspectInstance(instance, output, output)
    return output
  }
  const own =
    options.format === 'markdown'
      ? protectOutput(output, registry.keys, instance.pretty !== undefined)
      : output
  if (!warn) return finish(instance, own)
  return after(finish(instance, own), (html) => {
    inspectInstance(instance, own, OWN_TEXT.removeFrom(html))
    return html
  })
}

function keep(instance: PageInstance): Maybe<string> {
  const { start, contentStart, end } = instance.element
  if (!instance.isIsland) return instance.slice(start, end)
  return finish(instance, keptElement(instance.slice(start, contentStart), childrenPlaceholder(instance)))
}

/** Takes out what `Head` holds, marks an island, and renders what is still to render in the output. */
function finish(instance: PageInstance, output: string): Maybe<string> {
  instance.written = true
  if (!instance.hasTokens && !instance.isIsland) return scanAgain(instance, output, '_')
  const parts = instance.hasTokens ? output.split(HEAD.write()) : [output]
  const html = parts.length > 1 ? parts.filter((_, at) => at % 2 === 0).join('') : output
  const result = new Output()
  result.add(
    instance.isIsland
      ? expand(instance, markIsland(instance, html), '_', false)
      : scanAgain(instance, html, '_'),
  )
  for (let at = 1; at < parts.length; at += 2) {
    const move = (head: string): string => {
      instance.addEffect({ head }, at)
      return ''
    }
    const { rendering: page } = instance
    result.add(
      after(scanAgain(instance, parts[at], `h${at}_`), (head) =>
        whenFilled(page, encode(instance, OWN_TEXT.removeFrom(head)), move),
      ),
    )
  }
  return result.join()
}

function scanAgain(instance: PageInstance, html: string, seeds: string): Maybe<string> {
  const scans =
    (instance.scansOutput || instance.writesIslands) && instance.rendering.registry.keys.mayOccurIn(html)
  return scans || instance.hasTokens ? expand(instance, html, seeds, scans) : html
}

function expand(owner: PageInstance, html: string, seeds: string, scans: boolean): Maybe<string> {
  const { rendering: page, scope: outer } = owner
  const scanned = owner.writesIslands ? withoutTextElements(html) : html
  const source = scans
    ? { ...scan(scanned, page.scanning), text: html }
    : { text: html, markup: html, elements: [] }
  const inIsland = owner.isIsland ? !owner.isPlain : outer.inIsland
  const scope = {
    parent: owner,
    context: outer.context,
    inIsland,
    seeds: owner.seed + seeds,
    prefix: '',
    part: owner.part ?? outer.part,
    waitsInPlace: outer.waitsInPlace || owner.isIsland || seeds !== '_',
  }
  const output = new Output()
  renderRange({ page, source, origin: { owner } }, { from: 0, to: html.length, index: 0 }, scope, output)
  return output.join()
}
