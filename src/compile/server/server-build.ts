import type { SourceMap } from 'node:module'
import { pathToFileURL } from 'node:url'
import type { InlineConfig, Plugin, Rolldown, UserConfig } from 'vite'
import { hash } from '../../shared/node/hash.js'
import { type Path, pathOf, toPath } from '../../shared/node/paths.js'
import { withoutServerMethods } from '../browser/server-only.js'
import type { Candidate, Compiled, CompileOptions } from '../compiled.js'
import { componentModule, discover } from '../components/discover.js'
import { findComponent } from '../components/types/find-component.js'
import { Modules } from '../components/types/modules.js'
import { filesAmong, Inputs } from '../inputs.js'
import { hintAtOverruled } from '../overruled.js'
import { guardServerFiles, isServerFile } from '../server-files.js'
import { loadedModules } from '../shared-modules.js'
import { readSources } from '../sources.js'
import { finishingOf } from '../styles/minify.js'
import { isMarked, makeStyles, markStylesheets } from '../styles/stylesheets.js'
import { tailwindSources } from '../styles/tailwind.js'
import { STYLESHEET } from '../syntax.js'
import { assetsOf, build, fileNames, importPageBase, unhashedAmong, virtualModules } from '../vite.js'
import type { ModuleFolder } from './module-folder.js'
import { installedPackages } from './packages.js'

const ENTRY = 'competent:server'
const COMPONENT = 'competent:component/'
const LIBRARY = 'competent:library/'

/** No web worker starts on the server, so the server's build makes one only where its URL is imported. */
export const withoutWorkers = (): Plugin => ({
  name: 'competent:workers',
  enforce: 'pre',
  load: {
    filter: { id: { include: /[?&](?:shared)?worker(?:&|$)/, exclude: /[?&]url\b/ } },
    handler: () => "export default function () { throw new Error('A worker cannot start on the server.') }",
  },
})

/** The configuration of a build whose output this process runs. `entry` is the source of a module. */
function forNode(
  options: CompileOptions,
  entry: string,
  plugins: Plugin[],
  output: Rolldown.OutputOptions,
): InlineConfig {
  const { minify, cssMinify = minify !== false } = (options.vite as UserConfig | undefined)?.build ?? {}
  return {
    plugins: [virtualModules(ENTRY, () => entry), loadedModules(), withoutWorkers(), plugins],
    // Not in `build`, whose settings also hold for workers and for CSS, which are the browser's.
    environments: { ssr: { build: { minify: false, sourcemap: 'inline' } } },
    build: {
      ssr: true,
      ssrEmitAssets: true,
      cssCodeSplit: false,
      cssMinify: options.mode === 'production' && cssMinify,
      ...(options.urls === 'inline' && { assetsInlineLimit: () => true }),
      rolldownOptions: {
        input: ENTRY,
        transform: { target: `node${process.versions.node}` },
        output: {
          ...fileNames(options),
          entryFileNames: 'competent-server-[hash].mjs',
          chunkFileNames: 'competent-server-[hash].mjs',
          ...(options.urls === 'page' && { intro: importPageBase() }),
          sourcemapExcludeSources: true,
          sourcemapPathTransform: (source, map) => pathToFileURL(toPath(map, '..', source)).href,
          ...output,
        },
      },
    },
  }
}

function writeModules(output: Rolldown.OutputBundle, modules: ModuleFolder): string {
  const files = Object.values(output).filter(
    (file) => file.type === 'chunk' || file.fileName.endsWith('.wasm'),
  )
  const entry = files.find((file) => file.type === 'chunk' && file.isEntry) as Rolldown.OutputChunk
  return modules.write(assetsOf(files), entry.fileName)
}

