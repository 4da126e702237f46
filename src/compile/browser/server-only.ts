/** Keeps the server's methods, and Node's modules, out of the browser's code. */
import { readFileSync } from 'node:fs'
import type { Plugin } from 'vite'
import { Locator } from '../../scan/lines.js'
import { exists, type Path, pathOf } from '../../shared/node/paths.js'
import type { Compiled, CompileOptions } from '../compiled.js'
import { diagnosticAt, Failed, shortPath } from '../diagnostics.js'
import { chainTo, showChain } from '../server-files.js'
import { usersScripts } from '../sources.js'
import { SCRIPT } from '../syntax.js'
import { ABSENT } from './browser-modules.js'

export const SERVER_METHOD = /\b(?:server|file)Render\b/

const sourceOf = (path: Path): string => (exists(path) ? readFileSync(path, 'utf8') : '')

/** `owns` says which files are components', and not a host's. */
export const withoutServerMethods = (
  options: CompileOptions,
  owns: (path: Path) => boolean = () => true,
): Plugin => ({
  name: 'competent:server-methods',
  enforce: 'pre',
  // In the `load` hook, so that no source map and no later plugin sees the whole source.
  load: {
    filter: usersScripts(options),
    async handler(id) {
      const path = pathOf(id)
      const source = owns(path) ? sourceOf(path) : ''
      if (!SERVER_METHOD.test(source)) return null
      // The scope analyser takes 0.1 s to load, and most projects never need it.
      const { withoutServerCode } = await import('./server-code/index.js')
      const { code, leaks } = withoutServerCode({ path, source })
      const locator = new Locator(source)
      // The line itself is not shown, since it may hold the secret.
      const diagnostics = leaks.map(({ offset, problem }) => ({
        ...diagnosticAt(shortPath(path), locator, offset, problem),
        excerpt: undefined,
      }))
      if (diagnostics.length > 0) throw new Failed(diagnostics)
      return code
    },
  },
})

/** A package's compiled code is published as it is, so a server method in it fails the build. */
export const refuseServerMethodsInPackages = (
  options: CompileOptions,
  compiled: () => Compiled | undefined,
): Plugin => ({
  name: 'competent:server-methods-in-packages',
  async generateBundle(_, bundle) {
    const { include } = usersScripts(options).id
    const paths = Object.values(bundle)
      .flatMap((file) => (file.type === 'chunk' && SERVER_METHOD.test(file.code) ? file.moduleIds : []))
      .map(pathOf)
      .filter(
        (path) =>
          compiled()?.importers.has(path) &&
          SCRIPT.test(path) &&
          !include.some((pattern) => pattern.test(path)),
      )
    for (const path of paths) {
      const source = sourceOf(path)
      if (!SERVER_METHOD.test(source)) continue
      const { findServerMethod } = await import('./server-code/index.js')
      const offset = findServerMethod({ path, source })
      if (offset === undefined) continue
      const problem =
        "A package's serverRender and fileRender would go to the browser with all that they use. To have them taken out, add the folder of this file to components."
      throw new Failed([diagnosticAt(shortPath(path), new Locator(source), offset, problem)])
    }
  },
})

/**
 * Node's modules are empty in the browser. It is a failure if the bundle still uses one that the project's own code imports.
 * A package that is made for browsers too may ask for one and do without, and so may an `import()`.
 */
export const refuseNodeModules: Plugin = {
  name: 'competent:node-modules',
  generateBundle(_, bundle) {
    const importersOf = (id: string): Path[] => {
      const { importers = [], dynamicImporters = [] } = this.getModuleInfo(id) ?? {}
      return [...importers, ...dynamicImporters].filter((each) => !each.startsWith('\0')).map(pathOf)
    }
    const bundled = Object.values(bundle).flatMap((file) =>
      file.type === 'chunk'
        ? Object.keys(file.modules).filter((id) => file.modules[id].renderedLength > 0)
        : [],
    )
    for (const id of bundled.filter((each) => each.startsWith(ABSENT))) {
      const name = id.slice(ABSENT.length)
      const own = this.getModuleInfo(id)?.importers.find(
        (each) => bundled.includes(each) && !each.includes('/node_modules/'),
      )
      const chain = own ? [...chainTo(pathOf(own), importersOf), id] : chainTo(pathOf(id), importersOf)
      const problem = `An island needs one of Node's modules, which the browser lacks: ${showChain(chain)}. Use it only in serverRender, in a static parent, or under if (import.meta.env.SSR).`
      if (!own && name.startsWith('node:')) this.warn(problem)
      if (!own) continue
      const source = sourceOf(pathOf(own))
      const offset = Math.max(0, source.search(new RegExp(`["']${name}["']`)))
      throw new Failed([diagnosticAt(shortPath(pathOf(own)), new Locator(source), offset, problem)])
    }
  },
}
