// One project on two systems: Linux's Node and Windows' Node under Wine, or under `test:release`, two releases.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { closeSync, mkdtempSync, openSync, readFileSync, rmSync } from 'node:fs'
import { basename, join } from 'node:path'
import { expect, inject, onTestFinished } from 'vitest'
import { unmeantDifferences } from '../release/differences.js'
import { project, temporaryFolder } from '../support/project.js'
import { NODE, WINE } from './wine.js'

/** By system, the folder that has its `node_modules`. The first system's results are the ones that tests get. */
const ROOTS = inject('roots')

/** The scripts of installed packages, from a project's folder. */
export const [COMPETENT, VITE, ELEVENTY] = [
  'competent/dist/cli/main.js',
  'vite/bin/vite.js',
  '@11ty/eleventy/cmd.cjs',
].map((script) => `../../node_modules/${script}`)
/** Every project's path has a space and other scripts. */
const FOLDER = 'My sité 日本'

function projectOn(system, files) {
  const outer = mkdtempSync(join(ROOTS[system], 'p'))
  const logs = temporaryFolder()
  const site = project({ 'package.json': '{ "type": "module" }', ...files }, join(outer, FOLDER))
  const isWindows = system === 'windows'
  const running = []
  onTestFinished(async () => {
    await Promise.all(running.map((stop) => stop()))
    for (const folder of [outer, logs]) rmSync(folder, { recursive: true, force: true, maxRetries: 5 })
  })

  /** Node under Wine cannot write to a pipe, so its output goes to files. */
  function start(...args) {
    const paths = ['out', 'err'].map((name) => join(logs, name + running.length))
    const output = paths.map((path) => openSync(path, 'w'))
    const child = spawn(isWindows ? 'wine' : process.execPath, isWindows ? [NODE, ...args] : args, {
      cwd: site.dir,
      env: { ...process.env, ...WINE, NO_COLOR: '1', NODE_ENV: undefined },
      stdio: ['ignore', ...output],
    })
    output.forEach(closeSync)
    const closed = once(child, 'close')
    running.push(() => child.kill('SIGKILL') && closed)
    const [stdout, stderr] = paths.map((path) => () => readFileSync(path, 'utf8'))
    return { closed, stdout, stderr }
  }

  /** The project's own path, in any spelling, and what differs between any two runs. Rolldown ends a slow build with its plugins' times. */
  const own = new RegExp(
    `(?:file:///)?(?:C:|/tmp)[^"'\\n]*?${basename(outer)}(?:/|\\\\+)My\\S*\\s?\\S*?\\s?(?:日本|%AC|(?= ))`,
    'gi',
  )
  const steady = (text) =>
    text
      .replace(own, '<project>')
      .replace(/\[PLUGIN_TIMINGS\].*/s, '')
      .replace(/ in [\d.]+ ?(?:m?s|seconds).*|"milliseconds":\d+/g, '')

  return {
    ...site,
    isWindows,
    root: ROOTS[system],
    /** The project's folder as its system writes it. */
    native: isWindows ? `C:\\work\\${basename(outer)}\\${FOLDER}` : site.dir,
    /** A relative path as its system writes it. */
    spell: (path) => (isWindows ? path.replaceAll('/', '\\') : path),
    async node(...args) {
      const { closed, stdout, stderr } = start(...args)
      const [code] = await closed
      return { code, stdout: steady(stdout()), stderr: steady(stderr()) }
    },
    /** Starts a server, and resolves to the first URL that it prints. */
    async serve(...args) {
      const { stdout, stderr } = start(...args)
      const find = () => /http:\/\/127[^\s"]+/.exec(stdout())?.[0]
      await expect.poll(() => find() ?? stderr()).toMatch(/^http:/)
      return find()
    },
  }
}

/** Runs `scenario` on both systems, expects one result, and returns that. */
export async function onBoth(files, scenario) {
  const [first, second] = await Promise.all(
    Object.keys(ROOTS).map((system) => scenario(projectOn(system, files))),
  )
  if (ROOTS.windows) expect(second).toEqual(first)
  else expect(unmeantDifferences(second, first)).toEqual([])
  return first
}
