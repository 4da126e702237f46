import { inertClick, isHeld } from '../shared/basics.js'
import { FAILED, SLEEPING } from '../shared/stage.js'
import { islandsAround, type Owners, type PageIsland } from './island.js'

const TYPES =
  'click dblclick submit contextmenu touchstart touchend keydown keyup focus focusin focusout blur input toggle ' +
  'pointerover pointerenter pointerdown pointerup pointerout pointerleave ' +
  'mouseover mouseenter mousedown mouseup mouseout mouseleave'

let isGivingBack = false

/** An island that cannot load hands its held events to the page, past all other islands. */
export function giveBack({ missed }: PageIsland): void {
  isGivingBack = true
  for (const event of missed.splice(0).filter(isHeld)) {
    const target = event.target as HTMLFormElement
    if (event.type === 'submit') target.requestSubmit((event as SubmitEvent).submitter)
    else target.dispatchEvent(inertClick(event))
  }
  isGivingBack = false
}

function route(event: Event, owners: Owners): void {
  const { type, target } = event
  if (isGivingBack || !(target instanceof Node)) return
  for (const island of islandsAround(target, owners)) {
    const waits = island.mounted ? island.mounted.delays?.(event) : island.stage !== FAILED
    if (!waits || island.isReplaying) continue
    // `input` and `toggle` are not kept: the component is told later, from the element's state.
    if (type === 'input' || type === 'toggle') island.changed.add(target)
    else {
      island.onEvent?.(event)
      if (island.stage === SLEEPING) continue
      island.missed.push(event)
      if (!isHeld(event)) continue
      // A checkbox still acts now. Only the component knows whether a form is to be sent.
      event.stopImmediatePropagation()
      if (type === 'submit') event.preventDefault()
      return
    }
  }
}

/** Lets events wake the islands that they happen in, and keeps them until the islands can take them. */
export function listen(owners: Owners): void {
  for (const type of TYPES.split(' ')) {
    // Browsers send no enter or leave to a listener on `window` alone.
    const target = /enter|leave/.test(type) ? document : window
    target.addEventListener(type, (event) => route(event, owners), true)
  }
}
