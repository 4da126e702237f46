/** Loaded only by pages with props that JSON cannot hold. */
import { unflatten } from 'devalue'
import type { Props } from '../../src/common/match-props.js'
import { INNER_ISLAND, ISLAND } from '../../src/common/record.js'

export interface Signals {
  signal(value: unknown): object
}

/** The signals by id, each with the markers of the islands that share it. */
const shared = new Map<string, { signal: object; markers: Element[] }>()

/** A signal lasts as long as one of its islands is in the page, so a page that is swapped in again starts from its own props. */
function signalFor(id: string, value: unknown, marker: Element, signals: Signals | undefined): object {
  if (!signals) throw Error('has a signal, but @preact/signals was not installed when the script was made')
  let known = shared.get(id)
  if (!known?.markers.some(({ isConnected }) => isConnected)) {
    const markers = document.querySelectorAll(`[${ISLAND}*='"${id}"'],[${INNER_ISLAND}*='"${id}"']`)
    known = { signal: signals.signal(value), markers: [...markers] }
    shared.set(id, known)
  }
  known.markers.push(marker)
  return known.signal
}

export const decodeProps = (rich: unknown[], marker: Element, signals: Signals | undefined): Props =>
  unflatten(rich, { Signal: ([id, value]) => signalFor(id, value, marker, signals) })
