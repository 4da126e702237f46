/** Components and the renderer must share one copy of Preact and of this package, and React means Preact. */
import { fileURLToPath } from 'node:url'
import type { Plugin } from 'vite'

export const SHARED_PACKAGES = ['preact', 'competent', 'react', 'react-dom']
export const SHARED = new RegExp(`^(?:${SHARED_PACKAGES.join('|')})(?:/(?!package\\.json$)|$)`)
const REQUIRED = '\0competent:required:'

/** React's subpaths have the same names under `preact/compat`. */
const preactFor = (id: string): string =>
  id.replace(/^react(?:-dom)?/, 'preact/compat').replace(/\/server\.(?:edge|node)$/, '/server')

/** Resolves the shared packages to our copies, for a bundle that includes them. */
export const sharedModules = (): Plugin => ({
  name: 'competent:shared',
  enforce: 'pre',
  resolveId: {
    filter: { id: SHARED },
    // Resolved as an import even for `require`, since Preact 10 has a second copy for `require`.
    handler(id) {
      return this.resolve(preactFor(id), fileURLToPath(import.meta.url))
    },
  },
})

/** A module that is loaded by its URL, also where it is required. */
export const loadedFrom = (url: string, kind: string | undefined) =>
  kind === 'require-call' ? REQUIRED + url : { id: url, external: true }

/** Leaves the shared packages external, for a bundle that runs in this process and has to use the renderer's copies. */
export const loadedModules = (): Plugin => ({
  name: 'competent:loaded',
  enforce: 'pre',
  resolveId: {
    filter: { id: SHARED },
    handler: (id, _, { kind }) => loadedFrom(import.meta.resolve(preactFor(id)), kind),
  },
  load: {
    filter: { id: new RegExp(`^${REQUIRED}`) },
    handler(id) {
      const from = JSON.stringify(id.slice(REQUIRED.length))
      return `import * as all from ${from}\nexport { all as "module.exports" }`
    },
  },
})
