import { describe, Problem, RenderError } from '../engine/errors.js'
import { after, attempt, isThenable, type Maybe } from '../engine/maybe.js'
import { TooManyInstances } from '../engine/rendering.js'
import type { PageInstance } from './page-instance.js'

/** Decides what a failed element becomes: `onError`'s string, its own source, or the failure of the page. */
export function recover(instance: PageInstance, thrown: unknown): Maybe<string> {
  const { rendering: page, top, element } = instance
  if (page.stopped) throw page.stopped.reason
  if (top.overflow && instance !== top) throw top.overflow

  const error = locatedError(instance, top.overflow ?? thrown)
  const { onError } = page.options
  if (!onError || thrown instanceof TooManyInstances) throw page.stop(error)
  const handled = attempt(
    () => {
      const result = onError(error)
      return isThenable(result) ? Promise.resolve(result) : result
    },
    (reason) => {
      throw page.stop(reason)
    },
  )
  return after(handled, (replacement) => {
    if (instance === top) top.effects = undefined
    instance.dropsLine = false
    return typeof replacement === 'string' ? replacement : instance.slice(element.start, element.end)
  })
}

function locatedError(instance: PageInstance, cause: unknown): RenderError {
  const { key } = instance
  const problem =
    (cause instanceof Problem ? cause.message : `<${key}> failed: ${describe(cause)}`) + instance.whereabouts
  const place = { key, filename: instance.rendering.options.filename, ...instance.place() }
  return new RenderError(problem, place, { cause })
}
