/** A worker thread of a build. It asks for work with each message, the first being empty. */
import { parentPort, workerData } from 'node:worker_threads'
import { loadComponents } from '../../compile/components/components.js'
import { FileRunner, type FileTask } from './file-task.js'
import type { WorkerData } from './pool.js'

const { compiled, context }: WorkerData = workerData
const runner = new FileRunner(await loadComponents(compiled), context)
parentPort?.on('message', async (tasks: FileTask[]) => {
  parentPort?.postMessage(await Promise.all(tasks.map((task) => runner.run(task))))
})
parentPort?.postMessage([])
