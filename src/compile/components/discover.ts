import { existsSync } from 'node:fs'
import { Locator } from '../../scan/lines.js'
import { isFolder, join, type Path, toPath } from '../../shared/node/paths.js'
import { type Candidate, type CompileOptions, type ComponentSource, foldersOf } from '../compiled.js'
import { diagnosticAt, Failed, failuresIn, type RawDiagnostic, shortPath } from '../diagnostics.js'
import { commonJsExports } from '../syntax.js'
import { componentTree, dashed, exportNameOf, isComponentFile } from './keys.js'
import { readSchema } from './types/index.js'
import type { Module, Modules } from './types/modules.js'

export interface Discovered {
  candidates: Candidate[]
  /** Capitalised exports of the folders' files that are not candidates, each with its file. */
  otherExports: Map<string, Path>
  failures: RawDiagnostic[]
}

const isCapitalised = (name: string): boolean => /^\p{Lu}/u.test(name)

const syntaxErrorsOf = ({ path, source, parsed }: Module): RawDiagnostic[] =>
  parsed.errors
    .slice(0, 1)
    .map(({ message, labels }) =>
      diagnosticAt(shortPath(path), new Locator(source), labels[0]?.start ?? 0, message),
    )

/** Finds components by their exports, without running the files, since a helper may run only in a browser. */
function addFolder(
  source: number,
  { components, outputs = [] }: CompileOptions,
  modules: Modules,
  found: Discovered,
): void {
  const { path: folder, prefix } = components[source]
  // A folder that is listed with a prefix has those keys alone, also if it lies in this one.
  const prefixed = foldersOf(components.filter((each) => each.prefix))
  const tree = componentTree(toPath(folder), [...outputs, ...prefixed])
  found.failures.push(...failuresIn(tree))
  for (const [file, path] of tree.files) {
    if (!isComponentFile(file)) continue
    const module = modules.read(path)
    found.failures.push(...syntaxErrorsOf(module))

    const assigned = commonJsExports(path, module.source)
    const commonJs = assigned !== undefined
    const exported = module.parsed.module.staticExports
      .flatMap(({ entries }) => entries)
      .filter(({ isType }) => !isType)
      .map(({ exportName }) => (exportName.kind === 'Default' ? 'default' : (exportName.name ?? '')))
      .concat(assigned ?? [])
    const named = exportNameOf(file)
    if (assigned && !assigned.includes(named)) exported.push('default')
    const exportName = ['default', named].find((name) => exported.includes(name))
    if (exportName)
      found.candidates.push({
        source,
        file,
        path,
        exportName,
        commonJs,
        prefix,
        schema: readSchema(module, exportName),
      })
    if (prefix) continue
    // The class of a custom element is named like its tag too.
    const isElement = (name: string): boolean => new RegExp(`["'\`]${dashed(name)}["'\`]`).test(module.source)
    for (const name of exported)
      if (name !== exportName && /^[A-Z]\w*$/.test(name) && !isElement(name))
        found.otherExports.set(name, path)
  }
}

function moduleOf(
  { kind, path }: ComponentSource,
  { project }: CompileOptions,
  modules: Modules,
): Module | undefined {
  if (kind === 'package') return modules.resolve(path, join(project, 'index.js'))
  return existsSync(path) && !isFolder(path) ? modules.read(path) : undefined
}

/** A name that turns out not to be a function is dropped when the module is loaded. */
function addModule(source: number, options: CompileOptions, modules: Modules, found: Discovered): void {
  const entry = options.components[source]
  const packageName = entry.kind === 'package' ? entry.path : undefined
  const module = moduleOf(entry, options, modules)
  const file = packageName ?? shortPath(entry.path)
  const failure = (problem: string): Failed =>
    new Failed([{ file, problem: `This is listed in components, but ${problem}` }])
  if (!module) throw failure('is no module that can be imported.')
  if (module.parsed.errors.length > 0) throw new Failed(syntaxErrorsOf(module))

  const { path } = module
  const assigned = commonJsExports(path, module.source)
  const commonJs = assigned !== undefined
  const names = (assigned ?? module.exportedNames()).filter(isCapitalised)
  if (names.length === 0)
    throw failure('no export with a capital letter was found. List a file that exports them by name.')
  for (const exportName of new Set(names)) {
    const schema = readSchema(module, exportName)
    found.candidates.push({
      source,
      file: `${exportName}.tsx`,
      path,
      packageName,
      exportName,
      origin: packageName ? undefined : module.originOf(exportName),
      commonJs,
      prefix: entry.prefix,
      schema,
    })
  }
}

/** Throws `Failed`. */
export function discover(options: CompileOptions, modules: Modules): Discovered {
  const found: Discovered = { candidates: [], otherExports: new Map(), failures: [] }
  for (const [index, { kind }] of options.components.entries())
    (kind === 'folder' ? addFolder : addModule)(index, options, modules, found)
  if (found.failures.length > 0) throw new Failed(found.failures)
  return found
}

const specifierOf = ({ packageName, path }: Candidate): string => JSON.stringify(packageName ?? path)

/** The source of a module whose default export is the component, with none of the file's other exports. */
export function componentModule(candidate: Candidate): string {
  const { exportName, commonJs } = candidate
  const from = specifierOf(candidate)
  if (!commonJs) return `export { ${exportName} as default } from ${from}`
  // CommonJS that was compiled from a module has it one level down.
  const value =
    exportName === 'default'
      ? "typeof whole === 'function' ? whole : whole.default"
      : `whole.${exportName} ?? all.${exportName}`
  return `import * as all from ${from}\nconst whole = all.default ?? all\nexport default ${value}`
}
