// Runs the browser tests in WebKit. As root on Debian, it installs that if it has to.
import { spawnSync } from 'node:child_process'
import { existsSync, readdirSync } from 'node:fs'

const PACKAGES = ['webkit2gtk-driver', 'xvfb', 'xauth']
const FILES = ['islands', 'living', 'waking', 'listed', 'like-preact', 'text']
  .map((name) => `browser/${name}`)
  .concat('site/served', 'site/visitors', 'site/early-events', 'site/deferred', 'server/like-build')
  .concat(
    'elements/like-server',
    'elements/living',
    'elements/frameworks',
    'elements/pages',
    'elements/props',
    'kits/docs/reading',
  )

const run = (command, args, env) =>
  spawnSync(command, args, { stdio: 'inherit', env: { ...process.env, ...env } }).status === 0

const findBrowser = () =>
  process.env.WEBKIT_PATH ??
  readdirSync('/usr/lib')
    .map((folder) => `/usr/lib/${folder}/webkit2gtk-4.1/MiniBrowser`)
    .find(existsSync)

const isInstalled = () =>
  findBrowser() && spawnSync('which', ['WebKitWebDriver', 'xvfb-run', 'xauth']).status === 0

if (!isInstalled() && process.getuid?.() === 0 && run('apt-get', ['update']))
  run('apt-get', ['install', '-y', ...PACKAGES], { DEBIAN_FRONTEND: 'noninteractive' })
if (!isInstalled()) {
  console.error(`No WebKit found. On Debian: sudo apt-get install ${PACKAGES.join(' ')}`)
  process.exit(1)
}
const vitest = [
  'test/node_modules/vitest/vitest.mjs',
  'run',
  '--config',
  'test/vitest.config.js',
  '--project',
  'browser',
  '--project',
  'node',
  '--project',
  'elements',
]
const tests = FILES.map((name) => `test/${name}.`)
// A group of this name needs what WebDriver does not offer.
const args = [...vitest, ...tests, '--testNamePattern', '^(?!in Chromium)']
process.exitCode = run(process.execPath, args, { WEBKIT_PATH: findBrowser() }) ? 0 : 1
