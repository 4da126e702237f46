/** `dev`, `proxy` and `bundle`. Each returns whether it went well. */
import { dev } from '../build/index.js'
import { Failed } from '../compile/diagnostics.js'
import { writeBundle } from '../server/bundle.js'
import { startProxy } from '../server/proxy.js'
import type { MiddlewareOptions } from '../server/settings.js'
import type { Flags } from './arguments.js'
import type { Config } from './config.js'
import type { Terminal } from './terminal.js'

const reporter =
  (terminal: Terminal) =>
  (error: unknown): undefined => {
    if (error instanceof Failed) return terminal.failed(error.failures)
    throw error
  }

export async function serveCommand(
  command: 'dev' | 'proxy',
  path: string | undefined,
  { proxy, host }: Flags,
  config: Config,
  terminal: Terminal,
): Promise<boolean> {
  // Temporary files are removed on exit, which a signal would skip.
  process.once('SIGINT', () => process.exit(130)).once('SIGTERM', () => process.exit(143))
  // A component's stray promise must not take the server down.
  process.on('unhandledRejection', (reason) => console.error(reason))
  const isDev = command === 'dev'
  const url =
    isDev && proxy === undefined
      ? (await dev({ ...config, onBuild: terminal.built })).url
      : await startProxy(isDev ? proxy : path, { ...(config as MiddlewareOptions), host, dev: isDev }).then(
          (origin) => `${origin}/`,
          reporter(terminal),
        )
  if (url) terminal.say({ url }, `Serving ${url}`)
  return url !== undefined
}

export async function bundleCommand(config: Config, terminal: Terminal): Promise<boolean> {
  const result = await writeBundle(config as MiddlewareOptions).catch(reporter(terminal))
  if (!result) return false
  terminal.warned(result.warnings)
  const module = result.files.findLast((file) => file.endsWith('index.js'))
  terminal.say(result, `Wrote ${module}, and its assets to the folder public beside server.`)
  return true
}
