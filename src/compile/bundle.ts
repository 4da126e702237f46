import { builtinModules } from 'node:module'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { build, type Metafile, type Plugin } from 'esbuild'
import { makeLoaderScript } from '../script/index.js'
import type { CompiledComponents } from './components.js'
import { compiling } from './diagnostics.js'
import { type Assets, assetsOf, common, SHARED } from './esbuild.js'
import { cssModules } from './styles.js'

/** The browser's code for a site. */
export interface Bundle {
  assets: Assets
  /** The loader's asset. */
  entry: string
  /** The assets that these islands need in order to wake. */
  needs(keys: readonly string[], richProps: boolean): string[]
}

const OWN_FOLDER = fileURLToPath(new URL('.', import.meta.url))
const BUILT_IN = new RegExp(`^(?:node:.*|${builtinModules.join('|')})$`)

function browserModules({ compiled, files }: CompiledComponents): Plugin {
  return {
    name: 'browser modules',
    setup(bundler) {
      const resolveFrom = (resolveDir: string, path: string) =>
        bundler.resolve(path, { resolveDir, kind: 'import-statement', pluginData: browserModules })

      bundler.onResolve({ filter: /^island:/ }, ({ path }) => ({
        path: path.slice('island:'.length),
        namespace: 'island',
      }))
      bundler.onLoad({ filter: /./, namespace: 'island' }, ({ path: key }) => ({
        contents: `import component from ${JSON.stringify(join(compiled.root, files.get(key)?.file ?? ''))}
          export default typeof component === 'function' ? component : component.default`,
        resolveDir: compiled.root,
      }))
      bundler.onResolve({ filter: SHARED }, ({ path, pluginData }) =>
        pluginData === browserModules ? undefined : resolveFrom(OWN_FOLDER, path),
      )
      // Only `serverRender` can have a use for one of Node's modules, unless a package of that name is installed.
      bundler.onResolve({ filter: BUILT_IN }, async ({ path, resolveDir, pluginData }) => {
        if (pluginData === browserModules) return undefined
        const found = await resolveFrom(resolveDir, path)
        return found.errors.length === 0 ? found : { path, namespace: 'absent', sideEffects: false }
      })
      bundler.onLoad({ filter: /./, namespace: 'absent' }, () => ({ contents: 'module.exports = {}' }))
    },
  }
}

function chunksOf(outputs: Metafile['outputs'], chunk: string, found: Set<string>): Set<string> {
  if (found.has(chunk)) return found
  found.add(chunk)
  for (const { path, kind, external } of outputs[chunk].imports) {
    if (kind === 'import-statement' && !external) chunksOf(outputs, path, found)
  }
  return found
}

/** One split, minified and hashed bundle with these components. Throws `Failed` if it cannot be made. */
export async function bundleIslands(components: CompiledComponents, keys: Iterable<string>): Promise<Bundle> {
  const { root } = components.compiled
  const map = Object.fromEntries([...keys].sort().map((key) => [`island:${key}`, [key]]))
  const { outputFiles, metafile } = await compiling(
    root,
    build({
      ...common(root),
      stdin: { contents: makeLoaderScript({ map }), resolveDir: root, sourcefile: 'loader' },
      entryNames: 'loader-[hash]',
      splitting: true,
      minify: true,
      target: 'es2022',
      define: { __dirname: '""', __filename: '""' },
      plugins: [browserModules(components), cssModules(root)],
    }),
  )
  const chunkFor = new Map(
    Object.entries(metafile.outputs).map(([chunk, { entryPoint }]) => [entryPoint, chunk]),
  )
  const entry = chunkFor.get('loader') as string
  const inputFor = new Map(
    metafile.inputs.loader.imports.map(({ original, path }) => [original ?? path, path]),
  )
  return {
    assets: assetsOf(root, outputFiles),
    entry,
    needs(eager, richProps) {
      if (eager.length === 0) return []
      const modules = ['competent/runtime/mount', 'preact', ...eager.map((key) => `island:${key}`)]
      if (richProps) modules.push('competent/runtime/decode')
      const found = new Set<string>()
      for (const name of modules)
        chunksOf(metafile.outputs, chunkFor.get(inputFor.get(name)) as string, found)
      return [...found]
    },
  }
}
