/** `competent bundle`: a server module that needs neither Vite nor the sources, and the assets beside it. */

import { readdirSync, readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { fileURLToPath } from 'node:url'
import { uneval } from 'devalue'
import { type CompileOptions, pathsOf } from '../compile/compiled.js'
import { type Diagnostic, type Remarks, shortPath, splitByLevel, UsageError } from '../compile/diagnostics.js'
import { buildPortable, componentId } from '../compile/server/portable-build.js'
import { Project } from '../project/project.js'
import { dirname, isFolder, isWithin, join, type Path, realPath } from '../shared/node/paths.js'
import { ownChunk } from '../shared/own-files.js'
import { checkIsOurs, writeFiles } from '../site/output/guard.js'
import { recordsWithOutput } from '../site/output/record.js'
import { BUNDLE_NOTICE } from '../site/private-files.js'
import { bundleForServer } from './compile.js'
import { type MiddlewareOptions, readServerSettings } from './settings.js'

export interface BundleResult extends Remarks {
  files: string[]
  failures: Diagnostic[]
}

const NOTICE = `// ${BUNDLE_NOTICE}`
/** Larger assets are not in the module, since workers limit its size. */
const LARGEST_EMBEDDED = 262_144

const PACKAGE = { '//': BUNDLE_NOTICE, type: 'module', imports: { '#encodings': './encodings.cjs' } }

const TYPES = `${NOTICE}
import type { Middleware, NodeRequest, RequestOptions } from 'competent/server'

export function createMiddleware<Incoming = Request | NodeRequest>(options?: RequestOptions<Incoming>): Middleware
declare const pages: Middleware
export default pages
`

const runtime = (name: 'served-bundle' | 'middleware'): string =>
  JSON.stringify(fileURLToPath(ownChunk(name)))

/** `vary` describes the `data` that it was given with, so new `data` does not inherit it. */
function entryFor(
  { components, manifest, assets }: Awaited<ReturnType<typeof bundleForServer>>,
  folder: string,
  defaults: string,
): string {
  const importers = [...components.files.values()].map(
    (file) => `() => import('${componentId(components.compiled, file)}')`,
  )
  const embedded = [...assets].map(([name, bytes]): [string, string] => [
    name,
    bytes.length > LARGEST_EMBEDDED && !/\.(?:js|css)$/.test(name)
      ? ''
      : Buffer.from(bytes).toString('base64'),
  ])
  return `import { fixedBundle, bundledAssets, importRegistry } from ${runtime('served-bundle')}
    import { makeMiddleware } from ${runtime('middleware')}
    const assets = bundledAssets(new Map(${JSON.stringify(embedded)}), ${JSON.stringify(folder)}, import.meta.url)
    const manifest = ${uneval(manifest)}
    const site = fixedBundle(manifest, await importRegistry(manifest.files, [${importers}]), assets)
    const defaults = ${defaults}
    ${EXPORTS}`
}

const LACKS_DATA =
  'This bundle lacks the data of its options, which is not plain data. Import createMiddleware from it, and call createMiddleware({ data, vary }).'

/** Without its `data`, a page might show what that hides. The default export fails only when it is used, since every importer runs it. */
const EXPORTS = `const refuse = () => { throw new Error(${JSON.stringify(LACKS_DATA)}) }
  export function createMiddleware(options) {
    if (defaults.lacksData && options?.data === undefined) refuse()
    return makeMiddleware(site, { ...defaults, ...(options?.data !== undefined && { vary: undefined }), ...options })
  }
  export default createMiddleware(defaults.lacksData && { data: refuse })`

function defaultsOf(
  { data, vary, concurrency, timeout, limits, onError }: MiddlewareOptions,
  warn: (problem: string) => void,
): string {
  if (onError)
    warn("onError is a function, so the bundle lacks it. Give it to the bundle's createMiddleware.")
  try {
    return uneval({ data, vary, concurrency, timeout, limits })
  } catch {
    warn(
      "data is not plain data, so the bundle lacks it. Give it to the bundle's createMiddleware, with its vary.",
    )
    return uneval({ lacksData: true, vary, concurrency, timeout, limits })
  }
}

/** Throws if one of a bundle's folders holds components, or lies among them. */
export function checkApart(folders: Path[], { components }: CompileOptions): void {
  const among = folders.find((path) =>
    pathsOf(components).some((source) => isWithin(source, path) || isWithin(path, source)),
  )
  if (among)
    throw new UsageError(
      `The output folder ${shortPath(dirname(among))} would be among the components. Choose another.`,
    )
}

/** Throws if the bundle would land in a site's output, which is published whole. */
function refuseSite(out: Path, project: Path): void {
  const hasPages = isFolder(out) && readdirSync(out).some((name) => /\.html?$/i.test(name))
  const built = recordsWithOutput(join(project, '.competent')).map((record) => record.out)
  const site = hasPages ? out : built.find((folder) => isWithin(folder, out))
  if (site)
    throw new UsageError(
      `${shortPath(site)} holds a site, and the bundle, which may hold secrets, would be published with it. Give --out another folder.`,
    )
}

/** Nothing is removed: pages in caches still link the assets of earlier bundles. Throws `Failed`. */
export async function writeBundle(options: MiddlewareOptions & { out?: string }): Promise<BundleResult> {
  const out = realPath(options.out ?? 'dist')
  const compiling = readServerSettings(options)
  const server = realPath(join(out, 'server'))
  const texts = new Map([
    ['index.js', ''],
    ['index.d.ts', TYPES],
    ['encodings.cjs', `${NOTICE}\n${readFileSync(createRequire(import.meta.url).resolve('#encodings'))}`],
    ['package.json', `${JSON.stringify(PACKAGE)}\n`],
  ])
  checkApart([server, realPath(join(out, 'public'))], compiling)
  refuseSite(out, compiling.project)
  for (const name of texts.keys()) checkIsOurs(join(server, name), BUNDLE_NOTICE)

  const project = new Project({ ...compiling, outputs: [server, join(out, 'public')] })
  const bundled = await bundleForServer(project).finally(() => project.close())
  const { warnings } = bundled
  const file = shortPath(join(server, 'index.js'))
  const warn = (problem: string): unknown => warnings.push({ file, problem })
  const entry = entryFor(bundled, compiling.assets, defaultsOf(options, warn))
  const { code, problems } = await buildPortable(project.options, bundled.components.compiled, entry)
  problems.forEach(warn)
  texts.set('index.js', `${NOTICE}\n${code}`)

  // The module serves the script for deferred parts itself, so that script alone is no reason for a public folder.
  const needsPublic = bundled.assets.size > 1 || bundled.manifest.prefix !== bundled.manifest.base
  const files = [
    ...[...(needsPublic ? bundled.assets : [])].map(
      ([name, bytes]) => [join(out, 'public', name), bytes] as const,
    ),
    ...[...texts].map(([name, text]) => [join(server, name), text] as const),
  ]
  return {
    files: writeFiles(files, bundled.components.compiled, options.optionsFiles),
    failures: [],
    ...splitByLevel(warnings),
  }
}
