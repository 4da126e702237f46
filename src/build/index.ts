import { openComponents } from '../compile/components.js'
import { diagnose, shortPath } from '../compile/diagnostics.js'
import { type BuildResult, emptyResult } from '../site/result.js'
import { type BuildOptions, readSettings } from '../site/settings.js'
import { SiteBuild } from '../site/site-build.js'

export type { Diagnostic } from '../compile/diagnostics.js'
export { type DevOptions, type DevServer, dev } from '../dev/server.js'
export type { BuildResult } from '../site/result.js'
export type { BuildOptions, SiteOptions } from '../site/settings.js'

/** Renders a folder of pages with a folder of components. It rejects for bad options; all else is in `failures`. */
export async function build(options: BuildOptions = {}): Promise<BuildResult> {
  const start = performance.now()
  const settings = readSettings(options)
  const result = await openComponents(settings.components, settings.out).then(
    (components) => new SiteBuild(components, settings).run(options.onProgress),
    (error) => emptyResult(diagnose(shortPath(settings.components), error)),
  )
  return { ...result, milliseconds: Math.round(performance.now() - start) }
}
