// Builds dist: the library with tsc, and the browser runtime with Rolldown.
import { execFileSync } from 'node:child_process'
import { chmodSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { dirname, resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import { build } from 'rolldown'
import { mangleProps } from './internal-names.js'

process.chdir(fileURLToPath(new URL('..', import.meta.url)))
rmSync('dist', { recursive: true, force: true })
execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', '-p', 'tsconfig.build.json'], {
  stdio: 'inherit',
})

const ENTRY = resolve('lib-assets/entry.ts')
const EXPORTS = /export \{[^}]*\};\n$/

async function bundle(input, { source, minify = false } = {}) {
  const given = (value) => (id) => (id === ENTRY ? value : null)
  const { output } = await build({
    input,
    external: /^(?:preact|competent)(?:\/|$)/,
    plugins: [{ name: 'entry', resolveId: given(ENTRY), load: given(source) }],
    transform: { target: 'es2022' },
    experimental: { attachDebugInfo: 'none' },
    output: { comments: { jsdoc: false }, minify },
    write: false,
  })
  return output[0].code
}

/** A part of the runtime, given as the source of a module in lib-assets. Users minify it; this shortens what they cannot. */
const runtime = (source) =>
  bundle(ENTRY, {
    source,
    minify: { compress: false, mangle: false, codegen: { removeWhitespace: false }, mangleProps },
  })

/** The runtime's own names must not meet those of the script that it is pasted into. */
async function inline(name) {
  const body = (await runtime(`export { ${name} } from './lib.ts'`)).replace(EXPORTS, `return ${name};\n`)
  return `const ${name} = (() => {\n${body.replace(/^(?=.)/gm, '\t')}})();\n`
}

const siteLoader = await runtime("export * from './loader/index.ts'\nexport * from './loader/site.ts'")
const devalueNotice = '/*! Holds code from devalue: MIT License, Copyright (c) its contributors. */\n'
const files = {
  '__competent-lib.js': await runtime("export * from './lib.ts'"),
  '__competent-mount.js': await runtime("export { mountIsland } from './mount/index.ts'"),
  '__competent-decode.js': devalueNotice + (await bundle('lib-assets/decode/index.ts')),
  '__competent-slots.js': await runtime("export { Slots } from './slots/index.ts'"),
  '__competent-controls.js': await runtime("export { NativeState } from './controls/index.ts'"),
  'startComponents.inline.js': await inline('startComponents'),
  'startIslands.inline.js': await inline('startIslands'),
  'site-loader.js': siteLoader.replace(EXPORTS, ''),
  'elements.js': (
    await runtime("export * from './elements/index.ts'\nexport { preload } from './loader/site.ts'")
  ).replace(EXPORTS, ''),
  'elements-mount.js': await runtime("export * from './elements/mount.ts'"),
  'dev.js': await bundle('lib-assets/dev/client.ts'),
  'dev-mount.js': await runtime("export * from './dev/mount.ts'"),
  'private.d.ts': '// Only generated scripts import these modules.\nexport {}\n',
}
// In one file, so that `competent bundle` can copy it.
await build({
  input: '@exodus/bytes/encoding.js',
  platform: 'node',
  output: {
    file: 'dist/charset/encodings.cjs',
    format: 'cjs',
    minify: true,
    postBanner: `/*! @exodus/bytes\n\n${readFileSync('node_modules/@exodus/bytes/LICENSE', 'utf8')}*/`,
  },
})
await build({
  input: 'src/jsx/jsx-plugin.ts',
  // acorn-jsx takes acorn from the parser that it extends, and requires it only for parsers that are years old.
  plugins: [
    {
      name: 'no-acorn',
      resolveId: (id) => (id === 'acorn' ? '\0acorn' : null),
      load: (id) => (id === '\0acorn' ? '' : null),
    },
  ],
  output: {
    file: 'dist/jsx/jsx-plugin.js',
    postBanner: `/*! acorn-jsx\n\n${readFileSync('node_modules/acorn-jsx/LICENSE', 'utf8')}*/`,
  },
})
writeFileSync('dist/jsx/jsx-plugin.d.ts', 'export {}\n')
// TypeScript before 5.6 cannot parse an export whose name is a string. `exports` in package.json leads it to these copies.
for (const entry of ['index', 'hosts/vite/index', 'hosts/eleventy/index']) {
  const types = readFileSync(`dist/${entry}.d.ts`, 'utf8')
  writeFileSync(`dist/${entry}.ts5.d.ts`, types.replace(/^export .*'module\.exports'.*\n/m, ''))
}
// An entry keeps its path in dist, wherever its source is.
for (const [entry, source, more] of [
  ['build/index', 'hosts/build'],
  ['server/index', 'hosts/server/index'],
  ['plugins/vite', 'hosts/vite/index', 'default'],
  ['plugins/eleventy', 'hosts/eleventy/index', 'default'],
]) {
  mkdirSync(dirname(`dist/${entry}`), { recursive: true })
  const lines = ['*', ...(more ? [`{ ${more} }`] : [])].map(
    (names) => `export ${names} from '../${source}.js'\n`,
  )
  writeFileSync(`dist/${entry}.js`, lines.join(''))
}
chmodSync('dist/cli/main.js', 0o755)
mkdirSync('dist/browser')
for (const [name, text] of Object.entries(files)) writeFileSync(`dist/browser/${name}`, text)
