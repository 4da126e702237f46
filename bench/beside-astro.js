// What the benchmarks beside Astro share: its install, a Node that it runs on, and a folder to work in.
import { execSync, spawnSync } from 'node:child_process'
import { existsSync, mkdirSync, mkdtempSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'

export const here = (name) => fileURLToPath(new URL(name, import.meta.url))
if (!existsSync(here('astro/node_modules'))) execSync('npm ci', { cwd: here('astro'), stdio: 'inherit' })

/** Astro needs a newer Node than we do. Both tools get the running Node if that is 24 or later, or else conda-forge's. */
function findNode24() {
  if (Number.parseInt(process.versions.node, 10) >= 24) return process.execPath
  const prefix = here('astro/node_modules/.node')
  const node = join(prefix, 'bin/node')
  const install = ['create', '-y', '-p', prefix, '--override-channels', '-c', 'conda-forge', 'nodejs=24']
  if (!existsSync(node)) spawnSync('micromamba', install, { stdio: 'inherit' })
  if (!existsSync(node))
    throw new Error('This benchmark needs Node 24 or later, or micromamba to install it.')
  return node
}

export const NODE = findNode24()
export const root = mkdtempSync(here('astro/work-'))
export const env = { ...process.env, ASTRO_TELEMETRY_DISABLED: '1' }

export function write(name, text) {
  mkdirSync(dirname(join(root, name)), { recursive: true })
  writeFileSync(join(root, name), text)
}
