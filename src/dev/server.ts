import { randomUUID } from 'node:crypto'
import { once } from 'node:events'
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http'
import type { AddressInfo } from 'node:net'
import { show, UsageError } from '../compile/diagnostics.js'
import { readBrowserFile } from '../script/assets.js'
import { decode } from '../site/encoding.js'
import { addToHead } from '../site/links.js'
import { formatOf } from '../site/page.js'
import type { BuildResult } from '../site/result.js'
import { type BuildOptions, readSettings } from '../site/settings.js'
import { Rebuilder } from './rebuild.js'
import { contentType, findFile } from './serve.js'

export interface DevOptions
  extends Omit<BuildOptions, 'incremental' | 'shard' | 'workers' | 'onProgress' | 'inPlace'> {
  /** Default: 3000, or any free one if that is taken. */
  port?: number
  /** Called after each build. */
  onBuild?(result: BuildResult): void
}

export interface DevServer {
  url: string
  close(): Promise<void>
}

const CLIENT = '/__competent/dev.js'
const EVENTS = '/__competent/events'
const NOT_FOUND = '<!doctype html><title>Not found</title><p>There is no such page in the output.</p>'
/** Another name that leads here is a web page's attempt to read the site through DNS. */
const LOCAL_HOST = /^(?:127\.0\.0\.1|\[::1\]|(?:[\w.-]+\.)?localhost)(?::\d+)?$/

/** Builds a site, serves it on loopback, and builds and reloads it when a file changes. */
export async function dev(options: DevOptions = {}): Promise<DevServer> {
  const { port } = options
  if (port !== undefined && !(Number.isInteger(port) && port >= 0 && port < 65_536)) {
    throw new UsageError('The port must be a whole number from 0 to 65535.')
  }
  const settings = readSettings({
    ...options,
    incremental: true,
    inPlace: false,
    shard: undefined,
    workers: 0,
  })
  const base = new URL(settings.base, 'http://localhost').pathname
  // The assets come from this server even if the site's own are on another host.
  if (settings.base !== './') settings.base = base
  const listeners = new Set<ServerResponse>()
  let latest = { build: '', failures: [] as string[] }
  const tell = (listener: ServerResponse): unknown => listener.write(`data: ${JSON.stringify(latest)}\n\n`)

  const rebuilder = new Rebuilder(settings, (result) => {
    latest = { build: randomUUID(), failures: result.failures.map(show) }
    listeners.forEach(tell)
    options.onBuild?.(result)
  })

  const respond = async (request: IncomingMessage, response: ServerResponse): Promise<unknown> => {
    const send = (status: number, type: string, body: string | Buffer): unknown =>
      response.writeHead(status, { 'content-type': type, 'cache-control': 'no-store' }).end(body)
    // Read before the file is, so that a page is never older than the build that it names.
    const client = `<script type="module" src="${CLIENT}?${latest.build}"></script>`
    const sendPage = (status: number, html: string): unknown =>
      send(status, 'text/html; charset=utf-8', addToHead(html, client, 'html'))

    if (!LOCAL_HOST.test(request.headers.host ?? ''))
      return send(403, 'text/plain', 'Open this server as localhost.')
    const { pathname, search } = new URL(`http://localhost${request.url}`)
    if (pathname === CLIENT) return send(200, contentType(CLIENT), readBrowserFile('dev.js'))
    if (pathname === EVENTS) {
      listeners.add(response.writeHead(200, { 'content-type': 'text/event-stream' }))
      response.on('close', () => listeners.delete(response))
      return tell(response)
    }
    const found =
      pathname.startsWith(base) &&
      (await findFile(settings.out, decodeURIComponent(pathname.slice(base.length))))
    if (found === 'folder')
      return response.writeHead(302, { location: `${pathname.replace(/^\/+/, '/')}/${search}` }).end()
    if (!found && base !== '/' && (pathname === '/' || `${pathname}/` === base)) {
      return response.writeHead(302, { location: base }).end()
    }
    if (!found) return sendPage(404, NOT_FOUND)
    if (formatOf(found.path) === 'html') return sendPage(200, decode(found.bytes, 'html').text)
    return send(200, contentType(found.path), found.bytes)
  }

  const server = createServer((request, response) => {
    respond(request, response).catch((error) =>
      response.writeHead(error instanceof URIError ? 400 : 500).end(),
    )
  })
  const listen = (on: number): Promise<unknown> => once(server.listen(on, '127.0.0.1'), 'listening')
  await listen(port ?? 3000).catch((error) => {
    if (port === undefined) return listen(0)
    throw new UsageError(`Cannot listen on port ${port}: ${error.message}`)
  })
  await rebuilder.build()

  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}${base}`,
    async close() {
      const closed = once(server.close(), 'close')
      server.closeAllConnections()
      await Promise.all([closed, rebuilder.close()])
    },
  }
}
