import { SLICE } from '../shared/basics.js'
import type { Island } from '../shared/types.js'

const tasks: (() => void)[] = []

function work(): void {
  const deadline = performance.now() + SLICE
  while (tasks.length > 0 && performance.now() < deadline) tasks.shift()?.()
  if (tasks.length > 0) setTimeout(work)
}

/** Queues a task, and yields between tasks, so that many islands do not block the main thread. */
export const inTurn = <Result>(task: () => Result): Promise<Result> =>
  new Promise((resolve) => {
    if (tasks.push(() => resolve((async () => task())())) === 1) setTimeout(work)
  })

/** How long `soon` works without a break, in milliseconds. It is less than a long task. */
const AT_ONCE = 30
let busySince: number | undefined

/** Runs a task before the next paint, so that streamed HTML does not flicker. After `AT_ONCE` milliseconds of such tasks, it queues the rest. */
export function soon(task: () => void): void {
  if (busySince === undefined) {
    busySince = performance.now()
    setTimeout(() => {
      busySince = undefined
    })
  }
  if (tasks.length === 0 && performance.now() - busySince < AT_ONCE) task()
  else inTurn(task)
}

const waiting = new WeakMap<Island, (() => void)[]>()

/** Resumes the code that waits for an island, after it has mounted, failed, rendered or been dropped. */
export function progress(island: Island): void {
  for (const resume of waiting.get(island)?.splice(0) ?? []) resume()
}

export const nextProgress = (island: Island): Promise<void> =>
  new Promise((resolve) => {
    if (!waiting.has(island)) waiting.set(island, [])
    waiting.get(island)?.push(resolve)
    island.triggers.signal.onabort = () => progress(island)
  })

/** Preact runs effects after the next paint, and a hidden tab does not paint. */
export const afterEffects = (): Promise<unknown> =>
  new Promise((resolve) => {
    requestAnimationFrame(() => setTimeout(resolve))
    setTimeout(resolve, 100)
  })
