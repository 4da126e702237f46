/** The plugins that put components in the graph of a Vite dev server, ours or a host's. */
import type { Plugin, UserConfig } from 'vite'
import { browserPlugins } from '../../compile/browser/plugins.js'
import type { Compiler } from '../../compile/compiler.js'
import { SHARED_PACKAGES } from '../../compile/shared-modules.js'
import { browserConstants } from '../../compile/sources.js'
import type { Path } from '../../shared/node/paths.js'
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
  project: Compiler,
  hot: HotUpdates,
  owns: (path: Path) => boolean,
  refresh: boolean,
): Plugin[] => [
  ...hot.plugins(),
  ...browserPlugins(project.options, () => project.last, { owns, refresh }, [
    nameDefaultExport(project.options, owns),
    ...commonJsSources(project.options, owns),
  ]),
]
