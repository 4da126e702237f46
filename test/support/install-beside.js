// The packages that the projects of test/windows need, beside one tarball of ours.
import { execFileSync } from 'node:child_process'
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'

const FLAGS = [
  '--prefer-offline',
  '--no-audit',
  '--no-fund',
  '--ignore-scripts',
  '--install-links',
  '--loglevel=error',
]

export const npm = (cwd, ...args) =>
  execFileSync('npm', [...args, ...FLAGS], { cwd, stdio: ['ignore', 'ignore', 'inherit'] })

/** Empties `root`, and lists the packages there in the versions that the other tests use. */
export function listPackages(root, tarball) {
  const versionOf = (folder) => JSON.parse(readFileSync(`${folder}/package.json`, 'utf8')).version
  const dependencies = {
    competent: `file:${tarball}`,
    ...Object.fromEntries(['preact', 'vite'].map((name) => [name, versionOf(`node_modules/${name}`)])),
    '@11ty/eleventy': versionOf('test/node_modules/@11ty/eleventy'),
    // Vite takes no later one as its peer.
    sass: '^1.70.0',
  }
  rmSync(root, { recursive: true, force: true })
  mkdirSync(root, { recursive: true })
  writeFileSync(join(root, 'package.json'), JSON.stringify({ dependencies }))
}
