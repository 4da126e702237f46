// Builds dist: the types with tsc, and the library and the browser runtime with Rolldown.
import { execFileSync } from 'node:child_process'
import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import { build } from 'rolldown'
import { mangleProps } from './internal-names.js'
import { buildLibrary } from './library.js'

process.chdir(fileURLToPath(new URL('..', import.meta.url)))
for (const folder of ['dist', 'build']) rmSync(folder, { recursive: true, force: true })
// This also writes each module on its own into `build`, for tests and benchmarks of what is not exported.
execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', '-p', 'tsconfig.build.json'], {
  stdio: 'inherit',
})

await buildLibrary()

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
await build({
  input: 'scripts/encodings.js',
  platform: 'node',
  output: {
    file: 'dist/charset/encodings.cjs',
    format: 'cjs',
    minify: true,
    postBanner: `/*! @exodus/bytes\n\n${readFileSync('node_modules/@exodus/bytes/LICENSE', 'utf8')}*/`,
  },
})

// A site compiles the docs kit's components as it does its own, so they are published as source.
const KIT = 'kits/docs/components'
rmSync(`dist/${KIT}`, { recursive: true, force: true })
cpSync(`src/${KIT}`, `dist/${KIT}`, { recursive: true })
for (const name of ['theme', 'page', 'tabs', 'search', 'search-worker'])
  await build({
    input: `src/kits/docs/browser/${name}.ts`,
    external: ['minisearch'],
    transform: { target: 'es2022' },
    output: {
      file: `dist/${KIT}/_browser/${name}.js`,
      format: name.endsWith('worker') ? 'es' : 'iife',
      minify: true,
    },
  })

mkdirSync('dist/browser')
for (const [name, text] of Object.entries(files)) writeFileSync(`dist/browser/${name}`, text)
