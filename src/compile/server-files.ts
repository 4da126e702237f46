/** Fails a build that would publish a `*.server.*` file, by whatever road. */
import { readFileSync } from 'node:fs'
import { basename } from 'node:path'
import type { Plugin, ResolvedConfig } from 'vite'
import { dirname, isWithin, type Path, pathOf, upwards } from '../shared/node/paths.js'
import { ABSENT } from './browser/browser-modules.js'
import { type CompileOptions, pathsOf } from './compiled.js'
import { isAmong } from './components/sources.js'
import { shortPath } from './diagnostics.js'
import { Inputs, noteInputs } from './inputs.js'
import { STYLESHEET } from './syntax.js'

export const SERVER_NAME = /\.server\.[^/]+$/i
export const SERVER_FOLDER = /\.server$/i

/** What tells a project's secrets from the rest. */
export type Places = Pick<CompileOptions, 'components' | 'project'>

/**
 * The file or the folder whose name makes a file private. A package's files do not count, unless the package is a folder
 * of components. Nor does a folder that holds the project or components.
 */
function privateBy(path: Path, { components, project }: Places): Path | undefined {
  if (!/\.server[./]/i.test(path) || (path.includes('/node_modules/') && !isAmong(components, path)))
    return undefined
  const counts = (folder: Path): boolean =>
    SERVER_FOLDER.test(folder) && ![project, ...pathsOf(components)].some((own) => isWithin(folder, own))
  return SERVER_NAME.test(path) ? path : upwards(dirname(path)).find(counts)
}

export const isServerFile = (path: Path, places: Places): boolean => privateBy(path, places) !== undefined

type ImportersOf = (path: Path) => Iterable<Path>

/** The chain of imports to `path` from each of its importers, direct or not, nearest first. */
function chainsTo(path: Path, importersOf: ImportersOf): Map<Path, Path[]> {
  const chains = new Map([[path, [path]]])
  for (const [each, chain] of chains)
    for (const importer of importersOf(each))
      if (!chains.has(importer)) chains.set(importer, [importer, ...chain])
  return chains
}

/** The shortest way from an entry to a file. */
export function chainTo(path: Path, importersOf: ImportersOf): Path[] {
  const chains = [...chainsTo(path, importersOf).values()]
  return chains.find(([first]) => [...importersOf(first)].length === 0) ?? (chains.at(-1) as Path[])
}

export const showChain = (chain: string[]): string =>
  chain.map((id) => (id.startsWith(ABSENT) ? id.slice(ABSENT.length) : shortPath(id))).join(' → ')

function refusal(chain: Path[], places: Places): { message: string; id: string | undefined } {
  const path = chain.at(-1) as Path
  const marked = privateBy(path, places) ?? path
  const what = marked === path ? 'A *.server.* file' : `A file of the private folder ${shortPath(marked)}/`
  return {
    message: `${what} would reach the browser: ${showChain(chain)}. Use it only in serverRender, or in a static parent that gives the island props.`,
    id: chain.at(-2),
  }
}

/** In the server's build, a module is published if it is a stylesheet, or stands for a file's URL. */
const isPublishedByServer = (id: string, { assetsInclude }: ResolvedConfig): boolean =>
  STYLESHEET.test(id) ||
  /[?&]url\b/.test(id) ||
  (assetsInclude(pathOf(id)) && !/[?&](?:raw|inline|init)\b/.test(id))

/** The files that a module's output is made from. Tailwind reads many more for a stylesheet, and takes nothing from them. */
function embeddedIn(id: string, { reads }: Inputs, isSuspect: (path: Path) => boolean): Path[] {
  const files = [...(reads.get(id) ?? [])]
  const suspects = files.filter(isSuspect)
  if (suspects.length === 0 || !STYLESHEET.test(pathOf(id))) return suspects
  const sheets = [pathOf(id), ...files].filter((path) => STYLESHEET.test(path))
  const css = sheets.map((path) => readFileSync(path, 'utf8')).join()
  return suspects.filter((path) => sheets.includes(path) || css.includes(basename(path)))
}

export interface Guarded {
  places(): Places
  /** Whether a file is a component's, and not a host's. Default: all are. */
  owns?(path: Path): boolean
  /** Whether the server's build is guarded too. A host's server build is not ours to guard. */
  onServer?: boolean
  /** More plugins for the builds of workers. */
  forWorkers?(): Plugin[]
}

/** `inputs` has to be filled in by `noteInputs`. */
export function guardServerFiles(
  inputs: Inputs,
  { places, owns = () => true, onServer, forWorkers }: Guarded,
): Plugin {
  const inWorkers = new Inputs()
  const isSuspect = (path: Path): boolean => isServerFile(path, places())
  return {
    name: 'competent:server-files',
    enforce: 'pre',
    config: () => ({ worker: { plugins: () => [noteInputs(inWorkers), forWorkers?.()] } }),
    applyToEnvironment: ({ config }) => config.consumer === 'client' || Boolean(onServer),
    load: {
      filter: { id: /^[^?\0]*\.server[./]/i },
      handler(id) {
        const { environment } = this
        if (!owns(pathOf(id)) || !isSuspect(pathOf(id)) || environment.config.consumer === 'server')
          return null
        // A build knows the importers only at its end. Until then the file is empty, so that its own imports cannot
        // fail first.
        if (environment.mode !== 'dev') return { code: 'module.exports = {}', moduleType: 'js' }
        const importersOf: ImportersOf = (path) =>
          [...(environment.moduleGraph.getModulesByFile(path) ?? [])]
            .flatMap(({ importers }) => [...importers].map(({ file }) => pathOf(file ?? '\0')))
            .filter((file) => !file.includes('\0'))
        this.error(refusal(chainTo(pathOf(id), importersOf), places()))
      },
    },
    transform: {
      order: 'post',
      handler(_, id) {
        if (!inputs.reads.has(id) || !owns(pathOf(id)) || this.environment.mode !== 'dev') return
        const [found] = embeddedIn(id, inputs, isSuspect)
        inputs.reads.delete(id)
        if (found) this.error(refusal([pathOf(id), found], places()))
      },
    },
    buildEnd() {
      if (this.environment?.mode !== 'build') return
      const config = this.environment.getTopLevelConfig()
      const isBrowser = this.environment.config.consumer === 'client'
      const suspects = [...this.getModuleIds()]
        .filter((id) => isBrowser || isPublishedByServer(id, config))
        .flatMap((id) => [...[pathOf(id)].filter(isSuspect), ...embeddedIn(id, inputs, isSuspect)])
      if (suspects.length === 0) return
      // A worker's importer has read all the worker's files, so the worker's own imports tell the chain better.
      const graphs = [inWorkers.importers(), inputs.importers(), inWorkers.readers(), inputs.readers()]
      const importersOf: ImportersOf = (path) => graphs.find((graph) => graph.has(path))?.get(path) ?? []
      const anyImportersOf: ImportersOf = (path) => graphs.flatMap((graph) => [...(graph.get(path) ?? [])])
      const found = suspects.find((path) => [...chainsTo(path, anyImportersOf).keys()].some(owns))
      if (found) this.error(refusal(chainTo(found, importersOf), places()))
    },
  }
}
