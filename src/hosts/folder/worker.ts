/** A worker thread of a build. It renders its share of the files, and posts the outcomes in batches. */
import { parentPort, workerData } from 'node:worker_threads'
import { loadComponents } from '../../compile/components/components.js'
import { loadOptions } from '../../node/options-module.js'
import { Conversion } from './convert/conversion.js'
import { FileRunner, type FileTask } from './file-task.js'
import { runBatches, type WorkerData } from './pool.js'
import type { BuildOptions } from './settings.js'

const [{ compiled, context, converted }, tasks]: [WorkerData, FileTask[]] = workerData
const { settings } = context
if (settings.optionsModule) {
  const { data, convert } = (await loadOptions(settings.optionsModule)) as BuildOptions
  Object.assign(settings, { convert, page: { ...settings.page, data } })
}
const runner = new FileRunner(await loadComponents(compiled), context, new Conversion(settings, converted))
await runBatches(runner, tasks, (outcomes) => parentPort?.postMessage(outcomes))
