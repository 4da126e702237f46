/** What a host's Vite 8 and our build for the server have to share. */
import type { Plugin, ResolvedConfig, Rolldown, UserConfig } from 'vite'
import { AssetIndex } from '../../compile/asset-index.js'
import type { Compiled } from '../../compile/compiled.js'
import { withoutLowering } from '../../compile/styles/lowering.js'
import { assetsOf } from '../../compile/vite.js'
import { toPath } from '../../shared/node/paths.js'

/** In a graph that has React itself, `react` cannot mean Preact. */
export const usesReact = (plugins: Plugin[]): boolean => plugins.some(({ name }) => /^vite:react/.test(name))

/** The settings that say what the host builds or serves, and where. Our build has its own. */
const HOSTS_OWN =
  /^(?:root|base|configFile|input|publicDir|cacheDir|appType|server|preview|environments|builder|optimizeDeps|experimental|devtools|logLevel|customLogger)$/
const HOSTS_BUILD =
  /^(?:outDir|assetsDir|emptyOutDir|write|watch|lib|ssr|ssrEmitAssets|emitAssets|cssCodeSplit|manifest|ssrManifest|license|roll(?:up|down)Options)$/

const without = (settings: object, names: RegExp): object =>
  Object.fromEntries(Object.entries(settings).filter(([name]) => !names.test(name)))

/**
 * The host's settings as they are `given`, and as `config` has resolved those whose default differs from ours. Its plugins
 * keep only `resolveId`, `load` and `transform`: their other hooks would mistake our build for the host's.
 */
export function settingsOf(given: UserConfig, config: ResolvedConfig, plugins: Plugin[]): UserConfig {
  const { mode, define, css, envDir, envPrefix = 'VITE_', resolve, build } = config
  const { cssMinify, cssTarget } = build
  return {
    ...without(given, HOSTS_OWN),
    mode,
    define,
    css: {
      ...given.css,
      modules: css.modules,
      postcss: css.postcss,
      lightningcss: { ...withoutLowering(given).lightningcss, ...css.lightningcss },
    },
    envDir,
    envPrefix: [envPrefix].flat(),
    resolve: { ...given.resolve, alias: resolve.alias },
    build: { ...without(given.build ?? {}, HOSTS_BUILD), cssMinify, cssTarget },
    plugins: plugins
      .filter((plugin) => config.plugins.includes(plugin) && !plugin.name.startsWith('competent:'))
      .map(({ name, enforce, applyToEnvironment, resolveId, load, transform }) =>
        Object.fromEntries(
          Object.entries({ name, enforce, applyToEnvironment, resolveId, load, transform }).filter(
            ([, value]) => value,
          ),
        ),
      ) as unknown as Plugin[],
  }
}

/**
 * The assets that a host has made for our islands, and that nothing names: its copy of their CSS, which pages link
 * from our build, and files whose import was shaken out.
 */
export function unusedAssets(
  output: Rolldown.OutputBundle,
  { project, inputs }: Compiled,
  islandStyles: Iterable<string>,
): string[] {
  const ours = new Set(inputs)
  const candidates = new Set(
    Object.values(output).flatMap((file) =>
      file.type === 'asset' &&
      file.originalFileNames.some((name) => !/\.html$/.test(name) && ours.has(toPath(project, name)))
        ? file.fileName
        : [],
    ),
  )
  for (const name of islandStyles) candidates.add(name)
  const assets = assetsOf(Object.values(output))
  const index = new AssetIndex(assets)
  const others = [...assets.keys()].filter((name) => !candidates.has(name))
  const inPages = others.flatMap((name) => (/\.html$/.test(name) ? index.namedIn(`${assets.get(name)}`) : []))
  const used = index.withNeeds([...others, ...inPages])
  return [...candidates].filter((name) => !used.has(name))
}
