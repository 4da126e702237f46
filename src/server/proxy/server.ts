import { once } from 'node:events'
import { createServer, IncomingMessage, type Server, ServerResponse } from 'node:http'
import { Server as NetServer, type Socket } from 'node:net'
import { ignore } from '../../shared/maybe.js'
import { LARGEST_HEADERS, refuse } from './forward.js'

const OFFERS = Symbol('offers an upgrade')
/** Milliseconds: how long responses may take once the server stops, and how long an idle connection stays open then. */
const LONGEST_STOP = 10_000
const IDLE_GRACE = 500

/**
 * Node emits `upgrade` for every offer to upgrade. With this class, an offer that is not for WebSocket is a plain
 * request.
 */
class Request extends IncomingMessage {
  declare [OFFERS]: boolean

  get upgrade(): boolean {
    const isWebSocket = (): boolean =>
      this.method === 'GET' && /^websocket$/i.test(this.headers.upgrade ?? '')
    return this[OFFERS] && (this.method === 'CONNECT' || isWebSocket())
  }

  set upgrade(offers: boolean) {
    this[OFFERS] = offers
  }
}

export type Handler = (request: IncomingMessage, response: ServerResponse, isWebSocket: boolean) => void

/** A server that can stop without cutting a response. */
export class ProxyServer {
  readonly http: Server
  /** The unfinished responses on each connection. A WebSocket has none, since it would never finish. */
  readonly #connections = new Map<Socket, Set<ServerResponse>>()
  #isStopping = false

  constructor(handle: Handler) {
    this.http = createServer({
      IncomingMessage: Request,
      maxHeaderSize: LARGEST_HEADERS / 4,
      // An upload may take any time, but its headers may not.
      requestTimeout: 0,
      headersTimeout: 60_000,
      connectionsCheckingInterval: 1000,
      // Longer than balancers keep an idle connection, so that none is closed just as it is used.
      keepAliveTimeout: 76_000,
    })
    this.http.maxHeadersCount = 0
    this.http.on('connection', (socket) => {
      this.#connections.set(socket, new Set())
      socket.on('close', () => this.#connections.delete(socket))
    })
    const onRequest = (request: IncomingMessage, response: ServerResponse): void => {
      const open = this.#connections.get(request.socket)?.add(response)
      response.on('close', () => open?.delete(response))
      if (this.#isStopping) response.shouldKeepAlive = false
      handle(request, response, false)
    }
    // It is for the upstream to say whether it meets an `Expect`.
    for (const event of ['request', 'checkContinue', 'checkExpectation']) this.http.on(event, onRequest)
    this.http.on('upgrade', (request, socket: Socket, head) => {
      // The socket may still be answering an earlier request.
      if (this.#connections.get(socket)?.size) return void socket.destroy()
      const response = responseOn(socket, request)
      socket.unshift(head)
      handle(request, response, true)
    })
    this.http.on('connect', (request, socket: Socket) =>
      this.#connections.get(socket)?.size ? socket.destroy() : refuse(responseOn(socket, request), 400),
    )
  }

  /** Takes no new connection, and resolves when the responses have finished or their time is up. */
  async stop(): Promise<void> {
    this.#isStopping = true
    // `http.Server`'s own `close` would cut a response that has ended but is still being sent.
    const closed = once(NetServer.prototype.close.call(this.http), 'close')
    for (const open of this.#connections.values())
      for (const response of open) response.shouldKeepAlive = false
    const deadline = Date.now() + LONGEST_STOP
    const sweep = setInterval(() => {
      for (const [socket, open] of this.#connections)
        if (open.size === 0 || Date.now() >= deadline) socket.destroy()
    }, IDLE_GRACE)
    await closed
    clearInterval(sweep)
  }
}

/** The last response on a socket that Node has stopped reading. */
function responseOn(socket: Socket, request: IncomingMessage): ServerResponse {
  const response = new ServerResponse(request)
  response.shouldKeepAlive = false
  response.assignSocket(socket.on('error', ignore))
  return response.on('finish', () => socket.destroySoon())
}
