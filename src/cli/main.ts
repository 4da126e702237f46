#!/usr/bin/env node
import { Console } from 'node:console'
import { readFileSync } from 'node:fs'
import { UsageError } from '../compile/diagnostics.js'
import type { Path } from '../compile/paths.js'
import { describe } from '../engine/errors.js'
import { HELP, readArguments, toNumber } from './arguments.js'
import { type Config, readConfig } from './config.js'
import { paint, Terminal } from './terminal.js'

const withMode = (mode: string | undefined, config: Config): Config =>
  mode === undefined ? config : { ...config, vite: { ...config.vite, mode } }

/** Returns the exit code, or `undefined` if a server runs on. Commands are imported on demand, since most load Vite. */
async function main(args: string[]): Promise<number | undefined> {
  const { command, path, flags } = readArguments(args)
  if (command === 'help' || command === 'version') {
    const { version } = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8'))
    process.stdout.write(command === 'help' ? HELP : `${version}\n`)
    return 0
  }
  if (command === 'init') {
    process.stdout.write((await import('./init.js')).init(path))
    return 0
  }
  // Standard output is for the result, so what components log goes to standard error.
  if (command === 'render' || flags.json) globalThis.console = new Console(process.stderr)

  const { components, out, base, assets, shard, incremental, include } = flags
  const given = {
    components,
    out,
    base,
    assets,
    shard,
    incremental,
    include,
    strict: flags.strict,
    everyPage: flags['every-page'],
    inlineStyles: flags['inline-styles'],
    inPlace: flags['in-place'],
    input: path,
    workers: toNumber(flags.workers),
    port: toNumber(flags.port),
    host: flags.host,
    write: flags['no-write'] ? false : undefined,
  }
  const readOptions = async (files?: Set<Path>): Promise<Config> =>
    withMode(flags.mode, {
      // A bundle holds the options that it was made with.
      ...(flags.bundle === undefined && (await readConfig(flags.config, files))),
      // `--in-place` overrides the option `out`, and `--out` the option `inPlace`.
      ...(given.inPlace && { out: undefined }),
      ...(out && { inPlace: undefined }),
      ...Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined)),
    })
  const terminal = new Terminal(flags)
  if (command === 'dev' || command === 'proxy')
    return (await (await import('./servers.js')).serveCommand(command, path, flags, readOptions, terminal))
      ? undefined
      : 1
  const config = await readOptions()
  if (command === 'render')
    return (await (await import('./render.js')).renderCommand(path, flags, config, terminal)) ? 0 : 1
  if (command === 'types')
    return (await (await import('./types.js')).typesCommand(out, config, terminal)) ? 0 : 1
  if (command === 'bundle')
    return (await (await import('./servers.js')).bundleCommand(config, terminal)) ? 0 : 1
  const isCheck = command === 'check'
  const { build } = await import('../build/index.js')
  const result = await build({
    ...config,
    ...(isCheck && { dryRun: true, incremental: false }),
    onProgress: terminal.progress,
  })
  const isStrict = isCheck || Boolean(config.strict)
  terminal.built(result, isCheck ? 'Checked' : 'Built', isStrict)
  return result.failures.length > 0 || (isStrict && result.warnings.length > 0) ? 1 : 0
}

let writeFailure: NodeJS.ErrnoException | undefined
process.stdout.on('error', (error) => {
  writeFailure ??= error
})

/** Waits until standard output is flushed. Its `error` event comes a turn after the write's callback. */
async function written(): Promise<typeof writeFailure> {
  await new Promise((resolve) => process.stdout.write('', resolve))
  await new Promise(setImmediate)
  return writeFailure
}

const code = await main(process.argv.slice(2)).catch((error) => {
  const usage = error instanceof UsageError
  const lacksPreact = /^Cannot find (?:package|module) 'preact'/.test(describe(error))
  const advice = lacksPreact ? '\nPreact is not installed. Run npm install preact.' : ''
  const hint = usage ? '\nRun competent --help for the options.' : advice
  process.stderr.write(`${paint(process.stderr, 'red', 'error')} ${describe(error)}${hint}\n`)
  return usage ? 2 : 1
})

// A component may have left a timer or a socket open, so the process is ended once all is written.
if (code !== undefined) {
  const failure = await written()
  // A reader such as `head` may stop early.
  const lost = failure && failure.code !== 'EPIPE'
  process.stderr.write(lost ? `Cannot write the output: ${failure.message}\n` : '', () =>
    process.exit(lost ? 1 : code),
  )
}
