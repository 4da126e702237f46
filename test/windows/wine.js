// Sets up Windows Node under Wine, and one install of the package for each system. As root on Debian, it installs Wine.
import { execFileSync, spawnSync } from 'node:child_process'
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { listPackages, npm } from '../support/install-beside.js'

const HOME = join(tmpdir(), 'competent-wine')
export const DRIVE = join(HOME, 'prefix/drive_c')
export const NODE = join(DRIVE, 'node/node.exe')
/** Each system's projects are in a folder of this one, which has `node_modules`. */
const ROOTS = { linux: join(HOME, 'linux/work'), windows: join(DRIVE, 'work') }
export const WINE = {
  WINEPREFIX: join(HOME, 'prefix'),
  WINEDEBUG: '-all',
  WINEDLLOVERRIDES: 'mscoree=;mshtml=;winemenubuilder.exe=',
  LC_ALL: 'C.UTF-8',
}

const run = (command, args, cwd = HOME) =>
  execFileSync(command, args, {
    cwd,
    stdio: ['ignore', 'ignore', 'inherit'],
    env: { ...process.env, ...WINE },
  })
const has = (command) => spawnSync('which', [command]).status === 0

function installWine() {
  if (has('wine') && has('objcopy')) return
  if (process.getuid?.() !== 0)
    throw new Error('No Wine found. On Debian: sudo apt-get install wine wine64 binutils')
  run('apt-get', ['update'])
  run('apt-get', ['install', '-y', '--no-install-recommends', 'wine', 'wine64', 'binutils'])
}

/** Rust's bindings import `ProcessPrng`, which Wine 8 lacks. This DLL forwards it to `RtlGenRandom`. */
function addRandomNumbers() {
  const dll = join(DRIVE, 'windows/system32/bcryptprimitives.dll')
  if (existsSync(dll)) return
  writeFileSync(join(HOME, 'entry.s'), '.text\n.globl entry\nentry:\nmovl $1, %eax\nret\n')
  writeFileSync(
    join(HOME, 'names.def'),
    'LIBRARY bcryptprimitives.dll\nEXPORTS\nProcessPrng = advapi32.SystemFunction036\n',
  )
  run('as', ['entry.s', '-o', 'entry.o'])
  run('objcopy', ['-O', 'pe-x86-64', '-j', '.text', 'entry.o', 'entry.obj'])
  run('ld', ['-m', 'i386pep', '--shared', '-e', 'entry', 'entry.obj', 'names.def', '-o', dll])
}

function makePrefix() {
  if (existsSync(NODE)) return
  if (!has('micromamba'))
    throw new Error(`No micromamba found. Install it, or put Node 22's node.exe at ${NODE}.`)
  run('wineboot', ['-i'])
  run('wine', ['winecfg', '-v', 'win10'])
  const channel = ['--override-channels', '-c', 'conda-forge', '--platform', 'win-64']
  run('micromamba', ['create', '-y', '-q', '-p', join(DRIVE, 'node'), ...channel, 'nodejs=22'])
}

/** Both systems get the packages of one lock file. */
function installPackages(tarball) {
  for (const root of Object.values(ROOTS)) listPackages(root, tarball)
  npm(ROOTS.linux, 'install')
  const lock = readFileSync(join(ROOTS.linux, 'package-lock.json'), 'utf8')
  // The lock file names the tarball by a relative path.
  writeFileSync(
    join(ROOTS.windows, 'package-lock.json'),
    lock.replace(/"file:[^"]*\.tgz"/g, JSON.stringify(`file:${tarball}`)),
  )
  npm(ROOTS.windows, 'ci', '--os=win32', '--cpu=x64')
}

export default function setUp(vitest) {
  mkdirSync(HOME, { recursive: true })
  installWine()
  makePrefix()
  addRandomNumbers()
  installPackages(vitest.getProvidedContext().tarball)
  vitest.provide('roots', ROOTS)
  // A server that stays spares each process its start. These end the one of this prefix alone.
  spawnSync('wineserver', ['-p'], { env: { ...process.env, ...WINE }, stdio: 'ignore' })
  return () => spawnSync('wineserver', ['-k'], { env: { ...process.env, ...WINE }, stdio: 'ignore' })
}
