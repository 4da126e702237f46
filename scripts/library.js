// Bundles src into dist/chunks, since Node loads a few large files faster than many small ones.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { basename, dirname, relative, resolve } from 'node:path'
import { build } from 'rolldown'

/** The source of each file that package.json names. */
const PUBLIC = {
  index: 'index',
  'render/index': 'render/index',
  component: 'component',
  'markup/index': 'markup/index',
  'markup/browser': 'markup/browser',
  'jsx/index': 'jsx/index',
  'build/index': 'hosts/build',
  'server/index': 'hosts/server/index',
  'plugins/vite': 'hosts/vite/index',
  'plugins/eleventy': 'hosts/eleventy/index',
}
/** The chunks that are loaded by name, through `ownChunk` or by the command's file. */
const NAMED = {
  main: 'cli/main',
  command: 'cli/command',
  worker: 'hosts/folder/worker',
  placeholders: 'common/placeholders',
  deployment: 'hosts/server/deployment',
  middleware: 'hosts/server/middleware',
}

/** These must load only what they need. A worker thread and the plugins need most of `hosts/build` anyway. */
const LEAN = [
  ...['component', 'markup/browser', 'markup/index', 'jsx/index', 'render/index', 'index'],
  ...['cli/command', 'cli/config', 'cli/init'],
  ...['hosts/server/middleware', 'hosts/server/deployment', 'hosts/build'],
].map((source) => resolve(`src/${source}.ts`))

const groups = new Map()

/** Modules share a chunk if the same lean entries import them. Left alone, each `import()` would split them further. */
function groupOf(id, graph) {
  const importers = new Set([id])
  for (const each of importers)
    for (const importer of graph.getModuleInfo(each)?.importers ?? []) importers.add(importer)
  const users = LEAN.flatMap((entry, at) => (importers.has(entry) ? at : []))
  if (users.length === 0 || LEAN.includes(id)) return null
  // A stack with no source map shows this name.
  if (!groups.has(`${users}`))
    groups.set(
      `${users}`,
      `${basename(LEAN[users[0]].replace(/(?<!src).index\.ts$/, ''), '.ts')}-${groups.size}`,
    )
  return groups.get(`${users}`)
}

const JSX_PLUGIN = resolve('src/jsx/jsx-plugin.ts')

async function jsxPlugin() {
  const { output } = await build({
    input: JSX_PLUGIN,
    // acorn-jsx takes acorn from the parser that it extends, and requires it only for parsers that are years old.
    plugins: [
      {
        name: 'no-acorn',
        resolveId: (id) => (id === 'acorn' ? '\0acorn' : null),
        load: (id) => (id === '\0acorn' ? '' : null),
      },
    ],
    write: false,
  })
  return output[0].code
}

const chunkName = (path) => `competent-${path.replace('/index', '').replace('/', '-')}`

function writeEntry(path, text, mode) {
  mkdirSync(dirname(path), { recursive: true })
  writeFileSync(path, text, { mode })
}

export async function buildLibrary() {
  const entries = [
    ...Object.entries(PUBLIC).map(([path, source]) => [chunkName(path), source]),
    ...Object.entries(NAMED),
  ]
  const licence = `/*! acorn-jsx\n\n${readFileSync('node_modules/acorn-jsx/LICENSE', 'utf8')}*/`
  // One build, so that entries share each module, and with it its state.
  const { output } = await build({
    input: Object.fromEntries(entries.map(([name, source]) => [name, `src/${source}.ts`])),
    external: /^(?![./\0]|src\/|\w:[\\/])/,
    platform: 'neutral',
    preserveEntrySignatures: 'allow-extension',
    plugins: [{ name: 'jsx-plugin', load: (id) => (id === JSX_PLUGIN ? jsxPlugin() : null) }],
    transform: { target: 'es2023' },
    output: {
      dir: 'dist/chunks',
      codeSplitting: {
        includeDependenciesRecursively: false,
        groups: [{ name: groupOf, debugName: 'shared' }],
      },
      sourcemap: true,
      comments: { jsdoc: false },
      minifyInternalExports: false,
      postBanner: ({ moduleIds }) => (moduleIds.includes(JSX_PLUGIN) ? licence : ''),
    },
  })
  for (const path of Object.keys(PUBLIC)) {
    const { fileName, exports } = output.find(({ name, isEntry }) => isEntry && name === chunkName(path))
    const from = `./${relative(dirname(path), `chunks/${fileName}`).replaceAll('\\', '/')}`.replace(
      './../',
      '../',
    )
    const names = exports.includes('default') ? ['*', '{ default }'] : ['*']
    writeEntry(`dist/${path}.js`, names.map((each) => `export ${each} from '${from}'\n`).join(''))
  }
  writeEntry('dist/cli/main.js', "#!/usr/bin/env node\nimport '../chunks/main.js'\n", 0o755)
}
