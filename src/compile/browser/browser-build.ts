import { posix } from 'node:path'
import { minifySync, type Plugin, type Rolldown } from 'vite'
import { asyncIsland, isAsyncFunction } from '../../render/islands/island.js'
import { makeSiteLoader } from '../../rule/script/index.js'
import { hash } from '../../shared/node/hash.js'
import { toPath } from '../../shared/node/paths.js'
import { isPlain } from '../../shared/plain.js'
import { PARTS } from '../../shared/record.js'
import { AssetIndex } from '../asset-index.js'
import type { Bundle, CompileOptions, ComponentFile } from '../compiled.js'
import type { CompiledComponents } from '../components/components.js'
import { keysOf } from '../components/keys.js'
import { Failed, shortPath } from '../diagnostics.js'
import { filesAmong, Inputs } from '../inputs.js'
import { guardServerFiles } from '../server-files.js'
import { browserConstants } from '../sources.js'
import { assetsOf, type Built, build, fileNames, unhashedAmong, usersOutput } from '../vite.js'
import { BOTH, islandId, runtimeId, runtimePartsOf, withoutLinkedStyles } from './browser-modules.js'
import { browserPlugins } from './plugins.js'
import { withoutServerMethods } from './server-only.js'

/** The components that are islands, by key. */
export type Islands = Map<string, ComponentFile>

export const islandsAmong = ({ files }: CompiledComponents, keys: Iterable<string>): Islands =>
  new Map(
    [...new Set(keys)]
      .sort()
      .flatMap((key) => (files.has(key) ? [[key, files.get(key) as ComponentFile]] : [])),
  )

const moduleFor = (part: string, isJoined: boolean): string =>
  isJoined && /^(?:mount|preact)$/.test(part) ? BOTH : part

/** The ids of the modules that the loader imports, each with a name for its chunk. */
export const entriesOf = (islands: Islands, options: CompileOptions, isJoined = false): Map<string, string> =>
  new Map([
    ...runtimePartsOf(options)
      .map((part) => moduleFor(part, isJoined))
      .map((part): [string, string] => [runtimeId(part), part]),
    ...[...islands.values()].map((file): [string, string] => [islandId(file), keysOf(file)[0]]),
  ])

function stylesOf({ viteMetadata }: Rolldown.OutputChunk): string[] {
  if (viteMetadata?.importedCss) return [...viteMetadata.importedCss]
  throw new Error(
    "This Vite does not tell a chunk's CSS in viteMetadata. Install an earlier one, or a later competent.",
  )
}

/** The name of the chunk that was built from the virtual module with this id. */
export const chunkOf = (output: Rolldown.OutputBundle, id: string): string =>
  Object.values(output).find((file) => file.type === 'chunk' && file.facadeModuleId === `\0${id}`)
    ?.fileName as string

/** These chunks, and all that they import statically. */
export function withImports(output: Rolldown.OutputBundle, names: string[]): string[] {
  const found = new Set(names)
  for (const name of found)
    for (const each of (output[name] as Rolldown.OutputChunk).imports) if (output[each]) found.add(each)
  return [...found]
}

/**
 * Makes the loader for chunks that have been built. It stays out of Vite's build, which would add a helper for
 * preloading that is half its size. `linksStyle` chooses the islands' stylesheets that pages are to link.
 */
export function withLoader(
  output: Rolldown.OutputBundle,
  islands: Islands,
  options: CompileOptions,
  linksStyle: (asset: string) => boolean,
): Bundle {
  const { assets: folder } = options
  const parts = runtimePartsOf(options)
  const isJoined = Boolean(chunkOf(output, runtimeId(BOTH)))
  const runtime = (part: string): string => chunkOf(output, runtimeId(moduleFor(part, isJoined)))
  const island = (key: string): string => chunkOf(output, islandId(islands.get(key) as ComponentFile))

  const urls = (chunk: string): string[] =>
    withImports(output, [chunk]).map((name) => `./${posix.relative(folder, name)}`)
  const source = makeSiteLoader({
    components: new Map([...islands.keys()].map((key) => [key, urls(island(key))])),
    runtime: new Map(parts.map((part) => [part, urls(runtime(part))])),
  })
  const { code } = minifySync('loader.js', source, { module: true })
  const entry = posix.join(folder, `loader-${hash(code).slice(0, 8)}.js`)
  const needsOf = (key: string) => ({
    scripts: withImports(output, [runtime('mount'), runtime('preact'), island(key)]),
    styles: withImports(output, [island(key)])
      .flatMap((name) => stylesOf(output[name] as Rolldown.OutputChunk))
      .filter(
        (name) => (output[name] as Rolldown.OutputAsset | undefined)?.source.length && linksStyle(name),
      ),
  })
  const optional = PARTS.filter((part) => parts.includes(part)).map((part) => [
    part,
    withImports(output, [runtime(part)]),
  ])
  return {
    assets: new Map([[entry, Buffer.from(code)]]),
    unhashed: unhashedAmong(output, options),
    scripts: {
      entry,
      parts: Object.fromEntries(optional),
      islands: new Map([...islands.keys()].map((key) => [key, needsOf(key)])),
    },
    warnings: [],
  }
}

