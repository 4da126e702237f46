import { readdirSync } from 'node:fs'
import { basename } from 'node:path'
import { isDeepStrictEqual } from 'node:util'
import { pathsOf } from '../compile/compiled.js'
import { shortPath, UsageError } from '../compile/diagnostics.js'
import { type ProjectSettings, readProject, type SiteOptions } from '../project/options.js'
import {
  dirname,
  exists,
  isFolder,
  isWithin,
  join,
  type Path,
  realPath,
  toPath,
  toSlashes,
  upwards,
} from '../shared/node/paths.js'
import type { Converters, Generate } from './convert/types.js'
import { recordsWithOutput } from './output/record.js'

export interface BuildOptions extends SiteOptions {
  /** The folder of pages, or a list of the files and folders to publish. Default `site`. */
  input?: string | readonly string[]
  /** Makes HTML pages of the files with these extensions. */
  convert?: Converters
  /** Gives files that have no source, such as a feed or a page for each tag. */
  generate?: Generate
  /** Globs, relative to the pages, for files that are neither rendered nor copied. */
  exclude?: string | readonly string[]
  /** Default `dist`. */
  out?: string
  /** Renders the pages where they stand, and puts the assets beside them. Default `false`. */
  inPlace?: boolean
  /** Globs, relative to the pages, for files to copy although they look private. */
  include?: string | readonly string[]
  /** For `competent check`: nothing is written. @internal */
  dryRun?: boolean
  /** Skips pages whose source, components and options have not changed. Default `false`. */
  incremental?: boolean
  /** `'2/3'` builds the second of three parts of the site. */
  shard?: string
  /** The keys of islands that every shard bundles, besides those in the folder `islands`. */
  islands?: readonly string[]
  /** Threads besides the main one. Each has its own copy of the components' state. Default 0. */
  workers?: number
  /** Called after each file. */
  onProgress?(done: number, total: number): void
}

/** The options after checking, with real paths. But for `vite`, `convert` and `generate`, they are plain data if `page.data` is. */
export interface FolderSettings extends ProjectSettings {
  input: Path
  out: Path
  /** Whether those two are one. */
  inPlace: boolean
  /** The folder for the build records and the files being written. It is never inside the output. */
  cache: Path
  /** If the option `input` is a list, the only entries of the folder of pages that are read. */
  listed: Path[] | undefined
  convert: Converters | undefined
  generate: Generate | undefined
  isDev: boolean
  dryRun: boolean
  exclude: string[]
  include: string[]
  incremental: boolean
  shard: { index: number; count: number } | undefined
  workers: number
}

function readShard(shard: string | undefined): FolderSettings['shard'] {
  if (shard === undefined) return undefined
  const [index, count] = /^(\d+)\/(\d+)$/.exec(shard)?.slice(1).map(Number) ?? [0, 0]
  if (index >= 1 && index <= count) return { index: index - 1, count }
  throw new UsageError(`The shard must be i/n with i from 1 to n, such as 2/3, not "${shard}".`)
}

/** For a list, the folder of pages is the deepest one that holds all of its entries. */
function readInput(
  input: BuildOptions['input'] = 'site',
  mustExist: boolean,
): { input: Path; listed?: Path[] } {
  if (typeof input === 'string') {
    if (!mustExist || isFolder(input)) return { input: realPath(input) }
    throw new UsageError(
      `There is no folder of pages at ${shortPath(input)}. Name yours, or start one with npx competent init.`,
    )
  }
  if (!(Array.isArray(input) && input.length > 0 && input.every((each) => each && typeof each === 'string')))
    throw new UsageError(
      "input must be a folder, or a list of files and folders, such as ['README.md', 'docs'].",
    )
  // An entry that is a symbolic link keeps its own name.
  const listed = input.map((each) => join(realPath(dirname(toPath(each))), basename(toPath(each))))
  const missing = mustExist && listed.find((path) => !exists(path))
  if (missing) throw new UsageError(`input lists ${shortPath(missing)}, which is not there.`)
  const holder = upwards(dirname(listed[0])).find((folder) =>
    listed.every((path) => isWithin(folder, dirname(path))),
  )
  if (!holder) throw new UsageError('The entries of input must be on one drive.')
  return { input: holder, listed }
}

const readGlobs = (globs: string | readonly string[] = []): string[] =>
  [globs].flat().map((glob) => toSlashes(glob).replace(/^\.\/|\/$/g, ''))

/** Whether a worker would get this value unchanged. A function cannot be sent, and a `URL` arrives as `{}`. */
function canBeSent(value: unknown): boolean {
  try {
    return isDeepStrictEqual(structuredClone(value), value)
  } catch {
    return false
  }
}

/** Under `dev`, the folders of pages and of components need not exist yet. */
export function readSettings(options: BuildOptions, entryPoint: 'build' | 'dev' = 'build'): FolderSettings {
  const { inPlace = false, incremental = false, dryRun = false, workers = 0, convert } = options
  const { input, listed } = readInput(options.input, entryPoint === 'build')
  // Only shards need to be told the islands.
  const settings = readProject(
    entryPoint,
    { ...options, islands: options.shard ? options.islands : undefined },
    { isLive: entryPoint === 'dev' },
  )
  const { components, project, vite } = settings
  const out = inPlace ? input : realPath(options.out ?? 'dist')
  const nearest = upwards(out).find(exists) as Path
  if (!isFolder(nearest))
    throw new UsageError(
      `${shortPath(nearest)} is a file, or a link to nothing, and cannot hold the output. Choose another output folder.`,
    )
  if (inPlace && options.out !== undefined && realPath(options.out) !== input)
    throw new UsageError('A build in place has no other output folder. Leave one of the two out.')
  if (inPlace && (convert || options.generate))
    throw new UsageError('A build in place cannot convert pages, or generate any. Leave one of the two out.')
  if (inPlace && options.shard) throw new UsageError('A build in place cannot be cut into shards.')
  for (const source of inPlace ? [] : [input, ...pathsOf(components)]) {
    if (!isWithin(out, source)) continue
    const advice = out === input ? ", or use --in-place if it is a generator's output" : ''
    throw new UsageError(
      `The output folder ${shortPath(out)} is or holds ${shortPath(source)}, which would be overwritten. Choose another${advice}.`,
    )
  }
  const cache = join(isWithin(out, project) ? dirname(out) : project, '.competent')
  // Tailwind would find class names in old output. The records are read only if Tailwind may be in use.
  const mayScan = vite !== undefined || readdirSync(project).some((name) => name.includes('postcss'))
  const others = mayScan
    ? recordsWithOutput(cache).flatMap(({ out }) => (isWithin(out, input) ? [] : out))
    : []
  return {
    ...settings,
    pages: input,
    // With components among the pages, Vite would take their imported files for public files, which are copied.
    publicDir: listed || pathsOf(components).some((path) => isWithin(input, path)) ? undefined : input,
    outputs: [out, ...others],
    input,
    listed,
    convert,
    out,
    cache,
    inPlace,
    dryRun,
    generate: options.generate,
    isDev: entryPoint === 'dev',
    include: readGlobs(options.include),
    exclude: readGlobs(options.exclude),
    incremental,
    shard: readShard(options.shard),
    workers:
      workers > 0 && (settings.optionsFiles.length > 0 || canBeSent([settings.page, convert])) ? workers : 0,
  }
}
