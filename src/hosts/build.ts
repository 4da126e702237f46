import { Compiler } from '../compile/compiler.js'
import { diagnose, shortPath } from '../node/diagnostics.js'
import { realPath } from '../node/paths.js'
import { checkIslands, readCompileOptions } from '../project/options.js'
import { compileOptionsOf } from './folder/compile-options.js'
import type { DevOptions, DevServer } from './folder/dev/index.js'
import { SiteBuild } from './folder/folder-build.js'
import { type BuildResult, emptyResult } from './folder/result.js'
import { type BuildOptions, readSettings } from './folder/settings.js'
import { HostedSite } from './site/hosted-site.js'
import type { CreateSiteOptions, Site } from './site/types.js'

export type { Diagnostic } from '../node/diagnostics.js'
export type { SiteOptions } from '../project/options.js'
export type {
  CreateSiteOptions,
  LinkablePage,
  Linked,
  Site,
  SitePage,
  SitePageOptions,
} from './site/types.js'
export type { BuildOptions, BuildResult, DevOptions, DevServer }

/** What an options file may hold. */
export type Config = Omit<BuildOptions & DevOptions, 'shard' | 'onProgress' | 'onBuild' | 'host'> & {
  /** Has `competent build` exit 1 on warnings too. */
  strict?: boolean
  /** For `competent proxy` and `bundle`: the request headers that `data` reads. */
  vary?: readonly string[]
}

/** Types an options file. */
export const defineConfig = (config: Config): Config => config

/** Renders a folder of pages with a folder of components. It rejects for bad options; all else is in `failures`. */
export async function build(options: BuildOptions = {}): Promise<BuildResult> {
  const start = performance.now()
  const settings = readSettings(options)
  const compiler = new Compiler(compileOptionsOf(settings, options.vite))
  const result = await compiler
    .components()
    .then(
      (components) => new SiteBuild(compiler, components, settings).run({ onProgress: options.onProgress }),
      (error) => emptyResult(diagnose(shortPath(settings.folder), error)),
    )
    .finally(() => compiler.close())
  return { ...result, milliseconds: Math.round(performance.now() - start) }
}

/** Compiles components, for a generator that holds its pages in memory. It rejects for bad options only. */
export async function createSite(options: CreateSiteOptions = {}): Promise<Site> {
  const compiling = readCompileOptions(options, 'base')
  if (compiling.base === './') compiling.urls = 'page'
  if (options.out !== undefined) compiling.outputs = [realPath(options.out)]
  const site = new HostedSite(compiling, options)
  const components = await site.compiler.components().catch(() => undefined)
  if (components) checkIslands(options.islands ?? [], components.files)
  return {
    render: (source, page) => site.render(source, page),
    link: (pages) => site.link(pages),
    get inputs() {
      return site.inputs
    },
    reload: () => site.reload(),
    close: () => site.close(),
  }
}

/** Serves a site with hot updates, and keeps its output folder up to date. It resolves after the first build. */
export const dev = async (options: DevOptions = {}): Promise<DevServer> =>
  (await import('./folder/dev/index.js')).dev(options)