/** One chunk compresses better than three, and takes one request. */
const withPreact = (runtime: string) => ({
  name: BOTH,
  test: new RegExp(`${runtime}$|__competent-mount\\.js$|[\\\\/]preact[\\\\/](?:hooks[\\\\/])?dist[\\\\/]`),
})

/**
 * The user's patterns for file names. Islands are entries of our build, but users expect `chunkFileNames` to name
 * them.
 */
function usersNames(options: CompileOptions): Rolldown.OutputOptions {
  const { chunkFileNames, entryFileNames = chunkFileNames } = usersOutput(options)
  return {
    ...(chunkFileNames && { chunkFileNames }),
    ...(entryFileNames && { entryFileNames: chunkFileNames ?? entryFileNames }),
  }
}

/**
 * Runs Vite on the browser's side of the components, behind the guard on server code. `entries` has a name for each
 * module's chunk, and Preact is put into the chunk of the module `joined`.
 */
export function buildForBrowser(
  options: CompileOptions,
  components: CompiledComponents,
  entries: Map<string, string>,
  joined: string | undefined,
  plugins: Plugin[] = [],
): Promise<Built> {
  const { sheets } = components.compiled
  const linked = new Set(sheets.linked)
  const lazy = new Set(sheets.lazy)
  const inputs = new Inputs()
  const compiled = () => components.compiled
  return build(
    options,
    {
      plugins: [
        plugins,
        guardServerFiles(inputs, {
          places: () => options,
          forWorkers: () => [withoutServerMethods(options)],
        }),
        browserPlugins(options, compiled),
        withoutLinkedStyles((path) => linked.has(path) && !lazy.has(path)),
      ],
      build: {
        cssCodeSplit: true,
        modulePreload: { polyfill: false },
        rolldownOptions: {
          input: [...entries].reduce<Record<string, string>>(
            (input, [id, name]) => Object.assign(input, { [name in input ? `${name}-island` : name]: id }),
            {},
          ),
          preserveEntrySignatures: 'allow-extension',
          output: {
            ...fileNames(options),
            ...usersNames(options),
            ...(joined && { codeSplitting: { groups: [withPreact(joined)] } }),
          },
          transform: { define: browserConstants(options.mode) },
        },
      },
    },
    inputs,
  )
}

/** A server bundles the declared islands before any is rendered, and an async component's code is meant for the server. */
function refuseAsync({ registry }: CompiledComponents, islands: Islands): void {
  const found = [...islands].filter(([key]) => isAsyncFunction(registry.components.get(key)))
  if (found.length > 0)
    throw new Failed(found.map(([key, { path }]) => ({ file: shortPath(path), problem: asyncIsland(key) })))
}

/** One split, minified and hashed bundle with these islands. Throws `Failed` if it cannot be made. */
export async function bundleIslands(
  options: CompileOptions,
  components: CompiledComponents,
  islands: Islands,
): Promise<Bundle> {
  refuseAsync(components, islands)
  const linked = new Set(components.compiled.sheets.linked)
  const isJoined = ![...islands.keys()].some((key) =>
    isPlain(components.registry.components.get(key) as object),
  )
  const { output, warnings } = await buildForBrowser(
    options,
    components,
    entriesOf(islands, options, isJoined),
    isJoined ? runtimeId(BOTH) : undefined,
  )
  // A stylesheet that one module imports and another loads lazily has a file of its own, and pages link it already.
  const isLinked = (name: string): boolean =>
    (output[name] as Rolldown.OutputAsset).originalFileNames.some((file) =>
      linked.has(toPath(options.project, file)),
    )
  const {
    scripts,
    unhashed,
    assets: loader,
  } = withLoader(output, islands, options, (name) => !isLinked(name))
  const index = new AssetIndex(new Map([...assetsOf(Object.values(output)), ...loader]))
  const assets = index.withNeeds([
    scripts.entry,
    ...[...scripts.islands.values()].flatMap(({ styles }) => styles),
    ...index.outside(options.assets),
  ])
  const inputs = filesAmong(
    Object.values(output).flatMap((file) => (file.type === 'chunk' ? file.moduleIds : [])),
  )
  return { scripts, unhashed, warnings, assets, inputs }
}
