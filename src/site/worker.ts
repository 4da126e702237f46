/** A worker thread of a build. It asks for work with each message, the first being empty. */
import { parentPort, workerData } from 'node:worker_threads'
import type { Compiled } from '../compile/compile.js'
import { loadKit } from '../compile/components.js'
import { type Job, type JobContext, JobRunner } from './file-task.js'

export interface WorkerData {
  compiled: Compiled
  context: JobContext
}

const { compiled, context }: WorkerData = workerData
const runner = new JobRunner(await loadKit(compiled), context)
parentPort?.on('message', async (jobs: Job[]) => {
  parentPort?.postMessage(await Promise.all(jobs.map((job) => runner.run(job))))
})
parentPort?.postMessage([])
