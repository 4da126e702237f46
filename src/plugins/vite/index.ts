import type { Plugin } from 'vite'
import { browserPlugins } from '../../compile/browser/plugins.js'
import { withoutServerMethods } from '../../compile/browser/server-only.js'
import { readComponents } from '../../compile/components/sources.js'
import { Inputs, isEmbedding, noteInputs } from '../../compile/inputs.js'
import { flatten } from '../../compile/plugin-lists.js'
import { guardServerFiles } from '../../compile/server-files.js'
import { scopedNames } from '../../compile/vite.js'
import { packageSettings, servingPlugins } from '../../project/live/graph.js'
import type { Path } from '../../shared/node/paths.js'
import { buildPlugins } from './build.js'
import { type Given, ViteHost } from './host.js'
import type { ViteOptions } from './options.js'
import { servePlugins } from './serve.js'
import { usesReact } from './shared.js'

export type { ViteOptions }

/** Puts the components' browser side into the user's module graph, behind the guard on server code. */
function graphPlugins(host: () => ViteHost): Plugin[] {
  const inputs = new Inputs()
  const owns = (path: Path): boolean => host().owns(path)
  const places = () => host().project.options
  const forWorkers = (): Plugin[] => (host().sharesGraph ? [withoutServerMethods(places(), owns)] : [])
  const graph: Plugin = {
    name: 'competent:graph',
    enforce: 'pre',
    applyToEnvironment({ config }) {
      const { project, hot, sharesGraph, refreshes } = host()
      if (!sharesGraph || config.consumer === 'server') return false
      return hot
        ? servingPlugins(project, hot, owns, refreshes)
        : browserPlugins(places(), () => project.last, { owns })
    },
  }
  return [
    noteInputs(inputs, isEmbedding, () => host().sharesGraph),
    guardServerFiles(inputs, { places, owns, forWorkers }),
    graph,
  ]
}

/** Renders the components in Vite's HTML entries, in dev and in build. The type fits every version of Vite. */
export function competent(options: ViteOptions = {}): { name: string }[] {
  const given: Given = { settings: {}, plugins: [], sharesGraph: false }
  let resolved: ViteHost
  const host = (): ViteHost => resolved

  const configure: Plugin = {
    name: 'competent:configure',
    enforce: 'pre',
    async config(config, { command }) {
      const isVite8 = Number.parseInt(this?.meta?.viteVersion, 10) >= 8
      given.plugins = await flatten(config.plugins)
      given.sharesGraph = isVite8 && !options.vite && !usesReact(given.plugins)
      if (!given.sharesGraph) return undefined
      const { folder } = readComponents(options.components, config.root)
      const { modules } = config.css ?? {}
      const namesClasses = modules !== false && !modules?.generateScopedName
      return {
        ...(command === 'serve' && packageSettings('development')),
        ...(namesClasses && { css: { modules: { generateScopedName: scopedNames(folder) } } }),
      }
    },
    configResolved(config) {
      resolved = new ViteHost(options, config, given)
    },
  }
  // Last, so that it sees what other plugins have added.
  const readSettings: Plugin = {
    name: 'competent:settings',
    config: { order: 'post', handler: (settings) => void Object.assign(given, { settings }) },
  }
  return [
    configure,
    ...graphPlugins(host),
    ...buildPlugins(host, options.strict),
    ...servePlugins(host),
    readSettings,
  ]
}

export default competent

/** What `require` gives. */
const commonJs = Object.assign(competent, { competent, default: competent })

export { commonJs as 'module.exports' }
