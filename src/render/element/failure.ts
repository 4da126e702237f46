import { after, attempt, isThenable, type Maybe } from '../../shared/maybe.js'
import {
  AttributeProblem,
  describe,
  NEEDS_BROWSER,
  NeverClosed,
  Problem,
  RenderError,
} from '../engine/errors.js'
import { TooManyInstances } from '../engine/rendering.js'
import { FrontMatterError } from '../front-matter.js'
import type { Page } from '../page.js'
import type { PageInstance } from './page-instance.js'

/** Decides what a failed element becomes: `onError`'s string, nothing, or the failure of the page. */
export function recover(instance: PageInstance, thrown: unknown): Maybe<string> {
  const { rendering: page, top } = instance
  if (page.stopped) throw page.stopped.reason
  if (top.overflow && instance !== top) throw top.overflow

  const error = locatedError(instance, top.overflow ?? thrown)
  const { onError, isBuild } = page.options
  // A build writes no page that has a failure, so it can go on and list the others.
  const endsPage = thrown instanceof TooManyInstances || (thrown instanceof NeverClosed && !isBuild)
  if (!onError || endsPage) throw page.stop(error)
  return after(tell(onError, error, page), (replacement) => {
    if (instance === top) top.effects = undefined
    instance.dropsLine = false
    return typeof replacement === 'string' ? replacement : ''
  })
}

/** Calls a handler of the user's. If that throws or rejects, the page fails. */
export const tell = (
  handler: (error: RenderError) => unknown,
  error: RenderError,
  page: Page,
): Maybe<unknown> =>
  attempt(
    () => {
      const result = handler(error)
      return isThenable(result) ? Promise.resolve(result) : result
    },
    (reason) => {
      throw page.stop(reason)
    },
  )

/** Makes an instance's output a part of the page, or fails the page at that instance. */
export function encode(instance: PageInstance, html: string): string {
  try {
    return instance.rendering.encode(html)
  } catch (error) {
    throw instance.rendering.stop(locatedError(instance, error))
  }
}

/** What an array or a string has, and the one opaque vnode of a slot has not. */
const USES_AS_LIST = /\b(\w+)(?:\.\w+ is not a function| is not iterable)/

function explained(
  { key, slots }: PageInstance,
  thrown: unknown,
): { problem: string; isEverywhere?: boolean } {
  if (thrown instanceof Problem) return { problem: thrown.message }
  const failed = `<${key}> failed: ${describe(thrown)}`
  const [, name] = (thrown instanceof TypeError && USES_AS_LIST.exec(thrown.message)) || []
  if (slots.some((slot) => slot.name === name && slot.item === undefined))
    return {
      isEverywhere: true,
      problem: `${failed}. Its ${name} is one opaque vnode. For an array of its children, give the component collect = { children: '*' }. For their text, read useMeta().text.`,
    }
  const needsBrowser = thrown instanceof ReferenceError && NEEDS_BROWSER.test(thrown.message)
  return {
    problem: needsBrowser ? `${failed}. Read it in an effect, or write client:only on the tag.` : failed,
  }
}

export function locatedError(instance: PageInstance, cause: unknown): RenderError {
  const { problem, isEverywhere } = explained(instance, cause)
  const place = {
    key: instance.key,
    filename: instance.rendering.options.filename,
    ...(cause instanceof FrontMatterError
      ? cause.place
      : instance.place(cause instanceof AttributeProblem ? cause.within : 0)),
  }
  return new RenderError(
    problem + instance.whereabouts,
    { ...place, kind: isEverywhere ? problem : undefined },
    { cause },
  )
}
