import { type CompileOptions, pathsOf } from '../../compile/compiled.js'
import { shortPath, UsageError } from '../../node/diagnostics.js'
import {
  dirname,
  exists,
  isFolder,
  isWithin,
  join,
  type Path,
  realPath,
  toSlashes,
} from '../../node/paths.js'
import {
  checkedPageOptions,
  type PageOptions,
  readCompileOptions,
  readIslands,
  type SiteOptions,
} from '../../project/options.js'

export interface BuildOptions extends SiteOptions {
  /** The folder of pages. Default `site`. */
  input?: string
  /** Default `dist`. */
  out?: string
  /** Renders the pages where they stand, and puts the assets beside them. Default `false`. */
  inPlace?: boolean
  /** Globs, relative to the pages, for files to copy although they look private. */
  include?: string | readonly string[]
  /** The options file that the command read, which is not to be published, and then the files that it imports. @internal */
  optionsFiles?: string[]
  /** For `competent check`: nothing is written. @internal */
  dryRun?: boolean
  /** Skips pages whose source, components and options have not changed. Default `false`. */
  incremental?: boolean
  /** `'2/3'` builds the second of three parts of the site. */
  shard?: string
  /** The keys of islands that every shard bundles, whether it meets them or not. */
  islands?: readonly string[]
  /** Threads besides the main one. Default: some, if the site is large enough to gain. */
  workers?: number
  /** Called after each file. */
  onProgress?(done: number, total: number): void
}

/** The options after checking, with real paths. They are plain data if `page.data` is. */
export interface Settings {
  input: Path
  out: Path
  components: CompileOptions['components']
  /** The first folder of components, or else the project's. */
  folder: Path
  project: Path
  /** The folder for the build records and the files being written. It is never inside the output. */
  cache: Path
  optionsFiles: Path[]
  inPlace: boolean
  dryRun: boolean
  include: string[]
  base: string
  assets: string
  everyPage: boolean
  inlineStyles: boolean
  mode: CompileOptions['mode']
  page: PageOptions
  incremental: boolean
  shard: { index: number; count: number } | undefined
  islands: readonly string[]
  workers: number | undefined
}

function readShard(shard: string | undefined): Settings['shard'] {
  if (shard === undefined) return undefined
  const [index, count] = /^(\d+)\/(\d+)$/.exec(shard)?.slice(1).map(Number) ?? [0, 0]
  if (index >= 1 && index <= count) return { index: index - 1, count }
  throw new UsageError(`The shard must be i/n with i from 1 to n, such as 2/3, not "${shard}".`)
}

function readInclude(include: BuildOptions['include'] = []): string[] {
  const globs = [include].flat()
  if (globs.every((glob) => typeof glob === 'string' && glob))
    return globs.map((glob) => toSlashes(glob).replace(/^\.\/|\/$/g, ''))
  throw new UsageError('include must be a glob or a list of globs, such as ".github/**".')
}

/** Under `dev`, the folders of pages and of components may come later. */
export function readSettings(options: BuildOptions, mode: Settings['mode'] = 'production'): Settings {
  const { input: pages = 'site' } = options
  if (mode === 'production' && !isFolder(pages))
    throw new UsageError(
      `There is no folder of pages at ${shortPath(pages)}. Name yours, or start one with npx competent init.`,
    )
  const input = realPath(pages)
  const { components, folder, project, base, assets } = readCompileOptions(
    options,
    'base',
    '.',
    mode === 'development',
  )
  const inPlace = options.inPlace ?? false
  const out = inPlace ? input : realPath(options.out ?? 'dist')
  if (exists(out) && !isFolder(out))
    throw new UsageError(
      `The output folder ${shortPath(out)} is a file, or a link to nothing. Choose another.`,
    )
  if (inPlace && options.out !== undefined && realPath(options.out) !== input)
    throw new UsageError('A build in place has no other output folder. Leave one of the two out.')
  if (inPlace && options.shard) throw new UsageError('A build in place cannot be cut into shards.')
  for (const source of inPlace ? [] : [input, ...pathsOf(components)]) {
    if (!isWithin(out, source)) continue
    const advice = out === input ? ", or use --in-place if it is a generator's output" : ''
    throw new UsageError(
      `The output folder ${shortPath(out)} is or holds ${shortPath(source)}, which would be overwritten. Choose another${advice}.`,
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
    folder,
    project,
    cache: join(isWithin(out, project) ? dirname(out) : project, '.competent'),
    optionsFiles: options.optionsFiles?.map(realPath) ?? [],
    inPlace,
    dryRun: options.dryRun ?? false,
    include: readInclude(options.include),
    base,
    assets,
    mode,
    everyPage: options.everyPage ?? false,
    inlineStyles: options.inlineStyles ?? false,
    page: checkedPageOptions(options),
    incremental: options.incremental ?? false,
    shard: readShard(options.shard),
    islands: options.shard ? readIslands(options.islands) : [],
    workers,
  }
}
