// npm run fuzz [seconds] [target…]: each target in a process of its own, with a cap on memory and time.
import { spawnSync } from 'node:child_process'
import { fileURLToPath } from 'node:url'

const TARGETS = [
  'html',
  'markdown',
  'attributes',
  'records',
  'expressions',
  'paragraphs',
  'types',
  'canaries',
  'encodings',
  'proxy',
]
const [seconds = '60', ...chosen] = process.argv.slice(2)
const loop = fileURLToPath(new URL('loop.js', import.meta.url))

for (const target of chosen.length > 0 ? chosen : TARGETS) {
  const { status, signal } = spawnSync(
    process.execPath,
    ['--max-old-space-size=512', loop, target, seconds],
    {
      stdio: 'inherit',
      timeout: (Number(seconds) + 60) * 1000,
    },
  )
  if (signal) console.error(`${target} hung or ran out of memory (${signal}).`)
  if (status !== 0) process.exitCode = 1
}
