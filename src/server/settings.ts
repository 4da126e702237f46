import { UsageError } from '../compile/diagnostics.js'
import { type ProjectSettings, readProject, type SiteOptions } from '../project/options.js'
import type { NodeRequest, RequestOptions } from './options.js'

export interface MiddlewareOptions<Incoming = Request | NodeRequest>
  extends Omit<SiteOptions, 'data'>,
    RequestOptions<Incoming> {
  /** The keys of components that may be islands, besides those in the folder `islands`. */
  islands?: readonly string[]
  /** Follows the sources, with hot updates. Not for production. */
  dev?: boolean
}

export function readServerSettings(options: MiddlewareOptions): ProjectSettings {
  const settings = readProject('server', options, { isLive: options.dev })
  if (settings.base === './')
    throw new UsageError(
      'A server has pages at any depth, so base cannot be relative. Give a path, such as /.',
    )
  return settings
}
