import { on } from 'node:events'
import { availableParallelism } from 'node:os'
import { setImmediate } from 'node:timers/promises'
import { Worker } from 'node:worker_threads'
import type { Compiled } from '../../compile/compiled.js'
import { ownChunk } from '../../node/own-files.js'
import type { FileRunner, FileTask, Outcome, TaskContext } from './file-task.js'

/** Pages that one thread has in hand, so that async components overlap. */
const BATCH = 16
/** A worker has to start and warm up, so it gains only with this many milliseconds of work left. */
const WORTH_WORKERS = 1500
/** The pace is judged after this many milliseconds. */
const SAMPLE = 300
const MOST_WORKERS = 7

export interface WorkerData {
  compiled: Compiled
  context: TaskContext
}

export interface PoolOptions {
  runner: FileRunner
  /** Unset to decide by the pace of the first pages. */
  workers: number | undefined
  data: WorkerData
  signal?: AbortSignal | undefined
  onOutcome(outcome: Outcome): void
}

/** Runs the tasks on this thread, and on workers if that is faster. Returns the number of workers. */
export async function runTasks(
  tasks: FileTask[],
  { runner, workers, data, signal, onOutcome }: PoolOptions,
): Promise<number> {
  let next = 0
  const take = (): FileTask[] => {
    next += BATCH
    return tasks.slice(next - BATCH, next)
  }
  const runHere = async (batch: FileTask[]): Promise<void> => {
    const running: Promise<Outcome>[] = []
    for (const task of batch) {
      running.push(runner.run(task))
      // Between pages, workers get their next batch and a dev server answers requests.
      await setImmediate()
    }
    for (const outcome of await Promise.all(running)) onOutcome(outcome)
  }

  const help = async (): Promise<void> => {
    const worker = new Worker(ownChunk('worker'), { workerData: data, execArgv: [] })
    // A worker holds a second batch, so that it does not idle while this thread is busy.
    const batches: FileTask[][] = [[]]
    const exited = new AbortController()
    worker.once('exit', () => exited.abort())
    try {
      for await (const [outcomes] of on(worker, 'message', { signal: exited.signal })) {
        batches.shift()
        for (const outcome of outcomes) onOutcome(outcome)
        while (batches.length < 2 && next < tasks.length)
          worker.postMessage(batches[batches.push(take()) - 1])
        if (batches.length === 0) break
      }
    } catch {
      // The worker died. On this thread, its pages either render or show why they fail.
      for (const batch of batches) await runHere(batch)
    } finally {
      await worker.terminate()
    }
  }

  let helpers: Promise<void>[] | undefined
  const start = performance.now()
  const wanted = (): number | undefined => {
    if (workers !== undefined) return workers
    const elapsed = performance.now() - start
    if (elapsed < SAMPLE || (elapsed / next) * (tasks.length - next) < WORTH_WORKERS) return undefined
    return Math.min(availableParallelism() - 1, MOST_WORKERS)
  }
  while (next < tasks.length) {
    signal?.throwIfAborted()
    const count = helpers ? undefined : wanted()
    if (count !== undefined) helpers = Array.from({ length: count }, help)
    await runHere(take())
  }
  await Promise.all(helpers ?? [])
  return helpers?.length ?? 0
}
