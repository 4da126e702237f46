/** Vite's dev server takes ES modules only, so CommonJS sources are wrapped as such. Line numbers stay the same. */
import { readFileSync } from 'node:fs'
import { type Plugin, type Rolldown, Visitor } from 'vite'
import type { CompileOptions } from '../../compile/compiled.js'
import { usersScripts } from '../../compile/sources.js'
import { commonJsExports, isCommonJs, parse, SCRIPT } from '../../compile/syntax.js'
import { virtualModules } from '../../compile/vite.js'
import { exists, type Path, pathOf } from '../../shared/node/paths.js'

const NAMED = 'competent:named/'

/** What `require` gives for an imported module. Vite wraps a CommonJS package in a plain object. */
const UNWRAP = `(id) => { const all = __required[id]; if (!all) throw Error('Cannot find module ' + id);
  return '__commonJs' in all ? all.__commonJs : id.endsWith('.json') || (!all[Symbol.toStringTag] && !all.__esModule) ? all.default : all }`

function requiredIds(source: string, path: Path): string[] {
  const ids = new Set<string>()
  const visitor = new Visitor({
    CallExpression({ callee, arguments: [first] }) {
      if (callee.type !== 'Identifier' || callee.name !== 'require') return
      if (first?.type === 'Literal' && typeof first.value === 'string') ids.add(first.value)
      if (first?.type === 'TemplateLiteral' && first.quasis.length === 1) ids.add(first.quasis[0].value.raw)
    },
  })
  if (/\brequire\s*\(/.test(source)) visitor.visit(parse(path, source).program)
  return [...ids]
}

async function withRequire(source: string, path: Path, context: Rolldown.PluginContext): Promise<string> {
  const ids = requiredIds(source, path)
  const resolved = await Promise.all(ids.map((id) => context.resolve(id, path).catch(() => null)))
  const found = ids.filter((_, index) => resolved[index]).map((id) => JSON.stringify(id))
  if (found.length === 0) return source
  const imports = found.map((id, index) => `import * as __required${index} from ${id};`).join('')
  const table = found.map((id, index) => `${id}: __required${index}`)
  return `${imports}const __required = {${table}}, require = ${UNWRAP.replaceAll('\n', '')};${source}`
}

function asModule(source: string, assigned: string[]): string {
  const names = [...new Set(assigned)].filter((name) => name !== 'default')
  const named = names.map(
    (name, index) => `const __export${index} = __commonJs.${name}; export { __export${index} as ${name} }`,
  )
  return `var module = { exports: {} }, exports = module.exports;${source}
    export const __commonJs = module.exports
    const __default = __commonJs?.__esModule ? __commonJs.default : __commonJs
    export const __namespace = { ...__commonJs, default: __default }
    export default __default
    ${named.join('\n')}`
}

type Edit = [start: number, end: number, text: string]

/** Only running a CommonJS file tells its names, so each import of one is rewritten to read them when it runs. */
async function withImportsOfCommonJs(
  source: string,
  path: Path,
  context: Rolldown.PluginContext,
): Promise<string> {
  const commonJsFile = async (specifier: string): Promise<string | undefined> => {
    const file = (await context.resolve(specifier, path).catch(() => null))?.id
    const isUsers =
      file && SCRIPT.test(file) && (specifier[0] === '.' || !file.includes('node_modules')) && exists(file)
    return isUsers && isCommonJs(file, readFileSync(file, 'utf8')) ? file : undefined
  }
  const { staticImports, staticExports, dynamicImports } = parse(path, source).module
  const requests = [
    ...staticImports.flatMap(({ moduleRequest, entries }) =>
      entries.map((entry) => ({ moduleRequest, ...entry })),
    ),
    ...staticExports.flatMap(({ entries }) => entries),
  ].flatMap(({ moduleRequest, importName: { name } }) =>
    moduleRequest && name ? [{ ...moduleRequest, name }] : [],
  )

  const edits: Edit[] = []
  for (const { start, end, value } of new Map(requests.map((each) => [each.start, each])).values()) {
    const file = await commonJsFile(value)
    const names = requests
      .filter((each) => each.start === start && each.name !== 'default')
      .map(({ name }) => name)
    const id =
      file && names.length > 0 && Buffer.from(JSON.stringify([file, [...new Set(names)]])).toString('hex')
    if (id) edits.push([start, end, `'${NAMED}${id}'`])
  }
  for (const { moduleRequest, entries } of staticImports) {
    const { localName } = entries.find(({ importName }) => importName.kind === 'NamespaceObject') ?? {}
    if (localName && (await commonJsFile(moduleRequest.value)))
      edits.push([
        source.lastIndexOf('*', localName.start),
        localName.end,
        `{ __namespace as ${localName.value} }`,
      ])
  }
  for (const { moduleRequest, end } of dynamicImports) {
    const [, , specifier] = /^(["'])(.*)\1$/.exec(source.slice(moduleRequest.start, moduleRequest.end)) ?? []
    if (specifier && (await commonJsFile(specifier)))
      edits.push([end, end, '.then((all) => all.__namespace)'])
  }
  return edits
    .sort((a, b) => b[0] - a[0])
    .reduce((text, [start, end, added]) => text.slice(0, start) + added + text.slice(end), source)
}

export const commonJsSources = (options: CompileOptions, owns: (path: Path) => boolean): Plugin[] => [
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
        const code = await withRequire(await withImportsOfCommonJs(source, path, this), path, this)
        const assigned = commonJsExports(path, source)
        return { code: assigned ? asModule(code, assigned) : code, map: null }
      },
    },
  },
]
