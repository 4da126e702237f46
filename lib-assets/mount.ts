/** The part of the runtime that loads with the first island to wake. It has a size budget. */
import type { Props } from '../src/common/match-props.js'
import { domNodes } from '../src/common/preact-private.js'
import { keepFields } from './fields.js'
import { type Claimed, type Island, type PreactApi, SLICE } from './island.js'
import { type Loadable, runLoad } from './load.js'
import { readUnit } from './read-unit.js'
import { takeOver } from './take-over.js'

/** An instance of a plain component, or a `PreactProxy`. */
export interface View {
  render(props: Props): void
  unrender?: (() => void) | null | undefined
}

export type PlainClass = new (element: Element, parent: Element | null) => View

const jobs: (() => void)[] = []

function work(): void {
  const deadline = performance.now() + SLICE
  while (jobs[0] && performance.now() < deadline) jobs.shift()?.()
  if (jobs[0]) setTimeout(work)
}

/** A mounted island. `remove` unmounts it if it has left the page, and says whether it has. */
interface Mounted {
  view?: View
  remove(): boolean
}

const firstElement = ({ nodes }: Pick<Island, 'nodes'>): Element =>
  nodes.find((node) => node instanceof Element) as Element

function mountPlain(island: Island): Mounted {
  const element = firstElement(island)
  const view = new (island.component as PlainClass)(element, element.parentElement)
  view.render({ children: [], ...island.props })
  island.tell(element)
  return {
    view,
    remove() {
      if (!element.isConnected) view.unrender?.()
      return !element.isConnected
    },
  }
}

function mountPreact(islands: Island[], preact: PreactApi): Mounted {
  const [unit] = islands
  const patch = islands.some((island) => island.patch || (island.component as Loadable).load)
  // An empty text node keeps the island's place while it has no node of its own.
  const end = new Text()
  const sent = unit.nodes.map((node) => node.cloneNode(true))
  unit.marker.after(end)
  const standIn = takeOver(preact, readUnit(preact, islands, patch), end, patch)
  return {
    remove() {
      const last = domNodes(unit.root).pop() ?? end
      const gone = !last.isConnected
      if (gone) {
        preact.render(null, standIn)
        // If what holds it is put back in the page, it wakes anew.
        end.replaceWith(...(end.isConnected ? [] : sent))
      } else if (last !== end && last.nextSibling !== end) {
        // It has been moved.
        last.after(end)
      }
      return gone
    },
  }
}

/** Mounts an outermost island and the islands in its slots, which follow it in the list. It never rejects. */
export async function mountUnit(
  islands: Island[],
  preact: PreactApi,
  onChange: Set<() => void>,
): Promise<View | undefined> {
  const [unit] = islands
  try {
    for (const island of islands) {
      if ((island.component as Loadable).load) {
        await runLoad(island.component as Loadable, firstElement(island), island.props as Props)
      }
    }
    return await new Promise((resolve) => {
      const job = async (): Promise<View | undefined> => {
        for (const { probe } of islands) probe?.remove()
        if (!unit.marker.isConnected) {
          // It is found anew if it comes back.
          ;(unit.marker as Claimed).__island = undefined
          return
        }
        const restore = keepFields(unit.nodes)
        const { view, remove } = unit.plain ? mountPlain(unit) : mountPreact(islands, preact)
        const check = (): unknown => remove() && onChange.delete(check)
        onChange.add(check)
        await restore()
        return view
      }
      if (jobs.push(() => resolve(job())) === 1) setTimeout(work)
    })
  } catch (error) {
    unit.tell(unit.marker, error)
  }
}
