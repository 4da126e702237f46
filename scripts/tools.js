// Installs the tools and libraries of test/, unless that is done. They are apart so that a git install needs none.
import { execSync } from 'node:child_process'
import { statSync } from 'node:fs'

const changed = (name) =>
  statSync(new URL(`../test/${name}`, import.meta.url), { throwIfNoEntry: false })?.mtimeMs ?? 0

if (changed('node_modules/.package-lock.json') < changed('package-lock.json'))
  execSync('npm ci --no-audit --no-fund', { cwd: new URL('../test', import.meta.url), stdio: 'inherit' })
