// The size of each script that a build writes for one counter, and of competent/render in a worker.
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { gzipSync } from 'node:zlib'
import { build as bundle } from 'esbuild'
import { build } from '../dist/build/index.js'
import { table } from './measure.js'
import { COUNTER } from './pages.js'

const root = mkdtempSync(join(tmpdir(), 'competent-bench-'))
process.chdir(root)
for (const folder of ['components', 'site']) mkdirSync(folder)
writeFileSync('components/x-counter.jsx', COUNTER)
writeFileSync('site/index.html', '<!doctype html><x-counter client:visible />')
const { failures } = await build()
if (failures.length > 0) throw new Error(failures[0].message)

const row = (Script, code) => ({ Script, minified: code.length, gzipped: gzipSync(code).length })
const rows = readdirSync('dist/_competent').map((name) => row(name, readFileSync(`dist/_competent/${name}`)))
process.chdir(tmpdir())
rmSync(root, { recursive: true })

const { outputFiles } = await bundle({
  entryPoints: [fileURLToPath(new URL('../dist/render/index.js', import.meta.url))],
  bundle: true,
  minify: true,
  format: 'esm',
  conditions: ['worker'],
  write: false,
})
table('Bytes', [...rows, row('competent/render, with Preact', outputFiles[0].contents)])
