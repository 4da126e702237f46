import { statSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { readOptions } from '../render/options.js'
import { shortPath, UsageError } from './failure.js'
import { normalizeBase } from './links.js'
import type { PageOptions } from './page.js'
import { isWithin, realPath } from './walk.js'

/** The options that the command, `dev` and the plugins share. */
export interface SiteOptions extends PageOptions {
  /** The folder of components. Default `components`. */
  components?: string
  /** Where the site is served from. Default `/`; `./` makes links relative. */
  base?: string
}

export interface BuildOptions extends SiteOptions {
  /** The folder of pages. Default `site`. */
  input?: string
  /** Default `dist`. */
  out?: string
  /** Skips pages whose source, components and options have not changed. Default `false`. */
  incremental?: boolean
  /** `'2/3'` builds the second of three parts of the site. */
  shard?: string
  /** Threads besides the main one. Default: some, if the site is large enough to gain. */
  workers?: number
  /** Called after each file. */
  onProgress?(done: number, total: number): void
}

/** Checked, with real paths. It is plain data if `page.data` is. */
export interface Settings {
  input: string
  out: string
  components: string
  /** Beside the output, and so on its file system: the record of what was written, and files being written. */
  state: string
  base: string
  page: PageOptions
  incremental: boolean
  shard: { index: number; count: number } | undefined
  workers: number | undefined
}

export function folderOf(role: string, path: string): string {
  let isFolder = false
  try {
    isFolder = statSync(path).isDirectory()
  } catch {}
  if (isFolder) return realPath(path)
  throw new UsageError(`There is no folder of ${role} at ${shortPath(path)}.`)
}

export function checkedPageOptions(options: PageOptions): PageOptions {
  try {
    readOptions(options)
  } catch (error) {
    throw new UsageError((error as Error).message)
  }
  const { data, concurrency, timeout, limits } = options
  return { data, concurrency, timeout, limits }
}

function readShard(shard: string | undefined): Settings['shard'] {
  if (shard === undefined) return undefined
  const [index, count] = /^(\d+)\/(\d+)$/.exec(shard)?.slice(1).map(Number) ?? [0, 0]
  if (index >= 1 && index <= count) return { index: index - 1, count }
  throw new UsageError(`The shard must be i/n with i from 1 to n, such as 2/3, not "${shard}".`)
}

export function readSettings(options: BuildOptions): Settings {
  const input = folderOf('pages', options.input ?? 'site')
  const components = folderOf('components', options.components ?? 'components')
  const out = realPath(options.out ?? 'dist')
  for (const source of [input, components]) {
    if (!isWithin(out, source)) continue
    throw new UsageError(
      `The output folder ${shortPath(out)} is or holds ${shortPath(source)}, which would be overwritten. Choose another.`,
    )
  }
  const { workers } = options
  if (workers !== undefined && !(Number.isInteger(workers) && workers >= 0 && workers <= 256)) {
    throw new UsageError('The number of workers must be a whole number from 0 to 256.')
  }
  return {
    input,
    out,
    components,
    state: join(dirname(out), '.competent', basename(out)),
    base: normalizeBase(options.base),
    page: checkedPageOptions(options),
    incremental: options.incremental ?? false,
    shard: readShard(options.shard),
    workers,
  }
}
