import { fireAgain, inertClick } from '../shared/basics.js'
import type { Island } from '../shared/types.js'

/** The target of the last held click, if a listener has cancelled that. The submit of its button then does not follow. */
let cancelledAt: Node | undefined

/** Gives a held click or submit to the component and to the page. Another island that is loading holds it again. */
export function replay(event: Event, island: Island): void {
  const isCancelled = (event as SubmitEvent).submitter?.contains(cancelledAt ?? null)
  cancelledAt = undefined
  // `defaultPrevented` has to show whether a listener has cancelled the copy.
  const click = Object.defineProperties(inertClick(event), {
    preventDefault: {
      value() {
        cancelledAt = event.target as Node
      },
    },
    defaultPrevented: { get: () => Boolean(cancelledAt) },
    returnValue: { get: () => !cancelledAt },
  })
  island.isReplaying = true
  if (!isCancelled) fireAgain(event, click)
  island.isReplaying = false
}