/** With a new `generation`, the user's modules run again even if their code is the same. Throws `Failed`. */
export async function compile(
  options: CompileOptions,
  modules: ModuleFolder,
  generation: number,
): Promise<Compiled> {
  const { components, folder, project } = options
  const sources = new Modules(options.vite)
  const { candidates, otherExports } = discover(options, sources)
  // All exports of a listed module share one module of ours, since a library of icons has thousands.
  const isListed = ({ source }: Candidate): boolean => components[source].kind !== 'folder'
  const idOf = (candidate: Candidate, index: number): string =>
    isListed(candidate) ? LIBRARY + candidate.source : COMPONENT + index
  const importers = candidates.map((candidate, index) => {
    const name = JSON.stringify(candidate.exportName)
    if (!isListed(candidate)) return `() => import('${idOf(candidate, index)}')`
    return `() => library${candidate.source}(${name})`
  })
  const libraries = components.flatMap(({ kind }, index) =>
    kind === 'folder'
      ? []
      : `const library${index} = (name) => import('${LIBRARY}${index}').then(({ all }) => ({ default: all[name] ?? all.default?.[name] }))`,
  )
  const inputs = new Inputs()
  let finishing: UserConfig = {}
  const maps = new Map<string, SourceMap>()
  const entry = [...libraries, `export default [${importers}]`].join('\n')
  const plugins: Plugin[] = [
    ...readSources(options),
    virtualModules(COMPONENT, (index) => componentModule(candidates[Number(index)])),
    virtualModules(
      LIBRARY,
      (index) => `export * as all from ${JSON.stringify(components[Number(index)].path)}`,
    ),
    installedPackages(),
    tailwindSources(options),
    ...markStylesheets(maps),
    guardServerFiles(inputs, {
      places: () => options,
      onServer: true,
      forWorkers: () => [withoutServerMethods(options)],
    }),
    {
      name: 'competent:finishing',
      buildStart() {
        finishing = finishingOf(this.environment.getTopLevelConfig())
      },
    },
  ]
  const name = ({ moduleIds, isEntry }: Rolldown.PreRenderedChunk): string => {
    const isInstalled = !isEntry && filesAmong(moduleIds).every((id) => id.includes('/node_modules/'))
    return `competent-server-[hash]-${isInstalled ? 0 : generation}.mjs`
  }
  // While files are edited, packages stand in chunks of their own, which stay loaded.
  const groups =
    options.mode === 'development' ? [{ name: 'packages', test: /node_modules/, entriesAware: true }] : []
  const config = forNode(options, entry, plugins, {
    entryFileNames: name,
    chunkFileNames: name,
    codeSplitting: { groups },
  })
  // Bundled packages get the mode as NODE_ENV, as they do in the browser's build.
  const { output, warnings } = await build(
    options,
    { ...config, define: { 'process.env.NODE_ENV': JSON.stringify(options.mode) } },
    inputs,
  )

  const emitted = Object.values(output).filter((file) => file.type === 'asset')
  const css = emitted.find(({ fileName, source }) => fileName.endsWith('.css') && isMarked(String(source)))
  const ids = candidates.map(idOf)
  const rootIndexes = new Map([...new Set(ids)].map((id, index) => [id, index]))
  const roots = [...rootIndexes.keys()].map((id) => `\0${id}`)
  const imported = roots.map((root) => filesAmong(inputs.importsOf(root, () => true)))
  // In a file that no browser runs, `import()` of a stylesheet can only mean that pages link it.
  const asyncFiles = candidates.map(
    ({ path, exportName }) => findComponent(sources.read(path).exported(exportName, 'value'))?.asyncIn,
  )
  const serverOnly = new Set(asyncFiles)
  for (const [index, { path, origin }] of candidates.entries())
    if (!asyncFiles[index]) serverOnly.delete(origin?.path ?? path)
  const isLinked = (id: string, importer: string): boolean =>
    !STYLESHEET.test(id) ||
    /\.module\.\w+$/.test(id) ||
    serverOnly.has(pathOf(importer)) ||
    isServerFile(pathOf(importer), options)
  const uses = roots.map((root) => inputs.importsOf(root, isLinked).filter((id) => STYLESHEET.test(id)))
  const lazy = [...inputs.dynamicImports].flatMap(([importer, ids]) =>
    ids.filter((id) => !isLinked(id, importer)),
  )
  const styles = await makeStyles(
    { marked: String(css?.source ?? ''), uses, finishing, inputs, maps },
    options,
  )

  const sourcesOf = (file: Rolldown.OutputAsset): Path[] =>
    file.originalFileNames.map((name) => toPath(project, name))
  // The server reads a wasm module from among its own files.
  const published = emitted.filter(
    (file) => file !== css && !sourcesOf(file).some((path) => isServerFile(path, options)),
  )
  const assetOf = new Map(published.flatMap((file) => sourcesOf(file).map((path) => [path, file.fileName])))
  const needs = imported.map((files, index) => ({
    styles: styles.byUser[index],
    assets: files.flatMap((path) => assetOf.get(path) ?? []),
    inputs: files,
  }))
  const names = [...Object.keys(output).filter((name) => name !== css?.fileName), ...styles.assets.keys()]
  return {
    components,
    folder,
    project,
    entry: writeModules(output, modules),
    version: hash(JSON.stringify([names, candidates, styles.byUser, [...otherExports]])),
    files: candidates.map((candidate, index) => ({
      ...candidate,
      ...needs[rootIndexes.get(ids[index]) as number],
    })),
    otherExports,
    assets: new Map([...assetsOf(published), ...styles.assets]),
    unhashed: unhashedAmong(output, options),
    styles: [...styles.assets.keys()],
    inputs: filesAmong([...inputs.files(), ...sources.keys()]),
    importers: inputs.importers(),
    sheets: { linked: [...new Set(uses.flat())].map(pathOf), lazy: lazy.map(pathOf) },
    warnings: [...(options.hints ?? []), ...hintAtOverruled(options), ...warnings, ...styles.warnings],
  }
}
