/** What a host's Vite 8 and our build for the server have to share. */
import type { Plugin, ResolvedConfig, UserConfig } from 'vite'

/** In a graph that has React itself, `react` cannot mean Preact. */
export const usesReact = (plugins: Plugin[]): boolean => plugins.some(({ name }) => /^vite:react/.test(name))

/**
 * The host's settings, and of its plugins the hooks that find and change modules. Their other hooks would take
 * our build for the host's.
 */
export function settingsOf(config: ResolvedConfig, plugins: Plugin[]): UserConfig {
  const { mode, define, css, envDir, envPrefix = 'VITE_', resolve, build } = config
  const { transformer, modules, preprocessorOptions, postcss, lightningcss } = css
  return {
    mode,
    define,
    css: { transformer, modules, preprocessorOptions, postcss, lightningcss },
    envDir,
    envPrefix: [envPrefix].flat(),
    resolve: { alias: resolve.alias, extensions: resolve.extensions },
    build: { assetsInlineLimit: build.assetsInlineLimit },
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
