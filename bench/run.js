// npm run bench [name] [arguments]: each benchmark in a process of its own.
import { execFileSync, execSync } from 'node:child_process'
import { existsSync } from 'node:fs'
import { cpus } from 'node:os'
import { fileURLToPath } from 'node:url'

const NAMES = [
  'breadth',
  'render',
  'markup',
  'markdown',
  'stream',
  'server',
  'proxy',
  'start',
  'site',
  'depending',
  'docs',
  'growth',
  'dev',
  'scale',
  'size',
  'islands',
  'elements',
  'astro',
  'visitor',
  'deferred',
]
const here = (name) => fileURLToPath(new URL(name, import.meta.url))
const [name, ...args] = process.argv.slice(2)
if (name && !NAMES.includes(name)) throw new Error(`The benchmarks are ${NAMES.join(', ')}.`)

if (!existsSync(here('node_modules'))) execSync('npm ci', { cwd: here('.'), stdio: 'inherit' })
console.log(`Node ${process.versions.node}, ${cpus().length} × ${cpus()[0].model}`)
for (const each of name ? [name] : NAMES)
  execFileSync(process.execPath, [here(`${each}.js`), ...args], { stdio: 'inherit' })
