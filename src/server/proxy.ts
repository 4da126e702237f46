/** Puts the middleware in front of another server. */
import { createServer, Agent as HttpAgent, type IncomingMessage, type ServerResponse } from 'node:http'
import { Agent as HttpsAgent } from 'node:https'
import type { Socket } from 'node:net'
import { createProxyServer } from 'httpxy'
import { UsageError } from '../compile/diagnostics.js'
import { checkPort, closeServer, isLocal, listen } from '../dev/listen.js'
import { describe } from '../engine/errors.js'
import { createMiddleware } from './index.js'
import type { MiddlewareOptions } from './settings.js'

export interface ProxyOptions extends MiddlewareOptions {
  port?: number | undefined
  host?: string | undefined
}

function readUpstream(given: string | undefined): URL {
  const url = given && URL.canParse(given) ? new URL(given) : undefined
  if (url && /^https?:$/.test(url.protocol) && !url.search && !url.username) return url
  throw new UsageError('Give the URL of the server whose pages are rendered, such as http://localhost:8000.')
}

const isLoopback = ({ remoteAddress = '' }: Socket): boolean =>
  /^(?:(?:::ffff:)?127\.|::1$)/.test(remoteAddress)

/** Only a server on this machine is believed about who asked. */
function prepare(request: IncomingMessage): void {
  const { headers, socket } = request
  if (!isLoopback(socket))
    for (const name in headers) if (/^(?:x-forwarded-|forwarded$|x-real-ip$)/.test(name)) delete headers[name]
  if (headers['x-forwarded-for']) headers['x-forwarded-for'] += `, ${socket.remoteAddress}`
  // A page in any other coding could not be read.
  const readable = headers['accept-encoding']?.match(/\b(?:gzip|deflate|br)\b[^,]*/gi)
  headers['accept-encoding'] = readable?.join(', ') ?? 'identity'
}

/** Returns the origin that it listens on. */
export async function startProxy(upstream: string | undefined, options: ProxyOptions): Promise<string> {
  const target = readUpstream(upstream)
  checkPort(options.port)
  const isSecure = target.protocol === 'https:'
  const proxy = createProxyServer({
    target,
    xfwd: true,
    autoRewrite: true,
    // A certificate is for the upstream's own name.
    changeOrigin: isSecure,
    protocolRewrite: isSecure ? 'http' : undefined,
  })
  // The library's own agent has 256 sockets, which event streams would use up.
  const agent = new (isSecure ? HttpsAgent : HttpAgent)({ keepAlive: true, timeout: 4000 })
  const pages = await (options.dev
    ? (await import('./live.js')).liveMiddleware(options, true)
    : createMiddleware(options))
  // A request whose target is a whole URL asks for a forward proxy.
  const accepts = ({ url, headers }: IncomingMessage): boolean =>
    Boolean(url?.startsWith('/')) && (!options.dev || isLocal(headers.host))

  function fail(response: ServerResponse, error: unknown): void {
    const problem = `${target.origin} did not answer: ${describe(error) || (error as NodeJS.ErrnoException).code}`
    console.error(problem)
    if (response.headersSent) response.destroy()
    else
      response
        .writeHead(502, { 'content-type': 'text/plain; charset=utf-8' })
        .end('The server behind this one did not answer.\n')
  }

  const server = createServer({ requestTimeout: 0 }, (request, response) => {
    if (!accepts(request)) return void response.writeHead(request.url?.startsWith('/') ? 403 : 400).end()
    pages.node(request, response, () => {
      prepare(request)
      proxy.web(request, response, { agent }).catch((error) => fail(response, error))
    })
  })
  // An event stream has its headers long before its first event.
  proxy.on('proxyRes', (answer, _, response) => {
    if (/^text\/event-stream/i.test(answer.headers['content-type'] ?? ''))
      process.nextTick(() => (response as ServerResponse).flushHeaders())
  })
  server.on('upgrade', (request, socket, head) => {
    if (!accepts(request)) return void socket.destroy()
    prepare(request)
    proxy.ws(request, socket as Socket, {}, head).catch(() => socket.destroy())
  })
  try {
    const origin = await listen(server, options.port, options.host)
    if (new URL(origin).port !== target.port || !isLocal(target.host)) return origin
    await closeServer(server)
    if (options.port === undefined) return await listen(server, 0, options.host)
    throw new UsageError(`The proxy would be its own upstream, on port ${target.port}. Give --port another.`)
  } catch (error) {
    await pages.close()
    throw error
  }
}
