// Builds dist: the library with tsc, and the browser runtime with Rolldown.
import { execFileSync } from 'node:child_process'
import { chmodSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import { build } from 'rolldown'

process.chdir(fileURLToPath(new URL('..', import.meta.url)))
rmSync('dist', { recursive: true, force: true })
execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', '-p', 'tsconfig.build.json'], {
  stdio: 'inherit',
})

async function bundle(source) {
  const id = resolve('lib-assets/entry.ts')
  const { output } = await build({
    input: id,
    plugins: [
      {
        name: 'entry',
        resolveId: (name) => (name === id ? id : null),
        load: (name) => (name === id ? source : null),
      },
    ],
    transform: { target: 'es2022' },
    experimental: { attachDebugInfo: 'none' },
    output: { comments: { jsdoc: false } },
    write: false,
  })
  return output[0].code
}

/** The runtime's own names must not meet those of the script that it is pasted into. */
async function inline(name) {
  const body = (await bundle(`export { ${name} } from './lib.ts'`)).replace(
    /export \{[^}]*\};\n$/,
    `return ${name};\n`,
  )
  return `const ${name} = (() => {\n${body.replace(/^(?=.)/gm, '\t')}})();\n`
}

const devalueNotice = '/*! Holds code from devalue: MIT License, Copyright (c) its contributors. */\n'
const files = {
  '__competent-lib.js': bundle("export * from './lib.ts'"),
  '__competent-mount.js': bundle("export { mountUnit } from './mount.ts'"),
  '__competent-decode.js': devalueNotice + (await bundle("export * from './decode.ts'")),
  'startComponents.inline.js': inline('startComponents'),
  'startIslands.inline.js': inline('startIslands'),
  'dev.js': bundle(readFileSync('lib-assets/dev.ts', 'utf8')),
  'private.d.ts': '// Only generated scripts import these modules.\nexport {}\n',
}
chmodSync('dist/cli/main.js', 0o755)
mkdirSync('dist/browser')
for (const [name, text] of Object.entries(files)) writeFileSync(`dist/browser/${name}`, await text)
