import { SLICE } from '../shared/basics.js'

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

const waiting = new Set<() => void>()

/** Resolves when `test` holds. It is asked again after each `progress`. */
export const until = (test: () => unknown): Promise<void> =>
  new Promise((resolve) => {
    const check = (): unknown => test() && waiting.delete(check) && resolve()
    waiting.add(check)
    check()
  })

/** An island has mounted, failed or rendered. */
export function progress(): void {
  for (const check of waiting) check()
}

/** Effects run after the next paint. A hidden tab has none. */
export const afterEffects = (): Promise<unknown> =>
  new Promise((resolve) => {
    requestAnimationFrame(() => setTimeout(resolve))
    setTimeout(resolve, 100)
  })
