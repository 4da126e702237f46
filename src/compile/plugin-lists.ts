import type { Plugin, PluginOption, Rolldown } from 'vite'

export async function flatten(option: PluginOption): Promise<Plugin[]> {
  const value = await option
  if (Array.isArray(value)) return (await Promise.all(value.map(flatten))).flat()
  return value ? [value as Plugin] : []
}

function copyHook(hook: unknown): unknown {
  if (typeof hook === 'function') {
    return function (this: unknown, ...args: unknown[]) {
      return hook.apply(this, args)
    }
  }
  return hook instanceof Object && 'handler' in hook ? { ...hook, handler: copyHook(hook.handler) } : hook
}

/** Vite keeps a build in memory for as long as one of its hooks lives, so each build gets hooks of its own. */
export const forOneBuild = async (option: PluginOption): Promise<Plugin[]> =>
  (await flatten(option)).map((plugin) =>
    plugin.constructor === Object
      ? (Object.fromEntries(
          Object.entries(plugin).map(([name, hook]) => [name, copyHook(hook)]),
        ) as unknown as Plugin)
      : plugin,
  )

type Hook = (this: Rolldown.PluginContext, ...args: string[]) => unknown

/** Changes the context of one call of `load` or `transform`. */
type Prepare = (context: Rolldown.PluginContext, id: string) => void

/** Replaces the chosen plugins of a resolved configuration by copies whose context is prepared, and returns those. */
export const wrapPlugins = (
  plugins: readonly Plugin[],
  chooses: (name: string) => boolean,
  prepare: Prepare,
): Plugin[] =>
  plugins.flatMap((plugin, index, all) => {
    if (!(chooses(plugin.name) && (plugin.load || plugin.transform))) return []
    all[index] = withContext(plugin, prepare)
    return all[index]
  })

function withContext(plugin: Plugin, prepare: Prepare): Plugin {
  const wrap = (name: 'load' | 'transform'): object | undefined => {
    const hook = plugin[name]
    if (!hook) return undefined
    const { handler, ...options } = typeof hook === 'function' ? { handler: hook } : hook
    const wrapped: Hook = function (...args) {
      prepare(this, args[name === 'load' ? 0 : 1])
      return (handler as unknown as Hook).apply(this, args)
    }
    return { [name]: { ...options, handler: wrapped } }
  }
  return { ...plugin, ...wrap('load'), ...wrap('transform') }
}
