/** What becomes of an instance with a `server:` attribute that is slow, or fails. */

import { after, attempt, type Maybe } from '../../shared/maybe.js'
import { Problem } from '../engine/errors.js'
import { TooManyInstances } from '../engine/rendering.js'
import { encode, locatedError, recover, tell } from './failure.js'
import type { PageInstance, ServerAttributes, Slot } from './page-instance.js'

/** Takes the slot `fallback` away from the component, and decides whether the instance may be sent late. */
export function prepareFallback(instance: PageInstance, server: ServerAttributes): void {
  const { slots, scope, rendering } = instance
  server.fallback = slots.find(({ name, item }) => name === 'fallback' && item === undefined)
  instance.slots = slots.filter((slot) => slot !== server.fallback)
  // A browser does not look for marks in a template.
  const isInTemplate = instance.element.isInTemplate || instance.top.element.isInTemplate
  if (server.defer && rendering.parts && !scope.waitsInPlace && !isInTemplate) instance.part = {}
}

const logError = ({ message }: Error): void => console.error(message)

/** `render` gives the instance's own output, or throws. */
export function withFallback(
  instance: PageInstance,
  render: () => Maybe<string>,
  renderSlot: (slot: Slot) => Maybe<string>,
): Maybe<string> {
  const { rendering: page, part, top, scope } = instance
  const { fallback } = instance.server as ServerAttributes
  const renderFallback = (): Maybe<string> => (fallback ? renderSlot(fallback) : '')
  const result = attempt<string | undefined>(render, (thrown) => {
    // A fallback never hides a passed limit. It hides a mistake in the tag only if the element would otherwise be left out.
    const { onError, onFallback = onError ?? logError, isBuild } = page.options
    const isMistake = thrown instanceof Problem || !instance.hasProps
    const isCovered = !(
      page.stopped ||
      top.overflow ||
      thrown instanceof TooManyInstances ||
      (isMistake && (isBuild || !onError))
    )
    if (!isCovered) return recover(instance, thrown)
    return after(tell(onFallback, locatedError(instance, thrown), page), () => undefined)
  })
  if (part && result instanceof Promise) {
    const late = {
      result: result.then((html) => html && encode(instance, html)),
      effects: () => instance.sortedEffects(part),
    }
    late.result.catch(() => {})
    return after(renderFallback(), (html) => page.parts?.add(instance.seed, html, late) as Maybe<string>)
  }
  const holder = scope.part ?? top
  if (part?.effects) holder.effects = [...(holder.effects ?? []), ...part.effects]
  return after(result, (html) => html ?? renderFallback())
}
