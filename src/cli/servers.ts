/** The commands `dev`, `proxy` and `bundle`. Each function returns whether it succeeded. */

import { Failed } from '../compile/diagnostics.js'
import { isLocal } from '../project/live/listen.js'
import { startProxy } from '../server/proxy/index.js'
import type { MiddlewareOptions } from '../server/settings.js'
import { type Flags, toNumber } from './arguments.js'
import type { CommandOptions } from './config.js'
import type { ReadOptions, Running } from './restart.js'
import type { Terminal } from './terminal.js'

const reporter =
  (terminal: Terminal) =>
  (error: unknown): undefined => {
    if (error instanceof Failed) return terminal.failed(error)
    throw error
  }

export async function serveCommand(
  command: 'dev' | 'proxy',
  path: string | undefined,
  flags: Flags,
  readOptions: ReadOptions,
  terminal: Terminal,
): Promise<boolean> {
  // Temporary files are removed on exit, which a signal would skip.
  let onTerminate = (): unknown => process.exit(143)
  process.once('SIGINT', () => process.exit(130)).on('SIGTERM', () => onTerminate())
  // Windows has no SIGTERM. It sends these for Ctrl+Break, and when the console closes.
  for (const signal of process.platform === 'win32' ? ['SIGBREAK', 'SIGHUP'] : [])
    process.on(signal, () => onTerminate())
  // Neither a component's unhandled rejection nor a closed standard error may end the server.
  process.on('unhandledRejection', (reason) => console.error(reason))
  process.stderr.on('error', () => {})
  const isDev = command === 'dev'
  async function start(config: CommandOptions): Promise<Running> {
    if (isDev && flags.proxy === undefined)
      return (await import('../site/dev/index.js')).dev(config, terminal.pageRendered)
    const { origin, stop, close, showFailure } = await startProxy(isDev ? flags.proxy : path, {
      ...(config as MiddlewareOptions),
      dev: isDev,
      bundle: flags.bundle,
      upstreamTimeout: toNumber(flags['upstream-timeout']),
      trustForwarded: flags['trust-forwarded'],
    })
    if (!isDev) {
      onTerminate = () => {
        onTerminate = () => {}
        stop().then(() => process.exit(0))
      }
    }
    return { url: `${origin}/`, close, showFailure }
  }
  const starting = isDev
    ? (await import('./restart.js')).startAndRestart(readOptions, start, terminal)
    : start(await readOptions()).then(({ url }) => url)
  const url = await starting.catch(reporter(terminal))
  if (!url) return false
  if (isDev && flags.host && !isLocal(flags.host) && flags.host !== '::1')
    console.error(
      `warning Whoever can reach ${flags.host} can read the site and its islands' sources. dev is not for production.`,
    )
  terminal.say({ url }, `Serving ${url}`)
  return true
}

export async function bundleCommand(
  config: CommandOptions,
  flags: Flags,
  terminal: Terminal,
): Promise<boolean> {
  const options = config as MiddlewareOptions
  const writing = flags.browser
    ? (await import('../server/elements.js')).writeElements(options, !flags['no-shadow'])
    : (await import('../server/bundle.js')).writeBundle(options)
  const result = await writing.catch(reporter(terminal))
  if (!result) return false
  terminal.report([], result, config.strict)
  const written = flags.browser
    ? `${result.files.at(-1)}, and its chunks beside it`
    : `${result.files.findLast((file) => file.endsWith('index.js'))}, and its assets to the folder public beside server`
  terminal.say(result, `Wrote ${written}.`)
  return !(config.strict && result.warnings.length > 0)
}
