import { UsageError } from '../../node/diagnostics.js'
import { type ProjectSettings, readProject, type SiteOptions } from '../../project/options.js'
import type { Project } from '../../project/project.js'
import { declared } from '../../project/release.js'
import type { Manifest } from '../../project/streamed-links.js'
import { pathOfBase, prefixFor } from '../../project/urls.js'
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

/** Components as a server takes them, with all that a browser may ask for. Throws `Failed` if they do not compile. */
export async function releaseAll(project: Project) {
  const components = await project.components()
  const { compiled, files, styles } = components
  const { base, islands } = project.options
  const { links, assets, bundle } = await project.release(components, declared(components, islands))
  const manifest: Manifest = {
    base: pathOfBase(base),
    prefix: prefixFor(base, '', '').prefix,
    styles,
    files: new Map([...files].map(([key, { file, schema, styles }]) => [key, { file, schema, styles }])),
    links: { ...links, isAsync: true },
    unhashed: [...compiled.unhashed, ...(bundle?.unhashed ?? [])],
  }
  const warnings = [...compiled.warnings, ...(bundle?.warnings ?? [])]
  return { components, manifest, assets: new Map([...compiled.assets, ...assets]), warnings }
}
