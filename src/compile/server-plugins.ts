import { existsSync } from 'node:fs'
import { readFile } from 'node:fs/promises'
import { isBuiltin } from 'node:module'
import { dirname, extname, join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { type Loader, type Plugin, transform } from 'esbuild'
import { SHARED } from './esbuild.js'

/** Has Preact and this package load from where the renderer has them, by `import` and by `require` alike. */
export const sharedCopies: Plugin = {
  name: 'shared copies',
  setup(bundler) {
    bundler.onResolve({ filter: /^file:/ }, ({ path }) => ({ path, external: true }))
    bundler.onResolve({ filter: SHARED }, ({ path, kind }) =>
      kind === 'require-call'
        ? { path, namespace: 'shared' }
        : { path: import.meta.resolve(path), external: true },
    )
    // Preact 10 has a second copy for `require`, so that goes through a module that imports.
    bundler.onLoad({ filter: /./, namespace: 'shared' }, ({ path }) => ({
      contents: `export * from ${JSON.stringify(import.meta.resolve(path))}`,
    }))
  },
}

async function usesPreact(file: string): Promise<boolean> {
  const folder = /^.*node_modules[\\/](?:@[^\\/]+[\\/])?[^\\/]+/.exec(file)?.[0] ?? ''
  const manifest = join(folder, 'package.json')
  if (!existsSync(manifest)) return true
  const { dependencies, peerDependencies } = JSON.parse(await readFile(manifest, 'utf8'))
  return ['preact', 'react'].some((name) => dependencies?.[name] || peerDependencies?.[name])
}

/**
 * Leaves npm packages to Node, since they may hold native code or read their own files. Those that use Preact
 * are bundled, so that they get the shared copy and may import CSS.
 */
export const installedPackages: Plugin = {
  name: 'installed packages',
  setup(bundler) {
    bundler.onResolve({ filter: /^[^./#]/ }, async ({ path, kind, resolveDir, importer, pluginData }) => {
      if (pluginData === installedPackages || isBuiltin(path)) return undefined
      const found = await bundler.resolve(path, { kind, resolveDir, importer, pluginData: installedPackages })
      if (!/node_modules.*\.(?:[cm]?js|node)$/.test(found.path) || (await usesPreact(found.path)))
        return undefined
      return { path: kind === 'require-call' ? found.path : pathToFileURL(found.path).href, external: true }
    })
  },
}

/** Lets a bundled file find the files beside its source. */
export const ownLocation: Plugin = {
  name: 'own location',
  setup(bundler) {
    bundler.onLoad({ filter: /\.(?:[jt]sx|[cm]?[jt]s)$/ }, async ({ path }) => {
      const source = await readFile(path, 'utf8')
      if (!/import\.meta|__dirname|__filename/.test(source)) return undefined
      const [file, folder, url] = [path, dirname(path), pathToFileURL(path).href].map((text) =>
        JSON.stringify(text),
      )
      const define = {
        __filename: file,
        __dirname: folder,
        'import.meta.filename': file,
        'import.meta.dirname': folder,
        'import.meta.url': url,
      }
      const loader: Loader = extname(path) === '.tsx' ? 'tsx' : path.endsWith('ts') ? 'ts' : 'jsx'
      const options = { define, loader, jsx: 'preserve', sourcefile: path, sourcemap: 'inline' } as const
      // A syntax error is left to the bundler, which reports it with its place.
      const result = await transform(source, options).catch(() => undefined)
      return result && { contents: result.code, loader: 'jsx' }
    })
  },
}
