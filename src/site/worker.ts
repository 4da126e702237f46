/** A worker thread of a build. It asks for work with each message, the first being empty. */
import { parentPort, workerData } from 'node:worker_threads'
import type { Compiled } from '../compile/compile.js'
import { loadComponents } from '../compile/components.js'
import { FileRunner, type FileTask, type TaskContext } from './file-task.js'

export interface WorkerData {
  compiled: Compiled
  context: TaskContext
}

const { compiled, context }: WorkerData = workerData
const runner = new FileRunner(await loadComponents(compiled), context)
parentPort?.on('message', async (tasks: FileTask[]) => {
  parentPort?.postMessage(await Promise.all(tasks.map((task) => runner.run(task))))
})
parentPort?.postMessage([])
