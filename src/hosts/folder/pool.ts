import { on } from 'node:events'
import { setImmediate } from 'node:timers/promises'
import { Worker } from 'node:worker_threads'
import type { Compiled } from '../../compile/compiled.js'
import { ownChunk } from '../../node/own-files.js'
import type { FileRunner, FileTask, Outcome, TaskContext } from './file-task.js'

/** Pages that one thread has in hand, so that async components overlap. */
const BATCH = 16

export interface WorkerData {
  compiled: Compiled
  context: TaskContext
  /** The source's name for each page that is converted. */
  converted: ReadonlyMap<string, string>
}

export interface PoolOptions {
  runner: FileRunner
  data: WorkerData
  onOutcome(outcome: Outcome): void
}

export async function runBatches(
  runner: FileRunner,
  tasks: FileTask[],
  onBatch: (outcomes: Outcome[]) => void,
): Promise<void> {
  for (let at = 0; at < tasks.length; at += BATCH) {
    onBatch(await Promise.all(tasks.slice(at, at + BATCH).map((task) => runner.run(task))))
    // This lets the messages of workers in.
    await setImmediate()
  }
}

/** A worker runs the options file itself, and takes these from there. */
function sendable(data: WorkerData): WorkerData {
  const { settings } = data.context
  if (!settings.optionsModule) return data
  const page = { ...settings.page, data: undefined }
  return { ...data, context: { ...data.context, settings: { ...settings, page, convert: undefined } } }
}

/**
 * Runs the tasks on this thread and on the workers that were asked for, and returns their number. A task's thread follows
 * from its place in the list, so the output does not depend on which thread is faster.
 */
export async function runTasks(tasks: FileTask[], { runner, data, onOutcome }: PoolOptions): Promise<number> {
  const threads = Math.min(data.context.settings.workers, tasks.length) + 1
  const others = Array.from({ length: threads }, (_, thread) =>
    tasks.filter((_, at) => at % threads === thread),
  )
  const own = others.pop() as FileTask[]
  const onBatch = (outcomes: Outcome[]): void => outcomes.forEach(onOutcome)

  async function runInWorker(share: FileTask[]): Promise<void> {
    const worker = new Worker(ownChunk('worker'), { workerData: [sendable(data), share], execArgv: [] })
    const exited = new AbortController()
    worker.once('exit', () => exited.abort())
    let done = 0
    try {
      for await (const [outcomes] of on(worker, 'message', { signal: exited.signal })) {
        onBatch(outcomes)
        done += outcomes.length
        if (done === share.length) break
      }
    } catch {
      // The worker died. On this thread, its pages either render or show why they fail.
      await runBatches(runner, share.slice(done), onBatch)
    } finally {
      await worker.terminate()
    }
  }

  await Promise.all([...others.map(runInWorker), runBatches(runner, own, onBatch)])
  return others.length
}
