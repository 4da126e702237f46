/** A worker thread of a build. */
import { workerData } from 'node:worker_threads'
import { loadComponents } from '../../compile/components/components.js'
import type { BuildOptions } from '../settings.js'
import { FileBuilder, type FileTask, type Outcome } from './file-builder.js'
import type { WorkerData } from './pool.js'

// Tinypool puts its own data first.
const { compiled, context }: WorkerData = workerData[1]
const { settings } = context
if (settings.optionsFiles.length > 0) {
  const { loadOptionsFile } = await import('../../compile/options-file.js')
  const { data, convert } = (await loadOptionsFile(settings.optionsFiles[0])).options as BuildOptions
  Object.assign(settings, { convert, page: { ...settings.page, data } })
}
const builder = new FileBuilder(await loadComponents(compiled), context)

export default (tasks: FileTask[]): Promise<Outcome[]> => builder.build(tasks)
