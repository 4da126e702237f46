import { isAbsolute } from 'node:path'
import type { Plugin, Rolldown } from 'vite'
import { pathOf } from './sources.js'

/** What a build has read. */
export interface Inputs {
  /** The ids that each module imports, in the order in which they take effect. */
  imports: Map<string, string[]>
  /** Files that are no modules, such as a Sass partial or a page that Tailwind has scanned. */
  others: Set<string>
}

/** The modules that one imports, directly or not, and then itself. */
export function importsOf(imports: Inputs['imports'], id: string, seen = new Set<string>()): string[] {
  if (seen.has(id)) return []
  seen.add(id)
  return [...(imports.get(id) ?? []).flatMap((each) => importsOf(imports, each, seen)), id]
}

export const filesAmong = (ids: Iterable<string>): string[] => [
  ...new Set([...ids].filter(isAbsolute).map(pathOf)),
]

export function noteInputs({ imports, others }: Inputs): Plugin {
  // Vite keeps to itself the files that plugins ask it to watch, so their hooks are listened in on.
  const overheard = (plugin: Plugin): Plugin => {
    const hook = typeof plugin.transform === 'function' ? { handler: plugin.transform } : plugin.transform
    if (!hook || plugin.name.startsWith('builtin:')) return plugin
    const handler: typeof hook.handler = function (...args) {
      this.addWatchFile = (file) => void others.add(file)
      return hook.handler.apply(this, args)
    }
    return { ...plugin, transform: { ...hook, handler } }
  }
  return {
    name: 'competent:inputs',
    configResolved({ plugins }) {
      ;(plugins as Plugin[]).splice(0, plugins.length, ...plugins.map(overheard))
    },
    buildEnd() {
      for (const id of this.getModuleIds()) {
        const { importedIds, dynamicallyImportedIds } = this.getModuleInfo(id) as Rolldown.ModuleInfo
        imports.set(id, [...importedIds, ...dynamicallyImportedIds])
      }
    },
  }
}
