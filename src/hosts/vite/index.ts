import type { Plugin, ResolvedConfig, Rolldown, UserConfig, ViteDevServer } from 'vite'
import { placeholder } from '../../common/placeholders.js'
import { entriesOf, islandsAmong, withLoader } from '../../compile/browser/browser-build.js'
import { browserPlugins } from '../../compile/browser/plugins.js'
import { withoutServerMethods } from '../../compile/browser/server-only.js'
import type { Assets, Bundle } from '../../compile/compiled.js'
import type { CompiledComponents } from '../../compile/components/components.js'
import { isAmong, readComponents } from '../../compile/components/sources.js'
import { Inputs, isEmbedding, noteInputs } from '../../compile/inputs.js'
import { flatten } from '../../compile/plugin-lists.js'
import { guardServerFiles } from '../../compile/server-files.js'
import { scopedNames } from '../../compile/vite.js'
import { packageSettings, servingPlugins } from '../../live/graph.js'
import { HotUpdates } from '../../live/hot.js'
import { acceptUpdates } from '../../live/refresh.js'
import { HostLog, shortPath, sortOut } from '../../node/diagnostics.js'
import { exists, holderOf, type Path, realPath, safeName, toPath } from '../../node/paths.js'
import { sendFile } from '../../node/send-file.js'
import { USE_ELEMENTS } from '../../project/inspection.js'
import { readProject, type SiteOptions } from '../../project/options.js'
import { Project } from '../../project/project.js'
import { normalizeBase } from '../../project/urls.js'
import { addUsage, type Used } from '../../project/usage.js'
import { HostedPages } from '../site/hosted-pages.js'
import { needsOf } from '../site/needs.js'
import type { SitePage } from '../site/types.js'
import { settingsOf, unusedAssets, usesReact } from './shared.js'

/** `components` is relative to Vite's root, and `base` is Vite's. */
export interface ViteOptions extends Omit<SiteOptions, 'base'> {
  /** Fails a build that has warnings, but not one that watches. */
  strict?: boolean
}

/**
 * A marker that ties the `link` hook to the result of the `render` hook, also when requests for a page overlap. A
 * minifier may drop its quotes.
 */
const TICKET = placeholder('page')
const TICKET_TAG = new RegExp(`<meta name="?${TICKET}"? content="?(\\d+)"?\\s*/?>`)

