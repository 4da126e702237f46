// Folders as users have them, and the command run in them.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join, normalize, resolve, sep } from 'node:path'
import { createInterface } from 'node:readline'
import { buffer, text } from 'node:stream/consumers'
import { inject, onTestFinished } from 'vitest'
import { runInProcess } from './command.js'

export const CLI = resolve('dist/cli/main.js')

/** The folder of a package of the checkout. */
export const installed = (name) =>
  name === 'competent'
    ? resolve('.')
    : [`node_modules/${name}`, `test/node_modules/${name}`].map((path) => resolve(path)).find(existsSync)

export const COUNTER = `import { useState } from 'preact/hooks'
export default function Counter({ start = 0 }: { start?: number }) {
  const [count, setCount] = useState(start)
  return <button onClick={() => setCount(count + 1)}>n={count}</button>
}`

export const page = (body) => `<!doctype html><html><head><title>t</title></head><body>${body}</body></html>`

/** On Windows, npm and the commands of packages are batch files, which only a shell starts. */
function portable(command, args) {
  const isBatch = process.platform === 'win32' && /^np[mx]$|[\\/]\.bin[\\/]/.test(command)
  return isBatch ? ['cmd.exe', ['/c', normalize(command), ...args]] : [command, args]
}

export async function run(command, args, { input, ...options } = {}) {
  const child = spawn(...portable(command, args), options)
  child.stdin.on('error', () => {}).end(input)
  const [bytes, stderr, [code]] = await Promise.all([
    buffer(child.stdout),
    text(child.stderr),
    once(child, 'close'),
  ])
  return { code, bytes, stdout: bytes.toString(), stderr }
}

async function npmInstall(cwd, ...names) {
  const { code, stderr } = await run(
    'npm',
    ['install', ...names, '--prefer-offline', '--no-audit', '--prefix', '.'],
    { cwd },
  )
  if (code !== 0) throw new Error(stderr)
}

/** Installs the packed package, Preact and these others in a folder, as a user would. The first two are installed once, and copied. */
export async function install(dir, ...names) {
  const base = join(dirname(inject('tarball')), 'installed')
  if (!existsSync(base)) {
    const own = mkdtempSync(base)
    await npmInstall(own, inject('tarball'), 'preact')
    // Another worker may have been faster.
    if (!existsSync(base)) renameSync(own, base)
  }
  cpSync(join(base, 'node_modules'), join(dir, 'node_modules'), { recursive: true, verbatimSymlinks: true })
  const others = names.filter((name) => name !== 'preact')
  if (others.length > 0) await npmInstall(dir, inject('tarball'), ...names)
}

export const temporaryFolder = () => realpathSync(mkdtempSync(join(tmpdir(), 'competent-test-')))

/** A folder with these files, until the test ends. */
export function project(files, root) {
  const dir = root ?? temporaryFolder()
  if (!root) onTestFinished(() => rmSync(dir, { recursive: true, force: true }))
  const path = (name) => join(dir, name)
  const self = {
    dir,
    path,
    write(more) {
      for (const [name, content] of Object.entries(more)) {
        mkdirSync(dirname(path(name)), { recursive: true })
        writeFileSync(path(name), content)
      }
    },
    /** Replaces each file in one step, as many editors do. The temporary file has a backup's name, so it is no source. */
    save(more) {
      for (const [name, content] of Object.entries(more)) {
        self.write({ [`${name}~`]: content })
        renameSync(path(`${name}~`), path(name))
      }
    },
    /** Makes these packages of the checkout importable, as if installed. */
    link(...names) {
      for (const name of names) {
        mkdirSync(dirname(path(`node_modules/${name}`)), { recursive: true })
        symlinkSync(installed(name), path(`node_modules/${name}`), 'junction')
      }
      return self
    },
    read: (name, encoding = 'utf8') => readFileSync(path(name), encoding),
    list: (name) =>
      readdirSync(path(name), { recursive: true })
        .filter((file) => statSync(join(dir, name, file)).isFile())
        .map((file) => file.replaceAll(sep, '/'))
        .sort(),
    /** Each file of a folder with its content. */
    contents: (name) =>
      Object.fromEntries(self.list(name).map((file) => [file, self.read(join(name, file))])),
    /** With `env`, the command gets a process of its own. */
    cli(line, options) {
      const args = line.split(' ').filter(Boolean)
      return options?.env
        ? run(process.execPath, [CLI, ...args], { cwd: dir, ...options })
        : runInProcess(args, { cwd: dir, ...options })
    },
    /** Starts the command, to run until the test ends. */
    start(args) {
      const child = spawn(process.execPath, [CLI, ...args.split(' ').filter(Boolean)], { cwd: dir })
      const closed = once(child, 'close')
      onTestFinished(() => child.kill() && closed)
      return child
    },
    /** Resolves when the dev server is up. `builds` gets what each page has to say. */
    dev(args = '') {
      const child = self.start(`dev --json --port 0 ${args}`)
      const builds = []
      return new Promise((resolve, reject) => {
        text(child.stderr).then((stderr) => reject(new Error(stderr)))
        createInterface(child.stdout).on('line', (line) => {
          const message = JSON.parse(line)
          if (message.url) resolve({ url: message.url, builds })
          else builds.push(message)
        })
      })
    },
    build: async (args = '') => JSON.parse((await self.cli(`build --json ${args}`)).stdout),
  }
  self.write(files)
  return self
}
