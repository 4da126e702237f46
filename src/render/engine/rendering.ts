import type { Keys } from '../../scan/keys.js'
import type { Maybe } from '../../shared/maybe.js'
import { Problem } from './errors.js'
import type { Limits } from './limits.js'
import type { Workspace } from './workspace.js'

export interface RenderingOptions {
  limits: Required<Limits>
  concurrency: number
  timeout: number
  filename?: string | undefined
  url?: string | undefined
  data?: unknown
  workspace?: Workspace | undefined
}

/** `setTimeout` fires at once for a longer delay. */
export const LONGEST_TIMEOUT = 2 ** 31 - 1

/** How many components of a runaway recursion are awaited at once. */
const RUNAWAY_WIDTH = 16

interface Startable {
  start(): Maybe<string>
}

/** What the scheduler needs of an instance. */
interface Scheduled {
  readonly mayRunAway: boolean
  readonly timeout: number | undefined
  abort(reason: unknown): void
}

/** The state of one page's rendering: what is counted, what is awaited, and whether to go on. */
export class Rendering {
  readonly options: RenderingOptions
  readonly keys: Keys
  instances = 0
  /** Some output has the marks of `markIfInert`. */
  hasInertTags = false
  /** In a stream, the instances whose output has not been sent. */
  held: number | undefined
  stopped: { reason: unknown } | undefined
  /** For each awaited component, the function that gives up on it. */
  readonly #awaited = new Set<(reason: unknown) => void>()
  #queue: (() => void)[] = []
  #next = 0
  /**
   * The queued calls of a runaway recursion. The newest goes first, so that it meets `limits.depth` before it has grown
   * wide.
   */
  readonly #runaways: (() => void)[] = []

  constructor(options: RenderingOptions, keys: Keys) {
    this.options = options
    this.keys = keys
  }

  /** Fails the page. Returns the first reason given. */
  stop(reason: unknown): unknown {
    this.stopped ??= { reason }
    for (const giveUp of [...this.#awaited]) giveUp(this.stopped.reason)
    return this.stopped.reason
  }

  /**
   * Calls a component when `concurrency` allows. Only a component that is awaited counts against it, and its children
   * do not.
   */
  schedule(call: Startable, instance: Scheduled): Maybe<string> {
    const runsAway = this.#awaited.size >= RUNAWAY_WIDTH && instance.mayRunAway
    if (!runsAway && this.#awaited.size < this.options.concurrency) return this.#start(call, instance)
    const queue = runsAway ? this.#runaways : this.#queue
    return new Promise((resolve, reject) => {
      queue.push(() => {
        try {
          resolve(this.#start(call, instance))
        } catch (error) {
          reject(error)
        }
      })
    })
  }

  #start(call: Startable, instance: Scheduled): Maybe<string> {
    if (this.stopped) throw this.stopped.reason
    const result = call.start()
    return typeof result === 'string' ? result : this.#await(result, instance)
  }

  #await(result: Promise<string>, instance: Scheduled): Promise<string> {
    const { timeout = this.options.timeout } = instance
    return new Promise((resolve, reject) => {
      const release = (): void => {
        clearTimeout(timer)
        if (this.#awaited.delete(giveUp)) this.#drain()
      }
      const giveUp = (reason: unknown): void => {
        reject(reason)
        instance.abort(reason)
        release()
      }
      const expire = (): void =>
        giveUp(
          new Error(
            `it did not finish within ${timeout} ms (${instance.timeout ? 'server:timeout' : 'the timeout option'}).`,
          ),
        )
      const timer = timeout <= LONGEST_TIMEOUT ? setTimeout(expire, timeout) : undefined
      this.#awaited.add(giveUp)
      result.then(resolve, reject).then(release)
      // The component itself may have aborted the page.
      if (this.stopped) giveUp(this.stopped.reason)
    })
  }

  #drain(): void {
    const width = Math.min(RUNAWAY_WIDTH, this.options.concurrency)
    while (this.#runaways.length > 0 && this.#awaited.size < width) this.#runaways.pop()?.()
    while (this.#next < this.#queue.length && this.#awaited.size < this.options.concurrency) {
      this.#queue[this.#next++]()
    }
    if (this.#next * 2 < this.#queue.length) return
    this.#queue = this.#queue.slice(this.#next)
    this.#next = 0
  }
}

/** Passing `limits.instances` or `limits.held` fails the page, whatever handles other errors. */
export class TooManyInstances extends Problem {}
