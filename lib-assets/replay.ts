import type { Props } from '../src/common/match-props.js'

/** Keeps an event from every listener until the island is awake. A link or a checkbox still acts now. */
export function hold(event: Event): void {
  event.stopImmediatePropagation()
  // Only the component knows whether the form is to be sent.
  if (event.type === 'submit') event.preventDefault()
}

/** Delivers held events, letting Preact render between them. */
export async function replay(events: Event[]): Promise<void> {
  let allowed = true
  for (const event of events) {
    const target = event.target as HTMLFormElement
    if (event.type === 'click') {
      // A click that is no MouseEvent has no native effect, so a link is not followed twice.
      const copy = new Event('click', event)
      for (const name in event)
        if (!(name in copy)) (copy as unknown as Props)[name] = event[name as keyof Event]
      allowed = target.dispatchEvent(copy)
    } else {
      const { submitter } = event as SubmitEvent
      // A click on a submit button comes just before its submit, and may have cancelled it.
      if (allowed || !submitter) target.requestSubmit(target.contains(submitter) ? submitter : null)
    }
    await 0
  }
}
