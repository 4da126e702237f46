import type { Plugin, ResolvedConfig, UserConfig } from 'vite'
import type { Assets } from '../../compile/compiled.js'
import { isAmong } from '../../compile/components/sources.js'
import { HostLog } from '../../compile/diagnostics.js'
import { HotUpdates } from '../../project/live/hot.js'
import { readProject } from '../../project/options.js'
import { noneUsed } from '../../project/page-manifest.js'
import { Project } from '../../project/project.js'
import { normalizeBase } from '../../project/urls.js'
import { type Path, realPath, toPath } from '../../shared/node/paths.js'
import { HostedPages } from '../../site/hosted/hosted-pages.js'
import type { ViteOptions } from './options.js'
import { settingsOf } from './shared.js'

/** What is known of the user's Vite before its configuration is resolved. */
export interface Given {
  settings: UserConfig
  plugins: Plugin[]
  /** Whether the components are in its module graph. If not, our own Vite bundles them. */
  sharesGraph: boolean
}

/** The project, as the user's Vite has configured it. */
export class ViteHost {
  readonly project: Project
  readonly site: HostedPages
  readonly log: HostLog
  readonly sharesGraph: boolean
  /** Set under a dev server whose graph has the components. */
  readonly hot: HotUpdates | undefined
  /** Whether hot updates are ours to accept, and not those of the user's Prefresh. */
  readonly refreshes: boolean
  /** What the pages have used so far, and the files that they need. */
  used = noneUsed()
  readonly assets: Assets = new Map()

  constructor(options: ViteOptions, config: ResolvedConfig, { settings, plugins, sharesGraph }: Given) {
    const { root, base, build, publicDir } = config
    this.project = new Project({
      ...readProject('Vite', options, { root }),
      base: normalizeBase(base),
      urls: 'page',
      project: realPath(root),
      outputs: [realPath(toPath(root, build.outDir))],
      publicDir: publicDir ? realPath(publicDir) : undefined,
      ...(sharesGraph && {
        vite: settingsOf(settings, config, plugins),
        mode: config.isProduction ? 'production' : 'development',
        // With the host's folder for assets, both builds give an imported file the same URL.
        assets: options.assets ?? build.assetsDir,
      }),
    })
    this.site = new HostedPages(this.project, true)
    this.log = new HostLog((line) => config.logger.warn(line))
    this.sharesGraph = sharesGraph
    this.hot = sharesGraph && config.command === 'serve' ? new HotUpdates(this.project) : undefined
    this.refreshes = Boolean(this.hot) && !plugins.some(({ name }) => name.startsWith('prefresh'))
  }

  /** Whether a file in the shared graph is a component's, and not the user's own script. */
  owns(path: Path): boolean {
    const { options, last } = this.project
    if (!this.sharesGraph) return false
    if (isAmong(options.components, path)) return true
    return (
      !path.includes('/node_modules/') && Boolean(last?.files.some(({ inputs }) => inputs.includes(path)))
    )
  }
}
