import { basename, join, resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import { build, type Metafile } from 'esbuild'
import { compiling, Failed } from './diagnostics.js'
import { type Assets, common } from './esbuild.js'
import { isComponentFile } from './keys.js'
import { installedPackages, ownLocation, sharedCopies } from './server-plugins.js'
import { bundleStyles, cssModules, importsOf } from './styles.js'
import { type Tree, walk } from './walk.js'

/** A file with a default export. */
export interface ComponentFile {
  /** Relative to the components' folder. */
  file: string
  /** The assets with its CSS, in order. */
  styles: string[]
  /** Its own file and all that it imports. */
  inputs: string[]
}

/** A folder of components, compiled for the server. It is plain data, so it can go to a worker. */
export interface Compiled {
  root: string
  /** From `bundleForNode`. */
  code: string
  files: ComponentFile[]
  assets: Assets
  /** Every file that was read. */
  inputs: string[]
}

export const SERVER_FILE = 'competent-server.mjs'

/** `out` is an output folder, which may lie among the components. */
export const componentTree = (root: string, out?: string): Tree =>
  walk(root, (name, path) => path === out || /^(?:node_modules$|\.)/.test(basename(name)))

/** Helpers are told from components without running them, since a helper may be for the browser alone. */
async function withDefaultExport(root: string, files: string[]): Promise<string[]> {
  const entryPoints = files.map((file, index) => ({ in: join(root, file), out: `${index}` }))
  const { metafile } = await build({ ...common(root), bundle: false, entryPoints })
  const found = Object.entries(metafile.outputs).filter(([, { exports }]) => exports.includes('default'))
  const indexes = new Set(found.map(([path]) => Number.parseInt(basename(path), 10)))
  return files.filter((_, index) => indexes.has(index))
}

/** One module for Node, whose default export has a function to import each of the files. */
export async function bundleForNode(
  root: string,
  files: string[],
): Promise<{ code: string; metafile: Metafile }> {
  const imports = files.map((file) => `() => import(${JSON.stringify(resolve(root, file))})`)
  const { outputFiles, metafile } = await compiling(
    root,
    build({
      ...common(root),
      outdir: undefined,
      outfile: SERVER_FILE,
      stdin: {
        contents: `export default [${imports.join()}]`,
        resolveDir: root,
        sourcefile: 'competent-server',
      },
      platform: 'node',
      target: `node${process.versions.node}`,
      sourcemap: 'inline',
      sourcesContent: false,
      sourceRoot: `${pathToFileURL(root)}/`,
      banner: {
        js: `import { createRequire as __require$ } from 'node:module'; const require = __require$(${JSON.stringify(join(root, SERVER_FILE))});`,
      },
      plugins: [sharedCopies, installedPackages, cssModules(root), ownLocation],
    }),
  )
  return { code: outputFiles[0].text, metafile }
}

/** Throws `Failed` if a file does not compile. */
export async function compile(root: string, out?: string): Promise<Compiled> {
  const tree = componentTree(root, out)
  if (tree.failures.length > 0) throw new Failed(tree.failures)
  const files = await compiling(root, withDefaultExport(root, [...tree.files.keys()].filter(isComponentFile)))
  const { code, metafile } = await bundleForNode(root, files)

  // The entry lists its imports as they were resolved, which a link may have changed.
  const inputs = metafile.inputs['competent-server'].imports.map(({ path }) =>
    importsOf(metafile.inputs, path),
  )
  const isCss = (input: string): boolean => input.endsWith('.css')
  const styles = await bundleStyles(root, [...new Set(inputs.flat().filter(isCss))])
  const onDisk = (paths: string[]): string[] =>
    paths.filter((path) => !path.startsWith('shared:')).map((path) => resolve(root, path))
  return {
    root,
    code,
    files: files.map((file, index) => ({
      file,
      styles: inputs[index].flatMap((input) => styles.links.get(input) ?? []),
      inputs: onDisk(inputs[index]),
    })),
    assets: styles.assets,
    inputs: [...onDisk(inputs.flat()), ...styles.inputs],
  }
}
