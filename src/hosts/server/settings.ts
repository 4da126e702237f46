import { type CompileOptions, foldersOf } from '../../compile/compiled.js'
import { UsageError } from '../../node/diagnostics.js'
import { isFolder, join } from '../../node/paths.js'
import { ISLANDS_FOLDER, readCompileOptions, readIslands, type SiteOptions } from '../../project/options.js'
import type { NodeRequest, RequestOptions } from './options.js'

export interface MiddlewareOptions<Incoming = Request | NodeRequest>
  extends Omit<SiteOptions, 'data'>,
    RequestOptions<Incoming> {
  /** The keys of components that may be islands, besides those in the folder `islands`. */
  islands?: readonly string[]
  /** Follows the sources, with hot updates. Not for production. */
  dev?: boolean
}

export function readServerOptions(options: MiddlewareOptions, isLive = false): CompileOptions {
  readIslands(options.islands)
  const compiling = readCompileOptions(options, 'base', '.', isLive)
  if (compiling.base === './')
    throw new UsageError(
      'A server has pages at any depth, so base cannot be relative. Give a path, such as /.',
    )
  return compiling
}

export const declaresIslands = ({ components }: CompileOptions, { islands }: MiddlewareOptions): boolean =>
  islands !== undefined || foldersOf(components).some((folder) => isFolder(join(folder, ISLANDS_FOLDER)))
