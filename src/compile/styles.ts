import { readFile } from 'node:fs/promises'
import { dirname, relative, resolve } from 'node:path'
import { build, type Metafile, type Plugin } from 'esbuild'
import { compiling } from './diagnostics.js'
import { type Assets, assetsOf, common, hash, mediaAs } from './esbuild.js'
import { toSlashes } from './paths.js'

const MODULE = /\.module\.css$/

/**
 * esbuild names a module's classes after its file, and numbers the clashes within one bundle. With a hash of
 * its path in the file's name there are none, so every bundle gives a class the same name.
 */
function stableNames(root: string, read: Set<string>): Plugin {
  return {
    name: 'stable class names',
    setup(bundler) {
      bundler.onResolve({ filter: /^(?:\/|[a-z]+:)/ }, ({ kind, path }) =>
        kind === 'url-token' || kind === 'import-rule' ? { path, external: true } : undefined,
      )
      bundler.onResolve({ filter: MODULE }, async ({ path, pluginData, resolveDir, kind }) => {
        if (pluginData === stableNames) return undefined
        const found = await bundler.resolve(path, { resolveDir, kind, pluginData: stableNames })
        if (found.errors.length > 0) return { errors: found.errors }
        const id = hash(toSlashes(relative(root, found.path))).slice(0, 6)
        return { path: found.path.replace(MODULE, `_${id}.module.css`), pluginData: found.path }
      })
      bundler.onLoad({ filter: /\.css$/ }, async ({ path, pluginData: real = path }) => {
        read.add(real)
        return { contents: await readFile(real), loader: MODULE.test(path) ? 'local-css' : 'css' }
      })
    },
  }
}

/** Makes a CSS module, in a bundle of JavaScript, the map of its class names. */
export function cssModules(root: string): Plugin {
  return {
    name: 'CSS modules',
    setup(bundler) {
      bundler.onLoad({ filter: MODULE }, async ({ path }) => {
        const from = JSON.stringify(path)
        const { outputFiles } = await compiling(
          root,
          build({
            ...common(root),
            stdin: {
              contents: `export * from ${from}\nexport { default } from ${from}`,
              resolveDir: dirname(path),
            },
            loader: mediaAs('empty'),
            plugins: [stableNames(root, new Set())],
          }),
        )
        return { contents: outputFiles.find((file) => file.path.endsWith('.js'))?.text, loader: 'js' }
      })
    },
  }
}

/** The files that an input of a bundle imports, directly or not, in the order in which they take effect. */
export function importsOf(inputs: Metafile['inputs'], input: string, seen = new Set<string>()): string[] {
  if (seen.has(input) || !inputs[input]) return []
  seen.add(input)
  return [...inputs[input].imports.flatMap(({ path }) => importsOf(inputs, path, seen)), input]
}

export interface Styles {
  assets: Assets
  /** The asset for each source. */
  links: Map<string, string>
  /** Every file that was read. */
  inputs: string[]
}

/** One hashed file for each stylesheet, so that a page links only what its components import. */
export async function bundleStyles(root: string, sources: string[]): Promise<Styles> {
  if (sources.length === 0) return { assets: new Map(), links: new Map(), inputs: [] }
  const read = new Set<string>()
  const plugin = stableNames(root, read)
  const styles: Styles = { assets: new Map(), links: new Map(), inputs: [] }
  const bundles = sources.map((source) =>
    build({
      ...common(root),
      entryPoints: [resolve(root, source)],
      entryNames: '[name]-[hash]',
      loader: mediaAs('file'),
      minifyWhitespace: true,
      minifySyntax: true,
      plugins: [plugin],
    }),
  )
  for (const [index, { outputFiles, metafile }] of (await compiling(root, Promise.all(bundles))).entries()) {
    for (const [path, contents] of assetsOf(root, outputFiles)) {
      styles.assets.set(path, contents)
      if (path.endsWith('.css')) styles.links.set(sources[index], path)
    }
    for (const input of Object.keys(metafile.inputs)) read.add(resolve(root, input))
  }
  return { ...styles, inputs: [...read] }
}
