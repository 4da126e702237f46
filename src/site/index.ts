import { diagnose, shortPath } from '../compile/diagnostics.js'
import { Project } from '../project/project.js'
import type { RenderError } from '../render/engine/errors.js'
import { buildSite } from './build/build-site.js'
import { type BuildResult, summarize } from './build/result.js'
import type { DevOptions, DevServer } from './dev/index.js'
import { type BuildOptions, readSettings } from './settings.js'

export type { Diagnostic } from '../compile/diagnostics.js'
export type { SiteOptions } from '../project/options.js'
export type {
  ConvertedPage,
  Converter,
  Generate,
  GeneratedFile,
  SiteContext,
  SourcePage,
} from './convert/types.js'
export { createSite } from './hosted/index.js'
export type {
  CreateSiteOptions,
  LinkablePage,
  Linked,
  Site,
  SitePage,
  SitePageOptions,
} from './hosted/types.js'
export type { BuildOptions, BuildResult, DevOptions, DevServer }

/** What an options file may hold. */
export type Config = Omit<BuildOptions & DevOptions, 'shard' | 'onProgress' | 'host'> & {
  /** Has `competent build`, `bundle` and `render` exit 1 on warnings too. */
  strict?: boolean
  /** For `competent proxy` and `bundle`: the request headers that `data` reads. */
  vary?: readonly string[]
  /** For `competent proxy`: gets a component's failure. A returned string replaces the element. */
  onError?: (error: RenderError) => unknown
}

/** Types an options file. */
export const defineConfig = (config: Config): Config => config

/** Renders a folder of pages with a folder of components. It rejects for bad options; all else is in `failures`. */
export async function build(options: BuildOptions = {}): Promise<BuildResult> {
  const start = performance.now()
  const project = new Project(readSettings(options))
  const result = await project
    .components()
    .then(
      (components) => buildSite(project, components, options.onProgress),
      (error) =>
        summarize([], { failures: diagnose(shortPath(project.options.folder), error), warnings: [] }),
    )
    .finally(() => project.close())
  return { ...result, milliseconds: Math.round(performance.now() - start) }
}

/** Serves a site with hot updates. It writes no output. */
export const dev = async (options: DevOptions = {}): Promise<DevServer> =>
  (await import('./dev/index.js')).dev(options)
