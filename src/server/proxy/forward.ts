/** One exchange with the upstream. Whatever goes wrong in it fails that exchange alone. */
import http, { type Agent, type ClientRequest, type IncomingMessage, type ServerResponse } from 'node:http'
import https from 'node:https'
import type { Socket } from 'node:net'
import { pipeline } from 'node:stream'
import { BAD_GATEWAY } from '../../http/body.js'
import { isPartOfPage } from '../../http/headers.js'
import { describe } from '../../render/engine/errors.js'
import { ignore } from '../../shared/maybe.js'
import { asLines, endToEnd, requestHeaders, visitorsLocation } from './headers.js'

export interface Upstream {
  url: URL
  agent: Agent
  /** Milliseconds that the upstream has for sending its headers. */
  timeout: number
  trustsForwarded: boolean
}

/** The size of response headers that browsers accept. */
export const LARGEST_HEADERS = 262_144
const IDEMPOTENT = /^(?:GET|HEAD|OPTIONS|TRACE|PUT|DELETE)$/
const REASON = /^[\t -~\x80-\xff]*$/

export function refuse(
  response: ServerResponse,
  status: number,
  text = `${http.STATUS_CODES[status]}\n`,
): void {
  for (const name of response.getHeaderNames()) response.removeHeader(name)
  const headers = { 'content-type': 'text/plain; charset=utf-8', 'content-length': text.length }
  response.writeHead(status, http.STATUS_CODES[status], headers).end(text)
}

const pairsOf = (list: string[]): [string, string][] =>
  list.flatMap((name, at) => (at % 2 ? [] : [[name, list[at + 1]] as [string, string]]))

/** Copies a body and its trailers. */
function copyBody(
  from: IncomingMessage,
  to: ServerResponse | ClientRequest,
  fail: (error: unknown) => void,
): void {
  from.pipe(to, { end: false })
  from.on('end', () => {
    try {
      if (from.rawTrailers.length > 0) to.addTrailers(pairsOf(from.rawTrailers))
      to.end()
    } catch (error) {
      fail(error)
    }
  })
}

function tunnel(answer: IncomingMessage, upstream: Socket, head: Buffer, client: Socket): void {
  client.write(`HTTP/1.1 101 Switching Protocols\r\n${asLines(answer.rawHeaders)}\r\n`, 'latin1')
  upstream.setTimeout(0).unshift(head)
  pipeline(client, upstream, client, ignore)
}

/** With `isWebSocket`, the response is on a socket that the server has let go of. */
export function forward(
  request: IncomingMessage,
  response: ServerResponse,
  upstream: Upstream,
  isWebSocket = false,
): void {
  const { url, agent, timeout } = upstream
  const { method = 'GET', headers } = request
  let { list, visitor } = requestHeaders(request, url, upstream.trustsForwarded)
  const hasBody = 'transfer-encoding' in headers || Number(headers['content-length']) > 0
  if (isWebSocket) list.push('connection', 'upgrade', 'upgrade', 'websocket')
  // Node would send these as chunked, which many servers cannot read.
  else if (!hasBody && !('content-length' in headers) && !/^(?:GET|HEAD|DELETE|OPTIONS|TRACE)$/.test(method))
    list.push('content-length', '0')
  let outgoing: ClientRequest | undefined
  let answered: IncomingMessage | undefined
  let isOver = false
  let mayAskAgain = method === 'GET' && !hasBody

  const timer = setTimeout(() => fail(new Error(`no headers came within ${timeout / 1000} s.`), 504), timeout)
  function finish(): void {
    isOver = true
    clearTimeout(timer)
    if (!(answered?.complete && outgoing?.writableEnded)) outgoing?.destroy()
    // Drain an upload that the upstream no longer reads, or it would block the client's connection.
    if (hasBody) request.unpipe().resume()
  }
  function fail(error: unknown, status = 502): void {
    if (isOver) return
    finish()
    const problem = new Error(
      `${url.origin} did not answer in full: ${describe(error) || (error as NodeJS.ErrnoException).code}`,
    )
    console.error(problem.message)
    if (response.headersSent) response.destroy(problem)
    else refuse(response, status, status === 502 ? BAD_GATEWAY.body : undefined)
  }

  function relay(answer: IncomingMessage): void {
    const { statusCode = 0, statusMessage = '' } = answer
    if (mayAskAgain && isPartOfPage(statusCode, { get: (name) => answer.headers[name] as string })) {
      askForWhole(answer)
      return
    }
    answered = answer
    clearTimeout(timer)
    answer.on('error', fail)
    const kept = endToEnd(answer).map((text, at, all) =>
      at % 2 && all[at - 1].toLowerCase() === 'location' ? visitorsLocation(text, url, visitor) : text,
    )
    try {
      if (statusCode < 200) throw new Error(`its status is ${statusCode}.`)
      if (!/^(?:chunked)?$/i.test(answer.headers['transfer-encoding'] ?? ''))
        throw new Error('it has an unknown transfer coding.')
      response.writeHead(statusCode, REASON.test(statusMessage) ? statusMessage : '', kept)
    } catch (error) {
      fail(error)
      return
    }
    copyBody(answer, response, fail)
    // Headers that came without a body, as an event stream's do, are sent at once. `flushHeaders` would write them as
    // UTF-8.
    setImmediate(() => answer.readableDidRead || answer.complete || isOver || response.write('', 'latin1'))
  }

  /** A part of a page cannot be rendered, and its source may hold what a component hides. */
  function askForWhole(part: IncomingMessage): void {
    mayAskAgain = false
    list = pairsOf(list).flatMap((pair) => (/^(?:if-)?range$/i.test(pair[0]) ? [] : pair))
    part.destroy()
    send()
  }

  function send(): void {
    const path = request.url === '*' ? '*' : url.pathname.replace(/\/$/, '') + request.url
    const sent = (url.protocol === 'https:' ? https : http).request(url, {
      method,
      path,
      agent,
      headers: list,
      maxHeaderSize: LARGEST_HEADERS,
    })
    outgoing = sent
    sent.maxHeadersCount = 0
    // Node writes headers that go without a body in the socket's encoding, and they were read as Latin-1.
    sent.on('socket', (socket) => socket.setDefaultEncoding('latin1'))
    sent.on('response', relay).on('error', (error: NodeJS.ErrnoException) => {
      if (sent !== outgoing) return
      // An upstream may close an idle connection just as it is used again (RFC 9112, 9.3.1).
      const mayRetry = sent.reusedSocket && !hasBody && IDEMPOTENT.test(method) && !(isOver || answered)
      if (mayRetry && error.code === 'ECONNRESET') send()
      else if (!answered?.complete) fail(error)
    })
    sent.on('information', (interim) => {
      if (request.httpVersion === '1.0' || isOver) return
      if (interim.statusCode === 100) return response.writeContinue()
      const lines = asLines(endToEnd(interim as IncomingMessage))
      response.socket?.write(
        `HTTP/1.1 ${interim.statusCode} ${http.STATUS_CODES[interim.statusCode] ?? ''}\r\n${lines}\r\n`,
        'latin1',
      )
    })
    sent.on('upgrade', (answer, socket, head) => {
      clearTimeout(timer)
      if (isWebSocket && !isOver) return tunnel(answer, socket, head, request.socket)
      socket.destroy()
      fail(new Error('it switched protocols unasked.'))
    })
    if (!hasBody) return void sent.end()
    copyBody(request, sent, fail)
    request.on('data', () => answered || isOver || timer.refresh())
  }

  response.on('close', finish)
  try {
    send()
  } catch {
    finish()
    refuse(response, 400)
  }
}
