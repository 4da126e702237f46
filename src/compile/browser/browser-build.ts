import { posix } from 'node:path'
import { minifySync, type Rolldown } from 'vite'
import { isPlain } from '../../common/plain.js'
import { PARTS } from '../../common/record.js'
import { hash } from '../../node/hash.js'
import { toPath } from '../../node/paths.js'
import { makeSiteLoader } from '../../script/index.js'
import { AssetIndex } from '../asset-index.js'
import type { Bundle, CompileOptions, ComponentFile } from '../compiled.js'
import type { CompiledComponents } from '../components/components.js'
import { keysOf } from '../components/keys.js'
import { Inputs } from '../inputs.js'
import { guardServerFiles } from '../server-files.js'
import { browserConstants } from '../sources.js'
import { assetsOf, build, fileNames, unhashedAmong, usersOutput } from '../vite.js'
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
  const chunks = Object.values(output).filter((file) => file.type === 'chunk')
  const chunkOf = (id: string): string =>
    (chunks.find(({ facadeModuleId }) => facadeModuleId === `\0${id}`) as Rolldown.OutputChunk).fileName
  const isJoined = chunks.some(({ facadeModuleId }) => facadeModuleId === `\0${runtimeId(BOTH)}`)
  const runtime = (part: string): string => chunkOf(runtimeId(moduleFor(part, isJoined)))
  const island = (key: string): string => chunkOf(islandId(islands.get(key) as ComponentFile))
  const withImports = (names: string[]): string[] => {
    const found = new Set(names)
    for (const name of found)
      for (const each of (output[name] as Rolldown.OutputChunk).imports) if (output[each]) found.add(each)
    return [...found]
  }

  const urls = (chunk: string): string[] =>
    withImports([chunk]).map((name) => `./${posix.relative(folder, name)}`)
  const source = makeSiteLoader({
    components: new Map([...islands.keys()].map((key) => [key, urls(island(key))])),
    runtime: new Map(parts.map((part) => [part, urls(runtime(part))])),
  })
  const { code } = minifySync('loader.js', source, { module: true })
  const entry = posix.join(folder, `loader-${hash(code).slice(0, 8)}.js`)
  const needsOf = (key: string) => ({
    scripts: withImports([runtime('mount'), runtime('preact'), island(key)]),
    styles: withImports([island(key)])
      .flatMap((name) => stylesOf(output[name] as Rolldown.OutputChunk))
      .filter(
        (name) => (output[name] as Rolldown.OutputAsset | undefined)?.source.length && linksStyle(name),
      ),
  })
  const optional = PARTS.filter((part) => parts.includes(part)).map((part) => [
    part,
    withImports([runtime(part)]),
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
const ALWAYS_LOADED = {
  name: BOTH,
  test: new RegExp(
    `${runtimeId(BOTH)}$|__competent-mount\\.js$|[\\\\/]preact[\\\\/](?:hooks[\\\\/])?dist[\\\\/]`,
  ),
}

/** To the user, an island's script is a chunk, though it is an entry of our build. */
function usersNames(options: CompileOptions): Rolldown.OutputOptions {
  const { chunkFileNames, entryFileNames = chunkFileNames } = usersOutput(options)
  return {
    ...(chunkFileNames && { chunkFileNames }),
    ...(entryFileNames && { entryFileNames: chunkFileNames ?? entryFileNames }),
  }
}

/** One split, minified and hashed bundle with these islands. Throws `Failed` if it cannot be made. */
export async function bundleIslands(
  options: CompileOptions,
  components: CompiledComponents,
  islands: Islands,
): Promise<Bundle> {
  const { sheets } = components.compiled
  const linked = new Set(sheets.linked)
  const lazy = new Set(sheets.lazy)
  const inputs = new Inputs()
  const isJoined = ![...islands.keys()].some((key) =>
    isPlain(components.registry.components.get(key) as object),
  )
  const compiled = () => components.compiled
  const { output, warnings } = await build(
    options,
    {
      plugins: [
        guardServerFiles(inputs, {
          places: () => options,
          forWorkers: () => [withoutServerMethods(options, compiled)],
        }),
        browserPlugins(options, compiled),
        withoutLinkedStyles((path) => linked.has(path) && !lazy.has(path)),
      ],
      build: {
        cssCodeSplit: true,
        modulePreload: { polyfill: false },
        rolldownOptions: {
          input: [...entriesOf(islands, options, isJoined)].reduce<Record<string, string>>(
            (input, [id, name]) => Object.assign(input, { [name in input ? `${name}-island` : name]: id }),
            {},
          ),
          preserveEntrySignatures: 'allow-extension',
          output: {
            ...fileNames(options),
            ...usersNames(options),
            ...(isJoined && { codeSplitting: { groups: [ALWAYS_LOADED] } }),
          },
          transform: { define: browserConstants(options.mode) },
        },
      },
    },
    inputs,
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
  return { scripts, unhashed, warnings, assets }
}
