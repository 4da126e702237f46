/** The entry `competent/server`: islands in the pages of a running application. */

import { logRemarks, splitByLevel } from '../compile/diagnostics.js'
import { Project } from '../project/project.js'
import { bundleForServer } from './compile.js'
import { makeMiddleware } from './middleware.js'
import type { Middleware, NodeRequest, RequestOptions } from './options.js'
import { fixedBundle } from './served-bundle.js'
import { type MiddlewareOptions, readServerSettings } from './settings.js'

export type { Middleware, MiddlewareOptions, NodeRequest, RequestOptions }

/** Compiles a folder of components. It rejects if they do not compile, unless `dev` is set. */
export async function createMiddleware<Incoming = Request | NodeRequest>(
  given: MiddlewareOptions<Incoming> = {},
): Promise<Middleware> {
  const options = given as MiddlewareOptions
  if (options.dev) return (await import('./live.js')).liveMiddleware(options, false)
  const project = new Project(readServerSettings(options))
  try {
    const { components, manifest, assets, warnings } = await bundleForServer(project)
    logRemarks(splitByLevel(warnings))
    const site = fixedBundle(manifest, components.registry, (name) => assets.get(name))
    return makeMiddleware({ ...site, close: () => project.close() }, options)
  } catch (error) {
    await project.close()
    throw error
  }
}
