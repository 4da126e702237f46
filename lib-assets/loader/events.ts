import { unshadowed } from '../../src/shared/unshadowed.js'
import { fireAgain, isHeld, type Missed, needsAnswer } from '../shared/basics.js'
import { DROPPED, FAILED, WAITING } from '../shared/stage.js'
import { islandsAround, type Owners, type PageIsland } from './island.js'

const TYPES =
  'click dblclick submit contextmenu touchstart touchend keydown keyup focus focusin focusout blur input toggle ' +
  'pointerover pointerenter pointerdown pointerup pointerout pointerleave ' +
  'mouseover mouseenter mousedown mouseup mouseout mouseleave'

/** The milliseconds after which a held event goes to the page, whatever its island waits for. */
const LONGEST_HOLD = 30_000

let isGivingBack = false

/** Hands an island's held events to the page. Unless it has been dropped, they go past all other islands. */
export function giveBack({ missed, stage }: PageIsland): void {
  isGivingBack = stage !== DROPPED
  for (const event of missed.splice(0).filter(isHeld)) fireAgain(event)
  isGivingBack = false
}

/**
 * The node to replay an event on, if it may be held. A click on a link is not held, so the page can still cancel it. Nor is one in a closed shadow root, which a replay cannot reach.
 */
function originToHold(event: Event): EventTarget | undefined {
  const path = event.composedPath() as Element[]
  const [origin] = path
  const mayBeClosed = !origin.shadowRoot && customElements.get(origin.localName)
  return mayBeClosed || path.some((node) => node instanceof Element && unshadowed(node).matches(':any-link'))
    ? undefined
    : origin
}

function route(event: Missed, owners: Owners): void {
  const { type, target } = event
  if (isGivingBack || !(target instanceof Node)) return
  for (const island of islandsAround(target, owners)) {
    if (needsAnswer(event)) event.heldAt = originToHold(event)
    const waits = island.mounted ? island.mounted.delays?.(event) : island.stage !== FAILED
    if (!waits || island.isReplaying) continue
    // `input` and `toggle` are not kept: the component is told later, from the element's state.
    if (type === 'input' || type === 'toggle') island.changed.add(target)
    else {
      island.onEvent?.(event)
      if (island.stage === WAITING) continue
      island.missed.push(event)
      if (!isHeld(event)) continue
      setTimeout(giveBack, LONGEST_HOLD, island)
      // A checkbox still acts now. Only the component knows whether a form is to be sent.
      event.stopImmediatePropagation()
      if (type === 'submit') event.preventDefault()
      return
    }
  }
}

/** Lets events hydrate the islands that they happen in, and keeps them until the islands can take them. */
export function listen(owners: Owners): void {
  for (const type of TYPES.split(' ')) {
    // Browsers send no enter or leave to a listener on `window` alone.
    const target = /enter|leave/.test(type) ? document : window
    unshadowed(target).addEventListener(type, (event) => route(event, owners), true)
  }
}
