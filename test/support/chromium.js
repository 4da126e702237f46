// Finds the Chromium that the tests use. Run as a script, it installs one if it can, or says how to.
import { spawnSync } from 'node:child_process'
import { existsSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { chromium } from 'playwright-core'

/** The shell opens a page in little more than half the time. */
const SHELL = 'chromium-headless-shell'
const NAMES = [SHELL, 'chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable', 'chrome.exe']

function findChromium() {
  const { CHROMIUM_PATH, PATH = '' } = process.env
  if (CHROMIUM_PATH && !existsSync(CHROMIUM_PATH))
    throw new Error(`CHROMIUM_PATH is set, but ${CHROMIUM_PATH} does not exist.`)
  const onPath = NAMES.flatMap((name) => PATH.split(delimiter).map((folder) => join(folder, name)))
  return CHROMIUM_PATH || [...onPath, chromium.executablePath()].find((path) => existsSync(path))
}

export function launchChromium({ hasPageCache = false } = {}) {
  const executablePath = findChromium()
  if (!executablePath)
    throw new Error('No Chromium found. Run `npm test`, which installs one or says how to.')
  const args = [
    '--disable-background-networking',
    '--disable-component-update',
    '--disable-sync',
    '--disable-quic',
  ]
  const pageCache = {
    args: [...args, '--enable-bfcache'],
    ignoreDefaultArgs: ['--disable-back-forward-cache'],
  }
  return chromium.launch({ executablePath, args, ...(hasPageCache && pageCache) })
}

const run = (command, ...args) => spawnSync(command, args, { stdio: 'inherit' }).status === 0

if (process.argv[1] === fileURLToPath(import.meta.url) && !findChromium()) {
  console.log('The tests need Chromium. Installing it.')
  const fromDebian =
    process.getuid?.() === 0 &&
    run('apt-get', 'update') &&
    run('apt-get', 'install', '-y', '--no-install-recommends', SHELL, 'fonts-liberation')
  if (!fromDebian) run(process.execPath, 'test/node_modules/playwright-core/cli.js', 'install', 'chromium')
  if (!findChromium()) {
    console.error(
      'No Chromium found. Install one (Debian: sudo apt-get install chromium-headless-shell), or set CHROMIUM_PATH.',
    )
    process.exit(1)
  }
}
