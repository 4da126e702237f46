/** Which npm packages the server's bundle holds, and which are left to Node. */
import { existsSync, readFileSync } from 'node:fs'
import { isBuiltin } from 'node:module'
import { isAbsolute } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'
import { createFilter, createIdResolver, type Plugin, type ResolvedConfig } from 'vite'
import { dirname, join, type Path, pathOf, realPath, toPath, upwards } from '../../shared/node/paths.js'
import { loadedFrom, SHARED_PACKAGES } from '../shared-modules.js'
import { parse } from '../syntax.js'

const COMMON_JS = '\0competent:commonjs:'
const PACKAGE = /^.*node_modules\/((?:@[^/]+\/)?[^/]+)/
const IMPORTS_SHARED = /(?:\bfrom|\brequire\()\s*["']p?react(?:-dom)?["'/]/

const IMPORTS_STYLES = /(?:\b(?:from|import)|\brequire\()\s*["'][^"']+\.(?:css|less|s[ac]ss)["']/

interface Manifest {
  type?: string
  dependencies?: object
  peerDependencies?: object
  optionalDependencies?: object
  gypfile?: boolean
}

/** The installed package that a module is in. */
export function packageOf(id = ''): { folder?: Path; name?: string } {
  const [folder, name] = PACKAGE.exec(pathOf(id)) ?? []
  return folder ? { folder: toPath(folder), name } : {}
}

function manifestOf(folder: Path): Manifest | undefined {
  const path = join(folder, 'package.json')
  return existsSync(path) ? JSON.parse(readFileSync(path, 'utf8')) : undefined
}

const LOADS_BINARY = /^(?:bindings|node-gyp-build|prebuild-install|node-addon-api)$|node-pre-gyp$|linux-x64/

export function hasNativeCode(folder: Path): boolean {
  const { gypfile, dependencies, optionalDependencies } = manifestOf(folder) ?? {}
  return (
    gypfile ||
    Object.keys({ ...dependencies, ...optionalDependencies }).some((name) => LOADS_BINARY.test(name))
  )
}

function dependencyOf(folder: Path, name: string): Path | undefined {
  const found = upwards(folder)
    .map((each) => join(each, 'node_modules', name))
    .find((each) => existsSync(join(each, 'package.json')))
  return found && realPath(found)
}

/**
 * A second copy of `@preact/signals`, from a later compilation, breaks the first. So Node loads it, if it resolves to
 * our Preact.
 */
const isLoadedOnce = (name: string, folder: Path): boolean =>
  name === '@preact/signals' &&
  dependencyOf(folder, 'preact') === dependencyOf(toPath(fileURLToPath(import.meta.url), '..'), 'preact')

/** Whether a package needs Preact or React, itself or through others. */
function reachesPreact(start: Path): boolean {
  const folders = new Set([start])
  for (const folder of folders) {
    const manifest = manifestOf(folder)
    if (!manifest) return folder === start
    for (const name of Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies })) {
      if (SHARED_PACKAGES.includes(name)) return true
      const found = dependencyOf(folder, name)
      if (found) folders.add(found)
    }
  }
  return false
}

function isModule(path: Path, source: string): boolean {
  if (!path.endsWith('.js')) return path.endsWith('.mjs')
  const type = upwards(dirname(path)).map(manifestOf).find(Boolean)?.type
  return type
    ? type === 'module'
    : /^\s*export\b|[;}]export\b/m.test(source) && parse(path, source).module.hasModuleSyntax
}

const matcher = (list: ResolvedConfig['ssr']['noExternal']): ((name: string) => boolean) =>
  list === true || !list || [list].flat().length === 0
    ? () => list === true
    : createFilter(list, undefined, { resolve: false })

/**
 * Leaves npm packages to Node, since they may hold native code or read their own files. Those that reach Preact
 * are bundled, so that they get the shared copy and may import CSS.
 */
export function installedPackages(): Plugin {
  const reaches = new Map<string, boolean>()
  let asNode: ReturnType<typeof createIdResolver>
  let isInternal = matcher(undefined)
  let isExternal = matcher(undefined)
  return {
    name: 'competent:packages',
    enforce: 'pre',
    config({ ssr = {} }) {
      ;[isInternal, isExternal] = [matcher(ssr.noExternal), matcher(ssr.external)]
      // Vite would leave a bare name, which cannot be resolved from where the bundle is.
      return { ssr: Object.assign(ssr, { noExternal: true, external: [] }) }
    },
    configResolved(config) {
      asNode = createIdResolver(config, { conditions: ['node'], mainFields: ['main'] })
    },
    resolveId: {
      filter: { id: /^[^./#\0]/ },
      async handler(id, importer, options) {
        if (id.startsWith('file:')) return { id, external: true }
        // On Windows, an absolute path starts with a letter too.
        if (isBuiltin(id) || isAbsolute(id)) return null
        const found = await this.resolve(id, importer, options)
        const { folder, name = '' } = packageOf(found?.id)
        if (!found || !folder || !/\.(?:[cm]?js|node)$/.test(found.id) || isInternal(name)) return found
        if (isLoadedOnce(name, folder))
          return loadedFrom(
            pathToFileURL((await asNode(this.environment, id, importer)) ?? found.id).href,
            options.kind,
          )
        const mayBundle = !isExternal(name)
        if (mayBundle && !reaches.has(folder)) reaches.set(folder, reachesPreact(folder))
        if (mayBundle && reaches.get(folder)) return found

        if (options.kind === 'require-call') return { id: found.id, external: true }
        const path = await asNode(this.environment, id, importer).catch(() => undefined)
        if (!path || !existsSync(path)) return found
        const source = readFileSync(path, 'utf8')
        // Some packages use React without saying so, and Node cannot import a stylesheet.
        if (mayBundle && (IMPORTS_SHARED.test(source) || IMPORTS_STYLES.test(source))) return found
        return isModule(toPath(path), source)
          ? { id: pathToFileURL(path).href, external: true }
          : `${COMMON_JS}${path}?`
      },
    },
    // With `require`, any name can be imported. The default export is `module.exports`, as in Node.
    load: {
      filter: { id: new RegExp(`^${COMMON_JS}`) },
      handler(id) {
        const path = JSON.stringify(id.slice(COMMON_JS.length, -1))
        return `const all = require('node:module').createRequire(${path})(${path})
          module.exports = all?.__esModule ? { ...all, __esModule: false } : all`
      },
    },
  }
}
