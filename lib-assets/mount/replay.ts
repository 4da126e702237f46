import type { Props } from '../../src/common/match-props.js'
import { inertClick } from '../shared/basics.js'
import type { Island } from '../shared/types.js'

/** A click on a submit button comes just before its submit, and may cancel it. */
let isCancelled = false

/** Gives a held click or submit to the component and to the page. Another island that is loading holds it again. */
export function replay(event: Event, island: Island): void {
  const target = event.target as HTMLFormElement
  const { submitter } = event as SubmitEvent
  island.isReplaying = true
  if (event.type === 'click') {
    const copy = inertClick(event)
    // `defaultPrevented` has to show whether a listener has cancelled the copy.
    isCancelled = false
    const preventDefault = (): void => {
      isCancelled = true
    }
    Object.defineProperties(copy, {
      preventDefault: { value: preventDefault },
      defaultPrevented: { get: () => isCancelled },
      returnValue: { get: () => !isCancelled },
    })
    for (const name in event)
      if (!(name in copy)) (copy as unknown as Props)[name] = event[name as keyof Event]
    target.dispatchEvent(copy)
  } else if (!(submitter && isCancelled)) target.requestSubmit(target.contains(submitter) ? submitter : null)
  island.isReplaying = false
}
