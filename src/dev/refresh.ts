/** Hot updates that keep state, by Prefresh. */
import type { Plugin } from 'vite'
import type { CompileOptions } from '../compile/compiled.js'
import { pathOf, usersScripts } from '../compile/sources.js'
import { parse } from '../compile/syntax.js'

export const REFRESH_PACKAGES = ['@prefresh/core', '@prefresh/utils']

/** Prefresh knows a component by its capital name, which `export default () => …` does not have. */
export const nameDefaultExport = (options: CompileOptions, owns: (path: string) => boolean): Plugin => ({
  name: 'competent:name-default',
  enforce: 'pre',
  transform: {
    filter: { ...usersScripts(options), code: /export\s+default/ },
    handler(source, id) {
      const path = pathOf(id)
      if (!owns(path)) return null
      const statement = parse(path, source).program.body.find(
        (node) => node.type === 'ExportDefaultDeclaration',
      )
      const value = statement?.declaration
      if (!value || !/Function|Class/.test(value.type) || ('id' in value && value.id)) return null
      const named = `const Default$ = ${source.slice(value.start, value.end)}; export default Default$;`
      return { code: source.slice(0, statement.start) + named + source.slice(statement.end), map: null }
    },
  },
})

/** Prefresh's plugin that makes a module accept its updates. Its others would change the JSX of a host's own files. */
export async function acceptUpdates(owns: (path: string) => boolean): Promise<Plugin> {
  const { default: prefresh } = await import('@prefresh/vite')
  const plugins = (await (prefresh as unknown as () => Promise<Plugin[]>)()).flat()
  const { transform } = plugins.find(({ name }) => name === 'prefresh-wrapper') as Plugin
  const handler = typeof transform === 'function' ? transform : transform?.handler
  return {
    name: 'competent:refresh',
    transform(...args) {
      return owns(pathOf(args[1])) ? handler?.apply(this, args) : null
    },
  }
}
