import { Locator } from '../../scan/lines.js'
import type { Candidate, CompileOptions } from '../compiled.js'
import { type Diagnostic, diagnosticAt, Failed, shortPath } from '../diagnostics.js'
import { assignedExports, isCommonJs } from '../syntax.js'
import { componentTree, exportNameOf, isComponentFile } from './keys.js'
import { readSchema } from './types/index.js'
import type { Modules } from './types/modules.js'

/** Helpers are told from components without running them, since a helper may be for the browser alone. */
export function findCandidates({ folder, outputs }: CompileOptions, modules: Modules): Candidate[] {
  const tree = componentTree(folder, outputs)
  const failures: Diagnostic[] = tree.failures
  const found: Candidate[] = []
  for (const [file, path] of tree.files) {
    if (!isComponentFile(file)) continue
    const read = modules.read(path)
    const { source } = read
    const { module, errors } = read.parsed
    for (const { message, labels } of errors.slice(0, 1))
      failures.push(diagnosticAt(shortPath(path), new Locator(source), labels[0]?.start ?? 0, message))

    const commonJs = isCommonJs(path, source)
    const assigned = commonJs ? assignedExports(source) : []
    const exported = module.staticExports
      .flatMap(({ entries }) => entries)
      .filter(({ isType }) => !isType)
      .map(({ exportName }) => (exportName.kind === 'Default' ? 'default' : exportName.name))
    const named = exportNameOf(file)
    if (commonJs && (assigned.includes('default') || !assigned.includes(named))) exported.push('default')
    const exportName = ['default', named].find((name) => exported.includes(name) || assigned.includes(name))
    if (exportName)
      found.push({ file, path, exportName, commonJs, schema: readSchema(read, exportName, modules) })
  }
  if (failures.length > 0) throw new Failed(failures)
  return found
}

/** The source of a module whose default export is the component, with none of the file's other exports. */
export function componentModule({ path, exportName, commonJs }: Candidate): string {
  const from = JSON.stringify(path)
  if (!commonJs) return `export { ${exportName} as default } from ${from}`
  // CommonJS that was compiled from a module has it one level down.
  return `import * as all from ${from}
    export default typeof all.default === 'function' ? all.default : (all.default ?? all).${exportName}`
}
