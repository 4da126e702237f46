import { isAbsolute } from 'node:path'
import type { Plugin, Rolldown } from 'vite'
import { type Path, pathOf, toPath } from '../shared/node/paths.js'
import { wrapPlugins } from './plugin-lists.js'

export const filesAmong = (ids: Iterable<string>): Path[] => [
  ...new Set([...ids].filter(isAbsolute).map(pathOf)),
]

/** What a build has read, by the id of the module that needed it. */
export class Inputs {
  /** Each module's static imports, in the order in which they run. */
  readonly imports = new Map<string, string[]>()
  readonly dynamicImports = new Map<string, string[]>()
  /** Files that are no modules of this build: a Sass partial, a worker's sources, a page that Tailwind has scanned. */
  readonly reads = new Map<string, Set<Path>>()

  files(): Path[] {
    return filesAmong([...this.imports.keys(), ...[...this.reads.values()].flatMap((files) => [...files])])
  }

  /** The modules that `id` imports, directly or not, and then `id`. `follows` chooses among the dynamic imports. */
  importsOf(
    id: string,
    follows: (imported: string, importer: string) => boolean,
    seen = new Set<string>(),
  ): string[] {
    if (seen.has(id)) return []
    seen.add(id)
    const dynamic = this.dynamicImports.get(id)?.filter((each) => follows(each, id)) ?? []
    return [
      ...[...(this.imports.get(id) ?? []), ...dynamic].flatMap((each) => this.importsOf(each, follows, seen)),
      id,
    ]
  }

  /** For each file, the files that import it. */
  importers(): Map<Path, Set<Path>> {
    return reversed([...this.imports, ...this.dynamicImports])
  }

  /** For each file that is no module, the files that needed it. */
  readers(): Map<Path, Set<Path>> {
    return reversed(this.reads)
  }
}

function reversed(edges: Iterable<[string, Iterable<string>]>): Map<Path, Set<Path>> {
  const sources = new Map<Path, Set<Path>>()
  for (const [source, targets] of edges) {
    for (const target of isAbsolute(source) ? [...targets].map(pathOf) : [])
      if (target !== pathOf(source))
        sources.set(target, (sources.get(target) ?? new Set()).add(pathOf(source)))
  }
  return sources
}

/** Vite's plugins that put a file into the output without importing it. */
const EMBEDDING = ['vite:css', 'vite:worker', 'vite:worker-import-meta-url', 'vite:asset-import-meta-url']

export const isEmbedding = (name: string): boolean => EMBEDDING.includes(name)
const isOthers = (name: string): boolean => !/^(?:builtin|competent):/.test(name)

/** Fills `inputs` in. `watches` chooses the plugins whose watched files count. Fails the build if a Vite plugin that we must wrap is missing. */
export function noteInputs(inputs: Inputs, watches = isOthers, isNeeded = (): boolean => true): Plugin {
  const wrapped = new Set<Plugin>()
  return {
    name: 'competent:inputs',
    enforce: 'pre',
    configResolved({ plugins }) {
      // Vite does not tell which files a plugin asks it to watch, so the plugin's hooks get an `addWatchFile` that does.
      const noting = wrapPlugins(plugins, watches, (context, id) => {
        const addWatchFile = context.addWatchFile.bind(context)
        context.addWatchFile = (file) => {
          inputs.reads.set(id, (inputs.reads.get(id) ?? new Set()).add(toPath(file)))
          addWatchFile(file)
        }
      })
      for (const plugin of noting) wrapped.add(plugin)
    },
    buildStart() {
      if (!isNeeded()) return
      const running = this.environment.getTopLevelConfig().plugins.filter((plugin) => wrapped.has(plugin))
      const lost = EMBEDDING.filter((name) => !running.some((plugin) => plugin.name === name))
      if (lost.length > 0)
        throw new Error(
          `Vite ${this.meta.viteVersion} has no plugin ${lost.join(' or ')} that competent can follow, so a *.server.* file could be published unseen. Give the plugin the option vite: {}, which has our own Vite bundle the islands, or install an earlier Vite.`,
        )
    },
    buildEnd() {
      // Vite 5 has no environments.
      for (const id of this.environment?.mode === 'build' ? this.getModuleIds() : []) {
        const { importedIds, dynamicallyImportedIds } = this.getModuleInfo(id) as Rolldown.ModuleInfo
        inputs.imports.set(id, importedIds)
        inputs.dynamicImports.set(id, dynamicallyImportedIds)
      }
    },
  }
}
