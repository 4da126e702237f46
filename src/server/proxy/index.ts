/** Puts the middleware in front of another server. It imports no part of Vite. */
import { existsSync } from 'node:fs'
import type { IncomingMessage } from 'node:http'
import { pathToFileURL } from 'node:url'
import { shortPath, UsageError } from '../../compile/diagnostics.js'
import { checkPort, closeServer, isAllowed, isLocal, listen, NOT_ALLOWED } from '../../project/live/listen.js'
import { LONGEST_TIMEOUT } from '../../render/engine/rendering.js'
import { VITE_BASE } from '../../shared/hot-messages.js'
import { toPath } from '../../shared/node/paths.js'
import type { Middleware } from '../options.js'
import type { MiddlewareOptions } from '../settings.js'
import { agentFor } from './agent.js'
import { forward, refuse, type Upstream } from './forward.js'
import { ProxyServer } from './server.js'

export interface ProxyOptions extends MiddlewareOptions {
  port?: number | undefined
  host?: string | undefined
  /** The folder that `competent bundle` wrote, to run in place of the sources. */
  bundle?: string | undefined
  /** In seconds. */
  upstreamTimeout?: number | undefined
  trustForwarded?: boolean | undefined
}

function readUpstream(
  given: string | undefined,
  { upstreamTimeout = 60, trustForwarded }: ProxyOptions,
): Upstream {
  const url = given && URL.canParse(given) ? new URL(given) : undefined
  if (!url || !/^https?:$/.test(url.protocol) || url.search || url.username)
    throw new UsageError(
      'Give the URL of the server whose pages are rendered, such as http://localhost:8000.',
    )
  if (!(upstreamTimeout > 0)) throw new UsageError('--upstream-timeout must be a number of seconds above 0.')
  const timeout = Math.min(upstreamTimeout * 1000, LONGEST_TIMEOUT)
  return { url, agent: agentFor(url), timeout, trustsForwarded: Boolean(trustForwarded) }
}

async function middlewareFor(
  options: MiddlewareOptions,
  bundle: string | undefined,
): Promise<Middleware & { origin?: string; showFailure?(text: string): void }> {
  if (options.dev) return (await import('../live.js')).liveMiddleware(options, true)
  if (bundle === undefined) return (await import('../index.js')).createMiddleware(options)
  const module = toPath(bundle, 'server/index.js')
  if (!existsSync(module))
    throw new UsageError(
      `There is no ${shortPath(module)}. Give --bundle the folder that competent bundle wrote.`,
    )
  return (await import(pathToFileURL(module).href)).createMiddleware()
}

/** A target that is a whole URL asks for a forward proxy, and two hosts may be read differently upstream (RFC 9112, 3.2). */
const isValid = ({ url, method, rawHeaders }: IncomingMessage): boolean =>
  (url?.startsWith('/') || (url === '*' && method === 'OPTIONS')) &&
  rawHeaders.filter((name, at) => at % 2 === 0 && name.toLowerCase() === 'host').length < 2

/** `stop` resolves when the responses under way have finished, and `close` cuts them. */
export async function startProxy(
  given: string | undefined,
  options: ProxyOptions,
): Promise<{
  origin: string
  stop(): Promise<void>
  close(): Promise<void>
  showFailure(text: string): void
}> {
  const { bundle, upstreamTimeout: _, trustForwarded: __, ...forMiddleware } = options
  const upstream = readUpstream(given, options)
  checkPort(options.port)
  const pages = await middlewareFor(forMiddleware, bundle)
  const hotUpdates = pages.origin && readUpstream(pages.origin, {})
  const server = new ProxyServer((request, response, isWebSocket) => {
    if (!isValid(request)) refuse(response, 400)
    else if (options.dev && !isAllowed(request.headers.host, options.vite)) refuse(response, 403, NOT_ALLOWED)
    else if (isWebSocket)
      forward(request, response, (request.url?.startsWith(VITE_BASE) && hotUpdates) || upstream, true)
    else pages.node(request, response, () => forward(request, response, upstream))
  })
  const controls = {
    stop: () => server.stop(),
    showFailure: (text: string) => pages.showFailure?.(text),
    async close() {
      server.http.close().closeAllConnections()
      await pages.close()
    },
  }
  try {
    const origin = await listen(server.http, options.port, options.host)
    const { port, host } = upstream.url
    if (new URL(origin).port !== port || !isLocal(host)) return { origin, ...controls }
    await closeServer(server.http)
    if (options.port === undefined) return { origin: await listen(server.http, 0, options.host), ...controls }
    throw new UsageError(`The proxy would be its own upstream, on port ${port}. Give --port another.`)
  } catch (error) {
    await pages.close()
    throw error
  }
}
