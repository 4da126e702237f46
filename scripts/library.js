// Bundles src into dist/chunks, since Node loads a few large files faster than many small ones.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { basename, dirname, relative, resolve } from 'node:path'
import { build } from 'rolldown'

/** The source of each file that package.json names. */
const PUBLIC = {
  index: 'index',
  'render/index': 'render/index',
  component: 'component',
  'markup/index': 'markup/index',
  'markup/browser': 'markup/browser',
  'jsx/index': 'markup/jsx/index',
  'build/index': 'site/index',
  'server/index': 'server/index',
  'plugins/vite': 'plugins/vite/index',
  'plugins/eleventy': 'plugins/eleventy/index',
  'kits/readme': 'kits/readme/index',
  'kits/docs': 'kits/docs/index',
}
/** The chunks that are loaded by name, through `ownChunk` or by the command's file. */
const NAMED = {
  main: 'cli/main',
  command: 'cli/command',
  worker: 'site/build/worker',
  placeholders: 'shared/placeholders',
  'served-bundle': 'server/served-bundle',
  middleware: 'server/middleware',
}

/** These must load only what they need. A worker thread and the plugins need most of `site/index` anyway. */
const LEAN = [
  ...['component', 'markup/browser', 'markup/index', 'markup/jsx/index', 'render/index', 'index'],
  ...['cli/command', 'cli/config', 'cli/init'],
  ...['server/middleware', 'server/served-bundle', 'site/index'],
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

const JSX_PLUGIN = resolve('src/markup/jsx/jsx-plugin.ts')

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

const LABELS = '\0encoding-labels'

/** The sniffer's `require` would keep all decoders of a module from which it takes two functions. */
const sniffersImport = {
  name: 'encoding-labels',
  resolveId: (id, importer) =>
    id.startsWith('@exodus/') && importer.includes('html-encoding-sniffer') ? LABELS : null,
  load: (id) =>
    id === LABELS ? "export { getBOMEncoding, labelToName } from '@exodus/bytes/encoding-lite.js'" : null,
}

/** As files of their own, these would add over 20 ms to each start. */
const BUNDLED = ['html-encoding-sniffer', '@exodus/bytes', 'devalue', 'github-slugger', 'js-tokens']

function licencesOf(moduleIds) {
  const names = BUNDLED.filter((name) =>
    moduleIds.some((id) => id.replaceAll('\\', '/').includes(`/${name}/`)),
  )
  if (moduleIds.includes(JSX_PLUGIN)) names.push('acorn-jsx')
  const textOf = (folder) =>
    readFileSync(`${folder}/${readdirSync(folder).find((file) => /^LICENSE/.test(file))}`)
  return names.map((name) => `/*! ${name}\n\n${textOf(`node_modules/${name}`)}*/`).join('\n')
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
  // One build, so that entries share each module, and with it its state.
  const { output } = await build({
    input: Object.fromEntries(entries.map(([name, source]) => [name, `src/${source}.ts`])),
    external: new RegExp(`^(?![./\\0]|src/|\\w:[\\\\/]|${BUNDLED.join('|')})`),
    platform: 'neutral',
    resolve: { mainFields: ['main'] },
    preserveEntrySignatures: 'allow-extension',
    plugins: [{ name: 'jsx-plugin', load: (id) => (id === JSX_PLUGIN ? jsxPlugin() : null) }, sniffersImport],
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
      postBanner: ({ moduleIds }) => licencesOf(moduleIds),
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
