/** The entry `competent/server`: islands in the pages of a running application. */
import { Compiler } from '../../compile/compiler.js'
import { logRemarks, sortOut } from '../../node/diagnostics.js'
import { builtSite } from './built-site.js'
import { makeMiddleware } from './middleware.js'
import type { Middleware, NodeRequest, RequestOptions } from './options.js'
import { makeRelease } from './release.js'
import { type MiddlewareOptions, readServerOptions } from './settings.js'

export type { Middleware, MiddlewareOptions, NodeRequest, RequestOptions }

/** Compiles a folder of components. It rejects if they do not compile, unless `dev` is set. */
export async function createMiddleware<Incoming = Request | NodeRequest>(
  given: MiddlewareOptions<Incoming> = {},
): Promise<Middleware> {
  const options = given as MiddlewareOptions
  if (options.dev) return (await import('./live.js')).liveMiddleware(options, false)
  const compiler = new Compiler(readServerOptions(options))
  try {
    const { components, base, manifest, assets, warnings } = await makeRelease(compiler, options)
    logRemarks(sortOut(warnings))
    const site = builtSite(base, manifest, components.registry, (name) => assets.get(name))
    return makeMiddleware({ ...site, close: () => compiler.close() }, options)
  } catch (error) {
    await compiler.close()
    throw error
  }
}
