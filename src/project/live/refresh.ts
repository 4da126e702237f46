/** Hot updates that keep state, by Prefresh. */
import { fileURLToPath } from 'node:url'
import type { Plugin } from 'vite'
import type { CompileOptions } from '../../compile/compiled.js'
import { usersScripts } from '../../compile/sources.js'
import { parse } from '../../compile/syntax.js'
import { type Path, pathOf } from '../../shared/node/paths.js'

export const REFRESH_PACKAGES = ['@prefresh/core', '@prefresh/utils']

/** Prefresh knows a component by its capital name, which `export default () => …` does not have. */
export const nameDefaultExport = (options: CompileOptions, owns: (path: Path) => boolean): Plugin => ({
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

/**
 * Defines the two functions that Oxc's refresh transform calls. With `accepts`, the module also accepts its own hot
 * updates.
 */
const glue = (id: string, accepts: boolean): string => `
function $RefreshReg$(component, name) {
  self.__PREFRESH__.register(component, ${JSON.stringify(id)} + name)
}
function $RefreshSig$() {
  return (component, hooks, resets, customHooks) => {
    if (hooks !== undefined) self.__PREFRESH__.sign(component, hooks, resets, customHooks, 'begin')
    return component
  }
}
${accepts ? 'import.meta.hot?.accept(() => { try { $flush() } catch { location.reload() } })' : ''}`

/** Prefresh's own plugin would change the JSX of a host's files, and brings a package that refuses Node 20. */
export const acceptUpdates = (owns: (path: Path) => boolean): Plugin => ({
  name: 'competent:refresh',
  transform: {
    filter: { id: { exclude: /[?&](?:raw|worker)/ }, code: /\$Refresh(?:Reg|Sig)\$\(/ },
    async handler(code, id) {
      if (!owns(pathOf(id))) return null
      const [core, utils] = await Promise.all(
        REFRESH_PACKAGES.map(async (name) =>
          JSON.stringify((await this.resolve(name, fileURLToPath(import.meta.url)))?.id),
        ),
      )
      const imports = `import ${core}; import { flush as $flush } from ${utils};`
      return { code: imports + code + glue(`${id} `, code.includes('$RefreshReg$(')), map: null }
    },
  },
})
