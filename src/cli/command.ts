import { Console } from 'node:console'
import { readFileSync } from 'node:fs'
import { UsageError } from '../compile/diagnostics.js'
import { describe } from '../render/engine/errors.js'
import type { Path } from '../shared/node/paths.js'
import { ownFile } from '../shared/own-files.js'
import { helpFor, readArguments } from './arguments.js'
import type { CommandOptions } from './config.js'
import { type Io, paint, Terminal } from './terminal.js'

const withMode = (mode: string | undefined, config: CommandOptions): CommandOptions =>
  mode === undefined ? config : { ...config, vite: { ...config.vite, mode } }

/** Commands are imported on demand, since most load Vite. */
async function run(args: string[], io: Io): Promise<number | undefined> {
  const { command, paths, flags } = readArguments(args)
  const [path] = paths
  if (command === 'help' || command === 'version') {
    const { version } = JSON.parse(readFileSync(ownFile('package.json'), 'utf8'))
    io.stdout.write(command === 'help' ? helpFor(path) : `${version}\n`)
    return 0
  }
  if (command === 'init') {
    io.stdout.write((await import('./init.js')).init(path))
    return 0
  }
  // Standard output is for the result, so what components log goes to standard error.
  if (command === 'render' || flags.json) globalThis.console = new Console(io.stderr)

  // The table of options needs Preact, which `init` may have still to add.
  const { optionsIn, readConfig } = await import('./config.js')
  const given: CommandOptions = { ...optionsIn(flags), ...(path !== undefined && { input: path }) }
  const { out } = flags
  const readOptions = async (files?: Set<Path>): Promise<CommandOptions> =>
    withMode(flags.mode, {
      // A bundle holds the options that it was made with.
      ...(flags.bundle === undefined && (await readConfig(flags.config, files))),
      // `--in-place` overrides the option `out`, and `--out` the option `inPlace`.
      ...(given.inPlace && { out: undefined }),
      ...(out && { inPlace: undefined }),
      ...given,
    })
  const terminal = new Terminal(flags, io)
  if (command === 'dev' || command === 'proxy')
    return (await (await import('./servers.js')).serveCommand(command, path, flags, readOptions, terminal))
      ? undefined
      : 1
  if (command === 'render')
    return (await import('./render.js')).renderCommand(paths, flags, readOptions, terminal)
  const config = await readOptions()
  if (command === 'types')
    return (await (await import('./types.js')).typesCommand(out, config, terminal)) ? 0 : 1
  if (command === 'bundle')
    return (await (await import('./servers.js')).bundleCommand(config, flags, terminal)) ? 0 : 1
  const isCheck = command === 'check'
  const { build } = await import('../site/index.js')
  const result = await build({
    ...config,
    ...(isCheck && { dryRun: true, incremental: false }),
    onProgress: terminal.progress,
  })
  const isStrict = isCheck || Boolean(config.strict)
  terminal.built(result, isCheck ? 'Checked' : 'Built', isStrict)
  return result.failures.length > 0 || (isStrict && result.warnings.length > 0) ? 1 : 0
}

/** Runs the command. Returns the exit code, or `undefined` if a server runs on. */
export async function main(args: string[], io: Io): Promise<number | undefined> {
  try {
    return await run(args, io)
  } catch (error) {
    const usage = error instanceof UsageError
    const lacksPreact = /^Cannot find (?:package|module) 'preact'/.test(describe(error))
    const advice = lacksPreact ? '\nPreact is not installed. Run npm install preact.' : ''
    const hint = usage ? '\nRun competent --help for the options.' : advice
    io.stderr.write(`${paint(io.stderr, 'red', 'error')} ${describe(error)}${hint}\n`)
    return usage ? 2 : 1
  }
}
