import { setImmediate } from 'node:timers/promises'
import type { Compiled } from '../../compile/compiled.js'
import { ownChunk } from '../../shared/own-files.js'
import type { BuildContext, FileBuilder, FileTask, Outcome } from './file-builder.js'

/** Pages that one thread has in hand. */
const BATCH = 16

export interface WorkerData {
  compiled: Compiled
  context: BuildContext
}

/** A pool with one thread. Under the command, it takes `data` and `convert` from the options file itself. */
async function startWorker(compiled: Compiled, context: BuildContext) {
  const { Tinypool } = await import('tinypool')
  const { page, optionsFiles } = context.settings
  const own = optionsFiles.length > 0 && { page: { ...page, data: undefined }, convert: undefined }
  const settings = { ...context.settings, vite: undefined, generate: undefined, ...own }
  const workerData: WorkerData = { compiled, context: { ...context, settings } }
  return new Tinypool({
    filename: ownChunk('worker').href,
    minThreads: 1,
    maxThreads: 1,
    execArgv: [],
    workerData,
  })
}

/** A task's thread follows from its place in the list, so the output does not depend on which thread is faster. */
export async function buildFiles(
  builder: FileBuilder,
  compiled: Compiled,
  tasks: FileTask[],
  onProgress?: (done: number, total: number) => void,
): Promise<Outcome[]> {
  const workers = Math.min(builder.context.settings.workers, tasks.length)
  // Generated files stay on the main thread, since workers do not run `generate`.
  const threadOf = ({ name }: FileTask, at: number): number =>
    builder.conversion.generated.has(name) ? workers : at % (workers + 1)
  const outcomes = new Map<string, Outcome>()

  async function runShare(thread: number): Promise<void> {
    const share = tasks.filter((task, at) => threadOf(task, at) === thread)
    const worker = thread < workers ? await startWorker(compiled, builder.context) : undefined
    for (let at = 0; at < share.length; at += BATCH) {
      const batch = share.slice(at, at + BATCH)
      // If a worker dies, its pages either render on this thread, or show why they fail.
      const done: Outcome[] = await (worker?.run(batch).catch(() => builder.build(batch)) ??
        builder.build(batch))
      for (const outcome of done) {
        outcomes.set(outcome.name, outcome)
        onProgress?.(outcomes.size, tasks.length)
      }
      // This lets the messages of workers in.
      await setImmediate()
    }
    await worker?.destroy()
  }

  await Promise.all(Array.from({ length: workers + 1 }, (_, thread) => runShare(thread)))
  return tasks.map(({ name }) => outcomes.get(name) as Outcome).filter(({ isNoPage }) => !isNoPage)
}
