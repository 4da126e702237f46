/** Loaded only by pages with props that JSON cannot hold. */

import { unflatten } from 'devalue'
import type { Props } from '../../src/shared/match-props.js'
import { AWAKE, INNER_ISLAND, ISLAND } from '../../src/shared/record.js'
import { unshadowed } from '../../src/shared/unshadowed.js'
import { recordOf } from '../shared/basics.js'

export interface Signals {
  signal(value: unknown): object
}

/** A signal, with the markers of the islands that came in one response with it, and the record of each. */
interface Shared {
  signal: object
  records: Map<Element, string | null>
}

/** By id, the latest first. Ids repeat from one response to the next. */
const shared = new Map<string, Shared[]>()

/** A signal ends when its islands have left the page, or when a morph has given one of them another record. */
function isCurrent({ records }: Shared): boolean {
  const present = [...records].filter(([marker]) => marker.isConnected)
  return (
    present.length > 0 &&
    present.every(([marker, record]) => marker.hasAttribute(AWAKE) || recordOf(marker) === record)
  )
}

function signalFor(id: string, value: unknown, marker: Element, signals: Signals | undefined): object {
  if (!signals) throw Error('has a signal, but @preact/signals was not installed when the script was made')
  const current = shared.get(id)?.filter(isCurrent) ?? []
  const isKnown = (each: Element) => current.find(({ records }) => records.has(each))
  // An inner island may have been in a hidden slot, where the search below does not reach.
  let known = isKnown(marker) ?? (marker.hasAttribute(INNER_ISLAND) ? current[0] : undefined)
  if (!known) {
    const markers = [
      ...unshadowed(document).querySelectorAll(`[${ISLAND}*='"${id}"'],[${INNER_ISLAND}*='"${id}"']`),
    ]
    const records = markers
      .filter((each) => recordOf(each) && !isKnown(each))
      .map((each) => [each, recordOf(each)] as const)
    known = { signal: signals.signal(value), records: new Map(records) }
    current.unshift(known)
  }
  shared.set(id, current)
  known.records.set(marker, recordOf(marker))
  return known.signal
}

export const decodeProps = (rich: unknown[], marker: Element, signals: Signals | undefined): Props =>
  unflatten(rich, { Signal: ([id, value]) => signalFor(id, value, marker, signals) })
