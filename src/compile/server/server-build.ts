import { resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import type { InlineConfig, Plugin, Rolldown } from 'vite'
import type { Compiled, CompileOptions } from '../compiled.js'
import { componentModule, findCandidates } from '../components/discover.js'
import { Modules } from '../components/types/modules.js'
import { hash } from '../hash.js'
import { filesAmong, type Inputs, importsOf, noteInputs } from '../inputs.js'
import { loadedModules } from '../shared-modules.js'
import { readSources } from '../sources.js'
import { isMarked, makeStyles, markStylesheets, STYLESHEET } from '../styles/stylesheets.js'
import { tailwindSources } from '../styles/tailwind.js'
import { assetsOf, build, fileNames, virtualModules } from '../vite.js'
import { ModuleFolder } from './module-folder.js'
import { installedPackages } from './packages.js'

const ENTRY = 'competent:server'
const COMPONENT = 'competent:component/'

/** A build that this process runs. The entry is the source of a module. */
function forNode(
  options: CompileOptions,
  entry: string,
  plugins: Plugin[],
  output: Rolldown.OutputOptions,
): InlineConfig {
  return {
    plugins: [virtualModules(ENTRY, () => entry), loadedModules, readSources(options), plugins],
    build: {
      ssr: true,
      ssrEmitAssets: true,
      target: `node${process.versions.node}`,
      minify: false,
      sourcemap: 'inline',
      cssCodeSplit: false,
      cssMinify: false,
      ...(options.urls === 'inline' && { assetsInlineLimit: () => true }),
      rolldownOptions: {
        input: ENTRY,
        output: {
          ...fileNames(options),
          entryFileNames: 'competent-server-[hash].mjs',
          chunkFileNames: 'competent-server-[hash].mjs',
          sourcemapExcludeSources: true,
          sourcemapPathTransform: (source, map) => pathToFileURL(resolve(map, '..', source)).href,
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

/** The default export of an options file. */
export async function importOptions(path: string, options: CompileOptions): Promise<unknown> {
  const entry = `export default () => import(${JSON.stringify(path)})`
  const { output } = await build(options, forNode(options, entry, [installedPackages(true)], {}))
  const { default: load } = await import(writeModules(output, new ModuleFolder()))
  const exported = (await load()).default
  return exported?.__esModule ? exported.default : exported
}

/** With a new `generation`, the user's modules run anew even if their code is the same. Throws `Failed`. */
export async function compile(
  options: CompileOptions,
  modules: ModuleFolder,
  generation: number,
): Promise<Compiled> {
  const { folder, project } = options
  const sources = new Modules()
  const candidates = findCandidates(options, sources)
  const inputs: Inputs = { imports: new Map(), others: new Set() }
  const entry = `export default [${candidates.map((_, index) => `() => import('${COMPONENT}${index}')`)}]`
  const plugins = [
    virtualModules(COMPONENT, (index) => componentModule(candidates[Number(index)])),
    installedPackages(false),
    tailwindSources(options),
    ...markStylesheets,
    noteInputs(inputs),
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
  const { output, warnings } = await build(options, config)

  const emitted = Object.values(output).filter((file) => file.type === 'asset')
  const css = emitted.find(({ fileName, source }) => fileName.endsWith('.css') && isMarked(String(source)))
  const imported = candidates.map((_, index) => importsOf(inputs.imports, `\0${COMPONENT}${index}`))
  const uses = imported.map((ids) => ids.filter((id) => STYLESHEET.test(id)))
  const styles = await makeStyles(String(css?.source ?? ''), uses, options)
  const names = [...Object.keys(output).filter((name) => name !== css?.fileName), ...styles.assets.keys()]
  return {
    folder,
    project,
    entry: writeModules(output, modules),
    version: hash(JSON.stringify([names, candidates, styles.byUser])),
    files: candidates.map((candidate, index) => ({
      ...candidate,
      styles: styles.byUser[index],
      inputs: filesAmong(imported[index]),
    })),
    assets: new Map([...assetsOf(emitted.filter((file) => file !== css)), ...styles.assets]),
    styles: [...styles.assets.keys()],
    inputs: filesAmong([...inputs.imports.keys(), ...inputs.others, ...sources.keys()]),
    warnings: [...warnings, ...styles.warnings],
  }
}
