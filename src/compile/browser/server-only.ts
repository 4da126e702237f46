/** Keeps what is for the server out of the browser's code. */
import { readFileSync } from 'node:fs'
import { isAbsolute } from 'node:path'
import type { Plugin } from 'vite'
import type { CompileOptions } from '../compiled.js'
import { shortPath } from '../diagnostics.js'
import { exists } from '../paths.js'
import { pathOf, usersScripts } from '../sources.js'
import { ABSENT } from './browser-modules.js'
import { SERVER_METHOD, withoutServerCode } from './server-code.js'

const SERVER_FILE = /^(?!.*\/node_modules\/)[^?\0]*\.server\.[^/?]+(?:\?|$)/

/** The shortest way from an entry to a module. */
function chainTo(id: string, importersOf: (id: string) => readonly string[]): string[] {
  const chains = new Map([[id, [id]]])
  for (const [each, chain] of chains) {
    const importers = importersOf(each).filter(isAbsolute)
    if (importers.length === 0) return chain
    for (const importer of importers) if (!chains.has(importer)) chains.set(importer, [importer, ...chain])
  }
  return [...chains.values()].at(-1) as string[]
}

const show = (chain: string[]): string =>
  chain.map((id) => (id.startsWith(ABSENT) ? id.slice(ABSENT.length) : shortPath(pathOf(id)))).join(' → ')

const refusal = (chain: string[]): { message: string; id: string | undefined } => ({
  message: `An island would take a server's module to the browser: ${show(chain)}. Use it only in serverRender, or in a static parent that gives the island props.`,
  id: chain.at(-2),
})

/** `owns` says which files are components', and not a host's. */
export function serverOnly(options: CompileOptions, owns: (path: string) => boolean = () => true): Plugin[] {
  const methods: Plugin = {
    name: 'competent:server-methods',
    enforce: 'pre',
    // At `load`, so that no source map and no later plugin has the whole source.
    load: {
      filter: usersScripts(options),
      handler(id) {
        const path = pathOf(id)
        const source = owns(path) && exists(path) ? readFileSync(path, 'utf8') : ''
        return SERVER_METHOD.test(source) ? withoutServerCode(path, source) : null
      },
    },
  }
  const modules: Plugin = {
    name: 'competent:server-modules',
    enforce: 'pre',
    load: {
      filter: { id: SERVER_FILE },
      handler(id) {
        if (!owns(pathOf(id))) return null
        // A build knows the importers only at its end.
        if (this.environment.mode !== 'dev') return { code: 'module.exports = {}', moduleType: 'js' }
        const graph = this.environment.moduleGraph
        const importersOf = (each: string): string[] =>
          [...(graph.getModuleById(each)?.importers ?? [])].map((importer) => importer.id ?? '')
        this.error(refusal(chainTo(id, importersOf)))
      },
    },
    buildEnd() {
      if (this.environment.mode === 'dev') return
      const importersOf = (id: string): string[] => {
        const { importers = [], dynamicImporters = [] } = this.getModuleInfo(id) ?? {}
        return [...importers, ...dynamicImporters]
      }
      for (const id of this.getModuleIds()) {
        if (SERVER_FILE.test(id) && owns(pathOf(id))) this.error(refusal(chainTo(id, importersOf)))
        if (!id.startsWith(ABSENT)) continue
        // A package that is made for browsers too may ask for `fs` and do without, but never for `node:fs`.
        const isSure =
          id.includes('node:') || importersOf(id).some((each) => !each.includes('/node_modules/'))
        const advice = 'It is empty there. Use it only in serverRender, or in a static parent.'
        if (isSure)
          this.warn(
            `An island takes one of Node's modules to the browser: ${show(chainTo(id, importersOf))}. ${advice}`,
          )
      }
    },
  }
  return [modules, methods]
}
