// Installs the working tree and the last release, which is packed from its commit.
import { execSync } from 'node:child_process'
import { existsSync, mkdirSync, readdirSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { listPackages, npm } from '../support/install-beside.js'

const LAST_RELEASE = '8881694'
const HOME = join(tmpdir(), 'competent-release')

/** The checkout stays for the next run. */
function packRelease(checkout) {
  const find = () => existsSync(checkout) && readdirSync(checkout).find((name) => name.endsWith('.tgz'))
  if (!find()) {
    rmSync(checkout, { recursive: true, force: true })
    mkdirSync(checkout, { recursive: true })
    execSync(`git archive ${LAST_RELEASE} | tar -x -C "${checkout}"`)
    execSync('npm ci --prefer-offline --no-audit --silent && npm pack --ignore-scripts --silent', {
      cwd: checkout,
    })
  }
  return join(checkout, find())
}

export default function setUp(vitest) {
  const checkout = join(HOME, LAST_RELEASE)
  const tarballs = { current: vitest.getProvidedContext().tarball, release: packRelease(checkout) }
  const roots = { current: join(HOME, 'current'), release: join(HOME, 'release') }
  for (const [name, root] of Object.entries(roots)) {
    listPackages(root, tarballs[name])
    npm(root, 'install')
  }
  vitest.provide('roots', roots)
  vitest.provide('checkout', checkout)
}
