import { SLICE } from '../shared/basics.js'
import type { Island } from '../shared/types.js'

const tasks: (() => void)[] = []

function work(): void {
  const deadline = performance.now() + SLICE
  while (tasks.length > 0 && performance.now() < deadline) tasks.shift()?.()
  if (tasks.length > 0) setTimeout(work)
}

/** Runs a task in its turn, so that many islands make no long task of the browser's. */
export const inTurn = <Result>(task: () => Result): Promise<Result> =>
  new Promise((resolve) => {
    if (tasks.push(() => resolve((async () => task())())) === 1) setTimeout(work)
  })

const waiting = new WeakMap<Island, (() => void)[]>()

/** An island has mounted, failed, rendered or been dropped. */
export function progress(island: Island): void {
  for (const resume of waiting.get(island)?.splice(0) ?? []) resume()
}

export const nextProgress = (island: Island): Promise<void> =>
  new Promise((resolve) => {
    if (!waiting.has(island)) waiting.set(island, [])
    waiting.get(island)?.push(resolve)
    island.triggers.signal.onabort = () => progress(island)
  })

/** Effects run after the next paint. A hidden tab has none. */
export const afterEffects = (): Promise<unknown> =>
  new Promise((resolve) => {
    requestAnimationFrame(() => setTimeout(resolve))
    setTimeout(resolve, 100)
  })
