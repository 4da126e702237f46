import { basename } from 'node:path'
import picomatch from 'picomatch'
import { pathsOf } from '../compile/compiled.js'
import { failuresIn, type RawDiagnostic, shortPath, some } from '../compile/diagnostics.js'
import { SCRIPT } from '../compile/syntax.js'
import { formatOf } from '../project/render-page.js'
import { isWithin, join, type Path, realPath, relative } from '../shared/node/paths.js'
import { type Tree, walk } from '../shared/node/walk.js'
import { converterOf, withPageNames } from './convert/names.js'
import { recordsWithOutput } from './output/record.js'
import { isPrivate, serverFolderOf } from './private-files.js'
import type { FolderSettings } from './settings.js'

/** The files that a build reads from the folder of pages. */
export interface Sources extends Pick<Tree, 'files' | 'folders'> {
  /** The sources' own names. */
  names: Set<string>
  /** The files that could be imported. */
  modules: Map<string, Path>
  failures: RawDiagnostic[]
  warnings: RawDiagnostic[]
  /** For each page that is converted, the name of its source. `files` has it under the page's name. */
  converted?: Map<string, string>
}

export const isModule = (name: string): boolean => SCRIPT.test(name) || name.endsWith('.json')

/** What is never copied, and gets no warning: a repository, our record, and an editor's lock. */
const IGNORED = /(?:^|\/)\.(?:git|competent|#[^/]*)$/i

/** Whether the globs take an entry, or for a folder, whether they may take something in it. */
export function includer(globs: string[]): (name: string, isFolder: boolean, byName: boolean) => boolean {
  const matches = picomatch([...globs, ...globs.map((glob) => `${glob}/**`)], { dot: true })
  const bases = globs.map((glob) => picomatch.scan(glob).base)
  const leadsInto = (name: string, base: string): boolean =>
    `${base}/`.startsWith(`${name}/`) || name.startsWith(`${base}/`)
  return (name, isFolder, byName) =>
    isFolder ? bases.some((base) => (base ? leadsInto(name, base) : !byName)) : matches(name)
}

/**
 * Such a page may be public docs of a module such as `http.server`, or a private template. So the user has to choose.
 */
const inServerFolder = (folder: Path, input: Path): string =>
  `This page is in ${shortPath(folder)}/, and all in a *.server folder is private. If the page is too, move that folder out of the pages. To publish the folder, write --include '${relative(input, folder)}'.`

export function listSources(settings: FolderSettings): Sources {
  const { input, listed, convert, out, project, inPlace } = settings
  const components = pathsOf(settings.components)
  const includes = includer(settings.include)
  const excludes = picomatch(settings.exclude, { dot: true })
  const records = recordsWithOutput(settings.cache).filter((record) => record.out !== out)
  const outputs = new Map(records.map((record) => [record.out, record.files]))
  const installed = new Set([realPath('node_modules'), realPath(join(project, 'node_modules'))])
  const passed = new Set<Path>()
  const leftOut = new Set<string>()
  const misplaced: RawDiagnostic[] = []
  const isPage = (name: string): boolean => Boolean(formatOf(name) ?? (convert && converterOf(name, convert)))
  /** Private folders that are entered for the sake of `include`, and whether what stays behind is reported. */
  const entered = new Map<string, boolean>()

  const skip = (name: string, path: Path, isFolder: boolean): boolean => {
    const isListed = (entry: Path): boolean =>
      isWithin(entry, join(input, name)) || isWithin(join(input, name), entry)
    if (listed && !listed.some(isListed)) return true
    if (IGNORED.test(name) || excludes(name) || components.includes(path)) return true
    if (isFolder && outputs.has(path)) passed.add(path)
    if (isFolder && (outputs.has(path) || (path === out && !inPlace))) return true
    const holder =
      entered.size > 0 ? [...entered.keys()].find((folder) => name.startsWith(folder)) : undefined
    const isInstalled = installed.has(path)
    if (!(holder || isInstalled || path === settings.optionsFiles[0] || isPrivate(path, isFolder, settings)))
      return false
    if (includes(name, isFolder, isInstalled)) {
      if (isFolder && !holder) entered.set(`${name}/`, !isInstalled)
      return false
    }
    const marked = !isFolder && isPage(name) && serverFolderOf(path, settings)
    if (marked) misplaced.push({ file: shortPath(join(input, name)), problem: inServerFolder(marked, input) })
    else if (holder ? entered.get(holder) : !isInstalled) leftOut.add(isFolder ? `${name}/` : name)
    return true
  }

  const tree = walk(input, skip)
  const warnings = [...passed].flatMap((folder) => strayPages(folder, outputs.get(folder)))
  if (inPlace) {
    // Nothing is copied, and a page that a link gives a second name is rendered under its first.
    for (const [name, path] of tree.files) {
      if (!formatOf(name) || (path !== join(input, name) && isWithin(input, path))) tree.files.delete(name)
    }
  } else if (leftOut.size > 0) {
    const file = shortPath(input)
    const problem = `These were not copied, since they may hold secrets or belong to tools: ${some([...leftOut], 50)}. To copy one, name it in include (--include).`
    // A list names what is wanted, such as a folder of docs that other tools work in too.
    warnings.push({ file, problem, hint: listed && 'left out' })
  }
  const pages = convert && withPageNames(tree.files, convert, input)
  return {
    ...tree,
    ...pages,
    names: new Set(tree.files.keys()),
    modules: new Map([...(pages ?? tree).files].filter(([name]) => isModule(name))),
    failures: [...failuresIn(tree), ...misplaced, ...(pages?.failures ?? [])],
    warnings: [...warnings, ...(pages?.warnings ?? [])],
  }
}

/** Warns of the user's own pages in another build's output folder among the pages, since that folder is not read. */
function strayPages(folder: Path, written: ReadonlyMap<string, unknown> | undefined): RawDiagnostic[] {
  const { files } = walk(folder, (_, path) => basename(path).startsWith('.'))
  const strays = [...files.keys()].filter((name) => formatOf(name) && !written?.has(name))
  const file = shortPath(folder)
  const problem = `This is an output folder, so these pages in it are not rendered: ${some(strays)}. If they are sources, move them out of it.`
  return strays.length > 0 ? [{ file, problem }] : []
}
