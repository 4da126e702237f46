import { diagnose, shortPath } from './failure.js'
import { openKit } from './kit.js'
import { type BuildResult, emptyResult } from './result.js'
import { type BuildOptions, readSettings } from './settings.js'
import { SiteBuild } from './site.js'

export { type DevOptions, type DevServer, dev } from './dev.js'
export type { Diagnostic } from './failure.js'
export type { BuildResult } from './result.js'
export type { BuildOptions, SiteOptions } from './settings.js'

/** Renders a folder of pages with a folder of components. It rejects for bad options; all else is in `failures`. */
export async function build(options: BuildOptions = {}): Promise<BuildResult> {
  const start = performance.now()
  const settings = readSettings(options)
  const result = await openKit(settings.components, settings.out).then(
    (kit) => new SiteBuild(kit, settings).run(options.onProgress),
    (error) => emptyResult(diagnose(shortPath(settings.components), error)),
  )
  return { ...result, milliseconds: Math.round(performance.now() - start) }
}
