/** The plugins for `vite build`. */
import type { Plugin, Rolldown } from 'vite'
import { entriesOf, islandsAmong, withLoader } from '../../compile/browser/browser-build.js'
import type { Bundle } from '../../compile/compiled.js'
import { shortPath, splitByLevel } from '../../compile/diagnostics.js'
import { USE_ELEMENTS } from '../../project/inspection.js'
import { noneUsed } from '../../project/page-manifest.js'
import { exists, holderOf, safeName } from '../../shared/node/paths.js'
import type { ViteHost } from './host.js'
import { pagePlugins } from './pages.js'
import { unusedAssets } from './shared.js'

/** One run of the bundler. A build that watches has many. */
interface Run {
  context: Rolldown.PluginContext
  hasRendered?: boolean
  bundle?: Bundle
  /** The host's own assets with the CSS of islands. Pages link ours, which have all that components import. */
  hostCopies: Set<string>
}

export function buildPlugins(host: () => ViteHost, isStrict: boolean | undefined): Plugin[] {
  let run: Run

  const pages = pagePlugins(host, {
    apply: 'build',
    async onRendered({ instances, islandKeys }) {
      const { project, sharesGraph } = host()
      run.hasRendered ||= instances > 0
      if (!sharesGraph || islandKeys.length === 0) return
      for (const [id, name] of entriesOf(
        islandsAmong(await project.components(), islandKeys),
        project.options,
      ))
        run.context.emitFile({ type: 'chunk', id, name: safeName(name), preserveSignature: 'strict' })
    },
    bundler({ bundle: output }) {
      const { project, sharesGraph, used } = host()
      if (!(sharesGraph && output)) return undefined
      return (components) => {
        const islands = islandsAmong(components, used.islandKeys)
        run.bundle ??= withLoader(output, islands, project.options, (name) => !run.hostCopies.add(name))
        return run.bundle
      }
    },
  })

  const assets: Plugin & { shouldTransformCachedModule: unknown } = {
    name: 'competent:build',
    apply: 'build',
    async buildStart() {
      if (this.environment?.config.consumer === 'server') return
      const { project } = host()
      run = { context: this, hostCopies: new Set() }
      host().used = noneUsed()
      host().assets.clear()
      project.invalidate(true)
      await project.components().finally(() => {
        for (const input of project.watched) this.addWatchFile(input)
      })
    },
    // Rollup, under `vite build --watch`, would otherwise keep a page as it was first rendered.
    shouldTransformCachedModule: ({ id }: { id: string }) => id.endsWith('.html') || null,
    buildEnd() {
      for (const path of host().project.reads.paths) this.addWatchFile(exists(path) ? path : holderOf(path))
    },
    generateBundle: {
      order: 'post',
      handler(_, output) {
        if (this.environment?.config.consumer === 'server') return
        const { project, log, sharesGraph, assets } = host()
        const problem = `No HTML entry of this build has a component's tag, so competent/vite rendered nothing. ${USE_ELEMENTS}`
        if (!run.hasRendered)
          log.add(splitByLevel([{ file: shortPath(project.options.folder), problem, hint: 'no page' }]))
        log.failIfWarned(isStrict && !this.meta.watchMode)
        for (const name of sharesGraph && project.last
          ? unusedAssets(output, project.last, run.hostCopies)
          : [])
          if (!assets.has(name)) delete output[name]
        for (const [fileName, source] of assets)
          if (!output[fileName]) this.emitFile({ type: 'asset', fileName, source })
      },
    },
  }
  return [...pages, assets]
}
