/** The modules that the browser's side is made of, in a build and under a dev server alike. */
import { builtinModules, createRequire } from 'node:module'
import { isAbsolute } from 'node:path'
import type { Plugin } from 'vite'
import { CHUNKS, hasSignals, SIGNALS } from '../../rule/script/assets.js'
import { type Path, pathOf } from '../../shared/node/paths.js'
import { secret } from '../../shared/placeholders.js'
import type { CompileOptions, ComponentFile } from '../compiled.js'
import { componentModule } from '../components/discover.js'
import { STYLESHEET } from '../syntax.js'
import { virtualModules } from '../vite.js'

const ISLAND = 'competent:island/'
const RUNTIME = 'competent:runtime/'
export const ABSENT = '\0competent:absent/'

const RUNTIME_SOURCES: Record<string, string> = {
  ...Object.fromEntries(CHUNKS.map((chunk) => [chunk, `export * from 'competent/runtime/${chunk}'`])),
  // Exported by name, so that the rest of Preact is tree-shaken unless a component uses it.
  preact: "export { Component, h, hydrate, options, render } from 'preact'",
  signals: `export { signal } from '${SIGNALS}'`,
}

/** Stands for both `mount` and `preact`, where no island does without Preact. */
export const BOTH = 'runtime'

/** The names of the loader's options for the modules that it imports, besides components. */
export const runtimePartsOf = ({ project }: Pick<CompileOptions, 'project'>): string[] =>
  Object.keys(RUNTIME_SOURCES).filter((part) => part !== 'signals' || hasSignals(project))

export const runtimeId = (part: string): string => RUNTIME + part
/** The id is in hex, since a plugin would take one that ends in `.tsx` for a source file. */
export const islandId = ({ source, file, exportName }: ComponentFile): string =>
  ISLAND + Buffer.from(`${source} ${file} ${exportName}`).toString('hex')

/** As long as `import(`, so that source maps stay right. */
const HIDDEN_IMPORT = `$${Number(secret()).toString(36).slice(0, 5)}(`

/** The runtime's own `import()` would bring in Vite's helper for preloading, so Vite is not shown it. */
const hideImport = (): Plugin => ({
  name: 'competent:hide-import',
  transform: {
    filter: { id: /__competent-mount\.js$|competent:elements$/ },
    handler(code) {
      return this.environment.mode === 'build'
        ? { code: code.replace(/\bimport\(/g, () => HIDDEN_IMPORT), map: null }
        : null
    },
  },
  renderChunk: (code) =>
    code.includes(HIDDEN_IMPORT) ? { code: code.replaceAll(HIDDEN_IMPORT, 'import('), map: null } : null,
})

/** `files` gives the components as last compiled. */
export const entryModules = (files: () => readonly ComponentFile[]): Plugin[] => [
  hideImport(),
  virtualModules(
    RUNTIME,
    (part) => RUNTIME_SOURCES[part] ?? `${RUNTIME_SOURCES.mount}\n${RUNTIME_SOURCES.preact}`,
  ),
  virtualModules(ISLAND, (name) => {
    const wanted = Buffer.from(name, 'hex').toString()
    const file = files().find((each) => wanted.includes(each.file) && islandId(each) === ISLAND + name)
    return file ? componentModule({ ...file, ...file.origin }) : 'export default undefined'
  }),
]

/** Node's modules are empty, unless a package of that name is installed. */
export const absentModules = (owns: (importer: Path) => boolean = () => true): Plugin => ({
  name: 'competent:absent',
  enforce: 'pre',
  resolveId: {
    filter: { id: new RegExp(`^(?:node:.*|${builtinModules.join('|')})$`) },
    async handler(id, importer = '', options) {
      if (!owns(pathOf(importer))) return null
      const found = id.startsWith('node:') ? null : await this.resolve(id, importer, options)
      return found && isAbsolute(found.id) ? found : { id: ABSENT + id, moduleSideEffects: false }
    },
  },
  load: {
    filter: { id: new RegExp(`^${ABSENT}`) },
    handler(id) {
      const names = Object.keys(createRequire(import.meta.url)(id.slice(ABSENT.length)))
      const exported = names
        .filter((name) => name !== 'default')
        .map((name) => `absent as ${JSON.stringify(name)}`)
      // The bundler would inline a plain `undefined`, and then nothing would show that the module is used.
      return `const absent = /* @__PURE__ */ Reflect.get({}, 0)\nexport default {}\nexport { ${exported} }`
    },
  },
})

/**
 * Pages link the stylesheets of the server's build, so the browser's build needs only their CSS modules' class names.
 */
export const withoutLinkedStyles = (isLinked: (path: Path) => boolean): Plugin[] => [
  {
    name: 'competent:skip-styles',
    enforce: 'pre',
    load: {
      filter: { id: { include: STYLESHEET, exclude: /\.module\.\w+$/ } },
      handler: (id) => (isLinked(pathOf(id)) ? '' : null),
    },
  },
  {
    name: 'competent:drop-styles',
    transform: {
      filter: { id: STYLESHEET },
      handler: (_, id) => (isLinked(pathOf(id)) ? { code: '', map: { mappings: '' } } : null),
    },
  },
]