/** Renders the components in Vite's HTML entries, in dev and in build. The type fits every version of Vite. */
export function competent(options: ViteOptions = {}): { name: string }[] {
  let project: Project
  let site: HostedPages
  /** Whether the components are in the host's graph. If not, our own Vite bundles them. */
  let inGraph = false
  let isServing = false
  let hostSettings: UserConfig = {}
  let hostPlugins: Plugin[] = []
  let hot: HotUpdates | undefined
  let building: Rolldown.PluginContext | undefined
  let bundle: Bundle | undefined
  const pages = new Map<string, SitePage & { version: number }>()
  /** What the pages of this build use, and the files that they need. */
  const used: Used = { islandKeys: new Set(), assets: new Set() }
  const assets: Assets = new Map()
  let log: HostLog
  let tickets = 0
  let hasRendered = false
  /** The host's own assets with the CSS of islands. */
  const hostCopies = new Set<string>()

  const owns = (path: Path): boolean =>
    inGraph &&
    (isAmong(project.options.components, path) ||
      (!path.includes('/node_modules/') &&
        Boolean(project.last?.files.some(({ inputs }) => inputs.includes(path)))))
  const refreshes = (): boolean =>
    Boolean(hot) && !hostPlugins.some(({ name }) => name.startsWith('prefresh'))

  const serverMethods = (): Plugin[] => (inGraph ? [withoutServerMethods(project.options, owns)] : [])

  function open(config: ResolvedConfig): void {
    const { root, base, build, command, isProduction, logger } = config
    const compiling = readProject('Vite', options, { root })
    compiling.base = normalizeBase(base)
    compiling.urls = 'page'
    compiling.project = realPath(root)
    compiling.outputs = [realPath(toPath(root, build.outDir))]
    compiling.publicDir = config.publicDir ? realPath(config.publicDir) : undefined
    if (inGraph) {
      compiling.vite = settingsOf(hostSettings, config, hostPlugins)
      compiling.mode = isProduction ? 'production' : 'development'
      // With the host's folder for assets, both builds give an imported file the same URL.
      compiling.assets = options.assets ?? build.assetsDir
    }
    project = new Project(compiling)
    site = new HostedPages(project, true)
    log = new HostLog((line) => logger.warn(line))
    isServing = command === 'serve'
    hot = inGraph && isServing ? new HotUpdates(project) : undefined
  }

  function serve(server: ViteDevServer): void {
    hot?.attach(server)
    server.watcher.add(project.watched).on('all', (_, name) => {
      const path = toPath(name)
      if (hot) return hot.fileChanged(path)
      if (!project.changed(path) && project.reads.readersOf(path).length === 0) return
      assets.clear()
      server.ws.send({ type: 'full-reload' })
    })
    server.middlewares.use((request, response, next) => {
      const { url = '' } = request
      const name = url.slice(url.lastIndexOf(`/${project.options.assets}/`) + 1)
      const bytes = assets.get(name) ?? project.last?.assets.get(name)
      if (bytes) sendFile(request, response, name, bytes)
      else next()
    })
  }

  // Vite's HTML handling runs between `render` and `link`, so it sees the URLs in rendered markup, and leaves our links
  // alone.
  const render: Plugin = {
    name: 'competent:render',
    enforce: 'pre',
    async config(config, { command }) {
      hostPlugins = await flatten(config.plugins)
      inGraph = Number.parseInt(this?.meta?.viteVersion, 10) >= 8 && !options.vite && !usesReact(hostPlugins)
      if (!inGraph) return undefined
      const { folder } = readComponents(options.components, config.root)
      const { modules } = config.css ?? {}
      const names = modules !== false &&
        !modules?.generateScopedName && { generateScopedName: scopedNames(folder) }
      return {
        ...(command === 'serve' && packageSettings('development')),
        ...(names && { css: { modules: names } }),
      }
    },
    configResolved: open,
    configureServer: serve,
    closeBundle: () => hot?.close(),
    async buildStart() {
      if (this.environment?.config.consumer === 'server' || isServing) return
      building = this
      bundle = undefined
      hostCopies.clear()
      project.invalidate(true)
      for (const each of [assets, used.islandKeys, used.assets]) each.clear()
      await project.components().finally(() => {
        for (const input of project.watched) this.addWatchFile(input)
      })
    },
    buildEnd() {
      for (const path of isServing ? [] : project.reads.paths)
        this.addWatchFile(exists(path) ? path : holderOf(path))
    },
    transformIndexHtml: {
      order: 'pre',
      async handler(source, { path, filename, server }) {
        const version = hot?.version ?? 0
        const page = await site
          .render(source, { path, filename: shortPath(filename), format: 'html' })
          .finally(() => server?.watcher.add(project.watched))
        const { html } = page
        const [{ usage }] = needsOf(page)
        log.add(page)
        hasRendered ||= usage.instances > 0
        addUsage(used, usage)
        await hot?.addIslands(usage.islandKeys)
        if (inGraph && !hot && usage.islands > 0) {
          for (const [id, name] of entriesOf(
            islandsAmong(await project.components(), usage.islandKeys),
            project.options,
          ))
            building?.emitFile({ type: 'chunk', id, name: safeName(name), preserveSignature: 'strict' })
        }
        if (usage.instances === 0 && !project.options.everyPage && !hot) return html
        pages.set(`${++tickets}`, { ...page, version })
        return `${html}<meta name="${TICKET}" content="${tickets}">`
      },
    },
  }
  // Rollup, under `vite build --watch`, would otherwise keep a page as it was first rendered.
  Object.assign(render, {
    shouldTransformCachedModule: ({ id }: { id: string }) => id.endsWith('.html') || null,
  })

  const graph: Plugin = {
    name: 'competent:graph',
    enforce: 'pre',
    applyToEnvironment({ config }) {
      if (!inGraph || config.consumer === 'server') return false
      return hot
        ? servingPlugins(project, hot, owns, refreshes())
        : browserPlugins(project.options, () => project.last, { owns })
    },
  }

  const refresh: Plugin = {
    name: 'competent:accept',
    applyToEnvironment: ({ config }) => config.consumer === 'client' && refreshes() && acceptUpdates(owns),
  }

  const link: Plugin = {
    name: 'competent:link',
    // Last, so that it sees what other plugins have added.
    config: {
      order: 'post',
      handler: (config) => {
        hostSettings = config
      },
    },
    transformIndexHtml: {
      order: 'post',
      async handler(marked, { filename, bundle: output }) {
        const [ticket = '', number = ''] = TICKET_TAG.exec(marked) ?? []
        const page = pages.get(number)
        if (!page) return marked
        pages.delete(number)
        const state = { version: page.version, source: toPath(filename), failures: [] }
        const hostBundle = (components: CompiledComponents): Bundle => {
          const islands = islandsAmong(components, used.islandKeys)
          // The pages link all the CSS that components import, so none of the host's copies is needed.
          bundle ??= withLoader(output ?? {}, islands, project.options, (name) => !hostCopies.add(name))
          return bundle
        }
        const linked = await site.link([{ ...page, html: marked.replace(ticket, '') }], {
          used,
          live: hot && { links: hot.links, state },
          bundler: inGraph && output ? hostBundle : undefined,
        })
        log.add(linked)
        for (const [name, bytes] of linked.assets) assets.set(name, bytes)
        return linked.pages[0]
      },
    },
    generateBundle: {
      order: 'post',
      handler(_, output) {
        if (this.environment?.config.consumer === 'server') return
        if (!hasRendered) {
          const problem = `No HTML entry of this build has a component's tag, so competent/vite rendered nothing. ${USE_ELEMENTS}`
          log.add(sortOut([{ file: shortPath(project.options.folder), problem, hint: 'no page' }]))
        }
        log.failIfWarned(options.strict && !this.meta.watchMode)
        const { last } = project
        for (const name of inGraph && last ? unusedAssets(output, last, hostCopies) : [])
          if (!assets.has(name)) delete output[name]
        for (const [fileName, source] of assets)
          if (!output[fileName]) this.emitFile({ type: 'asset', fileName, source })
      },
    },
  }
  const inputs = new Inputs()
  const guard = [
    noteInputs(inputs, isEmbedding, () => inGraph),
    guardServerFiles(inputs, {
      places: () => project.options,
      owns,
      forWorkers: serverMethods,
    }),
  ]
  return [render, ...guard, graph, refresh, link]
}

export default competent

/** What `require` gives. */
const commonJs = Object.assign(competent, { competent, default: competent })

export { commonJs as 'module.exports' }
