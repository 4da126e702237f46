import type { Props } from '../../src/common/match-props.js'
import type { Island } from '../shared/types.js'

/** A click on a submit button comes just before its submit, and may cancel it. */
let isCancelled = false

/** Gives a held click or submit to the component and to the page. Another island that is loading holds it again. */
export function replay(event: Event, island: Island): void {
  const target = event.target as HTMLFormElement
  const { submitter } = event as SubmitEvent
  island.isReplaying = true
  if (event.type === 'click') {
    // A click that is no MouseEvent has no native effect, so a link is not followed twice.
    const copy = new Event('click', event)
    for (const name in event)
      if (!(name in copy)) (copy as unknown as Props)[name] = event[name as keyof Event]
    isCancelled = !target.dispatchEvent(copy)
  } else if (!(submitter && isCancelled)) target.requestSubmit(target.contains(submitter) ? submitter : null)
  island.isReplaying = false
}
