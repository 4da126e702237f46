/** Keeps the server's methods, and Node's modules, out of the browser's code. */
import { readFileSync } from 'node:fs'
import type { Plugin } from 'vite'
import { findingAt, lineOf, shortPath } from '../../node/diagnostics.js'
import { exists, type Path, pathOf } from '../../node/paths.js'
import { Locator } from '../../scan/lines.js'
import type { Compiled, CompileOptions } from '../compiled.js'
import { chainTo, showChain } from '../server-files.js'
import { usersScripts } from '../sources.js'
import { SCRIPT } from '../syntax.js'
import { ABSENT } from './browser-modules.js'

export const SERVER_METHOD = /\b(?:server|file)Render\b/

const sourceOf = (path: Path): string => (exists(path) ? readFileSync(path, 'utf8') : '')

/** The files that import `path`, directly or not. */
function dependentsOf(path: Path, compiled: Compiled | undefined): Path[] {
  const found = new Set([path])
  for (const each of found) for (const importer of compiled?.importers.get(each) ?? []) found.add(importer)
  return [...found].filter((each) => each !== path && SCRIPT.test(each))
}

/** `compiled` gives the server's last build, and `owns` says which files are components', and not a host's. */
export const withoutServerMethods = (
  options: CompileOptions,
  compiled: () => Compiled | undefined,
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
      const importers = dependentsOf(path, compiled()).map((each) => ({
        path: shortPath(each),
        source: sourceOf(each),
      }))
      const { code, leftovers } = withoutServerCode({ path, source }, importers)
      const locator = new Locator(source)
      for (const { offset, problem, isHint } of leftovers)
        this.warn(
          lineOf({
            ...findingAt(shortPath(path), locator, offset, problem),
            hint: isHint ? problem : undefined,
          }),
        )
      return code
    },
  },
})

/** A package's compiled code is published as it is. A server method in it gets a warning. */
export const warnOfServerMethodsInPackages = (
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
        "A package's serverRender and fileRender go to the browser with all that they use. To have them taken out, add the folder of this file to components."
      this.warn(lineOf(findingAt(shortPath(path), new Locator(source), offset, problem)))
    }
  },
})

export const warnOfNodeModules: Plugin = {
  name: 'competent:node-modules',
  buildEnd() {
    if (this.environment.mode !== 'build') return
    const importersOf = (id: string): Path[] => {
      const { importers = [], dynamicImporters = [] } = this.getModuleInfo(id) ?? {}
      return [...importers, ...dynamicImporters].filter((each) => !each.startsWith('\0')).map(pathOf)
    }
    for (const id of [...this.getModuleIds()].filter((each) => each.startsWith(ABSENT))) {
      // A package that is made for browsers too may ask for `fs` and do without, but never for `node:fs`.
      if (id.includes('node:') || importersOf(id).some((each) => !each.includes('/node_modules/')))
        this.warn(
          `An island takes one of Node's modules to the browser: ${showChain(chainTo(pathOf(id), importersOf))}. It is empty there. Use it only in serverRender, or in a static parent.`,
        )
    }
  },
}
