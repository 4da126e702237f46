import { setTimeout } from 'node:timers/promises'
import { useMeta } from 'competent/component'

export default async function Offers() {
  // It stands for a slow service. The signal aborts when the visitor leaves.
  await setTimeout(1500, undefined, { signal: useMeta().signal })
  return <p id="offers">Two cups for the price of one</p>
}
