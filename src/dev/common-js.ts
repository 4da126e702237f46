/** Vite's dev server takes modules only, so CommonJS sources are dressed as modules. No line moves. */
import { readFileSync } from 'node:fs'
import type { Plugin, Rolldown } from 'vite'
import type { CompileOptions } from '../compile/compiled.js'
import { pathOf, usersScripts } from '../compile/sources.js'
import { assignedExports, isCommonJs, parse, SCRIPT } from '../compile/syntax.js'
import { virtualModules } from '../compile/vite.js'

const NAMED = 'competent:named/'
const REQUIRE = /\brequire\(\s*(["'])([^"'\n]+)\1\s*\)/g

/** What `require` gives for an imported module. Vite wraps a CommonJS package in a plain object. */
const UNWRAP = `(id) => { const all = __required[id]; if (!all) throw Error('Cannot find module ' + id);
  return '__commonJs' in all ? all.__commonJs : id.endsWith('.json') || (!all[Symbol.toStringTag] && !all.__esModule) ? all.default : all }`

async function withRequire(source: string, path: string, context: Rolldown.PluginContext): Promise<string> {
  const ids = [...new Set(Array.from(source.matchAll(REQUIRE), (match) => match[2]))]
  const resolved = await Promise.all(ids.map((id) => context.resolve(id, path).catch(() => null)))
  const found = ids.filter((_, index) => resolved[index]).map((id) => JSON.stringify(id))
  if (found.length === 0) return source
  const imports = found.map((id, index) => `import * as __required${index} from ${id};`).join('')
  const table = found.map((id, index) => `${id}: __required${index}`)
  return `${imports}const __required = {${table}}, require = ${UNWRAP.replaceAll('\n', '')};${source}`
}

function asModule(source: string): string {
  const names = [...new Set(assignedExports(source))].filter((name) => name !== 'default')
  const named = names.map(
    (name, index) => `const __export${index} = __commonJs.${name}; export { __export${index} as ${name} }`,
  )
  return `var module = { exports: {} }, exports = module.exports;${source}
    export const __commonJs = module.exports
    export default __commonJs?.__esModule ? __commonJs.default : __commonJs
    ${named.join('\n')}`
}

/** Only running a CommonJS file tells its names, so an importer gets a module with just those that it asks for. */
async function withNamedImports(
  source: string,
  path: string,
  context: Rolldown.PluginContext,
): Promise<string> {
  const { staticImports, staticExports } = parse(path, source).module
  const requests = [
    ...staticImports.flatMap(({ moduleRequest, entries }) =>
      entries.map((entry) => ({ moduleRequest, ...entry })),
    ),
    ...staticExports.flatMap(({ entries }) => entries),
  ].flatMap(({ moduleRequest, importName: { name } }) =>
    moduleRequest && name ? [{ ...moduleRequest, name }] : [],
  )

  let result = source
  for (const { start, end, value } of [...new Map(requests.map((each) => [each.start, each])).values()].sort(
    (a, b) => b.start - a.start,
  )) {
    const file = value.startsWith('.') && (await context.resolve(value, path))?.id
    if (!file || !SCRIPT.test(file) || !isCommonJs(file, readFileSync(file, 'utf8'))) continue
    const names = requests
      .filter((each) => each.start === start && each.name !== 'default')
      .map(({ name }) => name)
    const id = NAMED + Buffer.from(JSON.stringify([file, [...new Set(names)]])).toString('hex')
    result = `${result.slice(0, start)}'${id}'${result.slice(end)}`
  }
  return result
}

export const commonJsSources = (options: CompileOptions, owns: (path: string) => boolean): Plugin[] => [
  virtualModules(NAMED, (name) => {
    const [file, names]: [string, string[]] = JSON.parse(Buffer.from(name, 'hex').toString())
    const from = JSON.stringify(file)
    return `import { __commonJs } from ${from}\nexport { default } from ${from}\nexport const { ${names} } = __commonJs`
  }),
  {
    name: 'competent:commonjs',
    enforce: 'pre',
    transform: {
      filter: usersScripts(options),
      async handler(source, id) {
        const path = pathOf(id)
        if (!owns(path)) return null
        const code = await withRequire(await withNamedImports(source, path, this), path, this)
        return { code: isCommonJs(path, source) ? asModule(code) : code, map: null }
      },
    },
  },
]
