import type { Plugin } from 'vite'
import type { Compiled, CompileOptions } from '../compiled.js'
import { sharedModules } from '../shared-modules.js'
import { type Reading, readSources } from '../sources.js'
import { hintAtBarrels } from './barrels.js'
import { absentModules, entryModules } from './browser-modules.js'
import { refuseNodeModules, refuseServerMethodsInPackages, withoutServerMethods } from './server-only.js'

/**
 * The plugins for the browser's side of the components: in our build, in a host's, and under a dev server. `compiled`
 * gives the server's last build, and `rewrites` change a source before it is compiled.
 */
export const browserPlugins = (
  options: CompileOptions,
  compiled: () => Compiled | undefined,
  reading: Reading = {},
  rewrites: Plugin[] = [],
): Plugin[] => [
  ...entryModules(() => compiled()?.files ?? []),
  sharedModules(),
  absentModules(reading.owns),
  refuseNodeModules,
  hintAtBarrels(reading.owns),
  refuseServerMethodsInPackages(options, compiled),
  withoutServerMethods(options, reading.owns),
  ...rewrites,
  ...readSources(options, reading),
]
