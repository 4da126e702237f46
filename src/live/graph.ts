/** The plugins that put components in the graph of a Vite dev server, ours or a host's. */
import type { Plugin, UserConfig } from 'vite'
import { absentModules, entryModules } from '../compile/browser/browser-modules.js'
import { withoutServerMethods } from '../compile/browser/server-only.js'
import type { Compiler } from '../compile/compiler.js'
import { SHARED_PACKAGES, sharedModules } from '../compile/shared-modules.js'
import { browserConstants, readSources } from '../compile/sources.js'
import type { Path } from '../node/paths.js'
import { commonJsSources } from './common-js.js'
import type { HotUpdates } from './hot.js'
import { nameDefaultExport, REFRESH_PACKAGES } from './refresh.js'

/** Preact is not pre-bundled, so that packages and components get one copy of it. */
export const packageSettings = (mode: string): UserConfig => ({
  optimizeDeps: {
    exclude: [...SHARED_PACKAGES, ...REFRESH_PACKAGES],
    rolldownOptions: {
      moduleTypes: { '.js': 'jsx' },
      transform: { define: browserConstants(mode) },
    },
  },
})

/** The plugins that run before Vite's own. `owns` says which files are components', and not a host's. */
export const servingPlugins = (
  compiler: Compiler,
  hot: HotUpdates,
  owns: (path: Path) => boolean,
  refresh: boolean,
): Plugin[] => [
  ...hot.plugins(),
  ...entryModules(async () => compiler.last?.files ?? []),
  sharedModules,
  absentModules(owns),
  withoutServerMethods(compiler.options, () => compiler.last, owns),
  nameDefaultExport(compiler.options, owns),
  ...commonJsSources(compiler.options, owns),
  ...readSources(compiler.options, { owns, refresh }),
]
