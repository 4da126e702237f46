// Builds dist: the library with tsc, and the browser runtime with esbuild.
import { execFileSync } from 'node:child_process'
import { chmodSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { buildSync } from 'esbuild'

process.chdir(fileURLToPath(new URL('..', import.meta.url)))
rmSync('dist', { recursive: true, force: true })
execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', '-p', 'tsconfig.build.json'], {
  stdio: 'inherit',
})

function bundle(contents) {
  const { outputFiles } = buildSync({
    stdin: { contents, resolveDir: 'lib-assets', loader: 'ts' },
    absWorkingDir: process.cwd(),
    bundle: true,
    format: 'esm',
    target: 'es2022',
    write: false,
  })
  return outputFiles[0].text
}

/** The runtime's own names must not meet those of the script that it is pasted into. */
function inline(name) {
  const body = bundle(`export { ${name} } from './lib.ts'`).replace(
    /export \{[^}]*\};\n$/,
    `return ${name};\n`,
  )
  return `const ${name} = (() => {\n${body.replace(/^(?=.)/gm, '  ')}})();\n`
}

const devalueNotice = '/*! Holds code from devalue: MIT License, Copyright (c) its contributors. */\n'
const files = {
  '__competent-lib.js': bundle("export * from './lib.ts'"),
  '__competent-mount.js': bundle("export { mountUnit } from './mount.ts'"),
  '__competent-decode.js': devalueNotice + bundle("export * from './decode.ts'"),
  'startComponents.inline.js': inline('startComponents'),
  'startIslands.inline.js': inline('startIslands'),
  'dev.js': bundle(readFileSync('lib-assets/dev.ts', 'utf8')),
  'private.d.ts': '// Only generated scripts import these modules.\nexport {}\n',
}
chmodSync('dist/cli/main.js', 0o755)
mkdirSync('dist/browser')
for (const [name, text] of Object.entries(files)) writeFileSync(`dist/browser/${name}`, text)
