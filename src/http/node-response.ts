/** Renders what an application writes to one of Node's responses. Node's modules are not imported, for a worker's sake. */
import type { OutgoingHttpHeaders, ServerResponse } from 'node:http'
import { fromByteString, toByteString } from '../shared/charset/bytes.js'
import { BAD_GATEWAY, type Exchange, NO_RANGE, type Refusal, refuse, unreadableCoding } from './body.js'
import { isCommonCoding } from './decompress.js'
import {
  type HeaderList,
  isPage,
  isPartOfPage,
  LARGEST_WHOLE,
  type PageHeaders,
  takePageHeaders,
} from './headers.js'
import { NodeBody } from './node-body.js'

type Listener = (() => void) & { listener?: unknown }
type Method = (...args: unknown[]) => unknown
type Methods = Record<
  | 'writeHead'
  | 'flushHeaders'
  | 'removeHeader'
  | 'write'
  | 'end'
  | 'destroy'
  | 'on'
  | 'addListener'
  | 'off'
  | 'removeListener',
  Method
>

const TRUE = { value: true, configurable: true }

let outgoing: Partial<ServerResponse> | undefined
/** Read on first use, so that a program that serves nothing does not load `node:http`. */
function nodesMethods(): Partial<Record<'end' | 'write', unknown>> {
  outgoing ??= globalThis.process?.getBuiltinModule?.('node:http')?.ServerResponse.prototype ?? {}
  return outgoing
}

const bytesOf = ([chunk, encoding]: unknown[]): string =>
  toByteString(chunk instanceof Uint8Array ? chunk : Buffer.from(chunk as string, encoding as BufferEncoding))

/** Makes the headers that `writeHead` was given readable, as if `setHeader` had set them. */
function setHeaders(response: ServerResponse, given: OutgoingHttpHeaders | unknown[]): void {
  if (!Array.isArray(given)) {
    for (const [name, value] of Object.entries(given)) response.setHeader(name, value as string)
    return
  }
  const list = (Array.isArray(given[0]) ? given.flat() : given) as string[]
  for (let at = 0; at < list.length; at += 2) response.removeHeader(list[at])
  for (let at = 0; at < list.length; at += 2) response.appendHeader(list[at], list[at + 1])
}

/**
 * Holds a page's headers until its first rendered bytes, since they may get a `Content-Length`. To the application, the
 * response looks as if the headers were sent, and after `end`, as if it had ended.
 */
export function interceptResponse(response: ServerResponse, exchange: Exchange): void {
  const { writeHead, flushHeaders, removeHeader, write, end, destroy, on, removeListener } =
    response as unknown as Methods
  const { flush } = response as { flush?: () => void }
  const headers: HeaderList = {
    get: (name) => response.getHeader(name)?.toString(),
    set: (name, value) => response.setHeader(name, value),
    delete: (name) => removeHeader.call(response, name),
    keys: () => response.getHeaderNames(),
  }
  /** Whether the application's body is not to be passed on as it is. */
  const isOurs = (status: number): boolean => isPartOfPage(status, headers) || isPage(status, headers)
  // HTTP/2 has no reason phrase, and Node warns of any use of one.
  const isHttp2 = response.req?.httpVersionMajor === 2
  /** A Lambda adapter's socket is no stream. */
  const isAdapter = Boolean(response.socket && response.socket.destroyed === undefined)
  /** Node's own methods send a byte string in one system call with the headers, and copy it once. */
  const isNodesOwn = !isAdapter && end === nodesMethods().end && write === nodesMethods().write
  let state: 'undecided' | 'passing' | 'held' | 'sending' = 'undecided'
  let page: PageHeaders
  let body: NodeBody | undefined
  /** Whether the application has ended the page, and whether we have ended the response. */
  let hasEnded = false
  let isOver = false
  /** The `Content-Length` that a compression middleware removed before the headers got here. */
  let removedLength = Number.NaN
  /**
   * The application's `drain` listeners. For a page, we emit `drain` ourselves, so they are held back from the
   * response.
   */
  let drainListeners: Listener[] = []

  function sendHeaders(status = page.status): void {
    if (state !== 'held') return
    state = 'sending'
    if (status !== response.statusCode && !isHttp2) response.statusMessage = ''
    writeHead.call(response, status)
  }

  function fail(error: unknown): void {
    if (response.destroyed || isOver) return
    const refusal = exchange.onFailure?.(error) ?? BAD_GATEWAY
    if (state === 'held') sendRefusal(refusal)
    else cutOff(error)
  }

  function sendRefusal(refusal: Refusal): void {
    const { body, status } = refuse(page.status, headers, refusal)
    finish(body, status)
  }

  /** HTTP/2's `end`, and that of Fastify's `inject`, hand a body to the patched `write`. So only Node's own `end` gets one. */
  function finish(bytes: string | undefined, status?: number): void {
    sendHeaders(status)
    isOver = true
    if (isNodesOwn) return void end.call(response, bytes, 'latin1')
    if (bytes) write.call(response, fromByteString(bytes))
    end.call(response)
  }

  function cutOff(reason: unknown): void {
    // Without an error, HTTP/2 would end the stream as if the page were whole.
    const error = new Error('The page was cut off.', { cause: reason })
    destroy.call(response, isHttp2 ? error : undefined)
    // An adapter's socket does not close, so the adapter would wait for ever.
    if (isAdapter && response.listenerCount('error') > 0) response.emit('error', error)
  }

  /** A page that is read whole keeps its headers back even after `flushHeaders`. */
  function flushPage(): void {
    if (page.isSized || hasEnded || state !== 'held') return
    body?.giveUpLength()
    sendHeaders()
    write.call(response, '', 'latin1')
  }

  function emitDrain(): void {
    for (const listener of drainListeners) listener.call(response)
  }

  function hold(): void {
    state = 'held'
    Object.defineProperty(response, 'headersSent', TRUE)
    body = new NodeBody(page, exchange, {
      headers,
      write(bytes) {
        sendHeaders()
        // A Buffer, since Lambda adapters ignore an encoding. One of them returns nothing.
        const hasRoom = write.call(response, fromByteString(bytes)) !== false
        // The `compression` middleware buffers until its `flush` is called.
        flush?.call(response)
        return hasRoom
      },
      end: finish,
      onDrain: (listener) => on.call(response, 'drain', listener),
      emitDrain,
      fail,
    })
    const leave = (): void => {
      if (isOver) return
      isOver = true
      body?.renderer.fail(new DOMException('The client has left.', 'AbortError'))
    }
    if (response.destroyed) leave()
    else on.call(response, 'close', leave)
  }

  /** Returns the body if the response is a page. */
  const pageBody = (): NodeBody | undefined => {
    if (state === 'undecided' && isOurs(response.statusCode)) response.writeHead(response.statusCode)
    return body
  }

  function addListener(event: unknown, listener: unknown): unknown {
    if (event !== 'drain' || state === 'passing') return on.call(response, event, listener)
    drainListeners = [...drainListeners, listener as Listener]
    return response
  }

  function off(event: unknown, listener: unknown): unknown {
    if (event === 'drain')
      drainListeners = drainListeners.filter((each) => each !== listener && each.listener !== listener)
    return removeListener.call(response, event, listener)
  }

  // `Object.assign`, since V8 allocates a function that is assigned to a property in old space, where it would keep
  // each page in memory.
  Object.assign(response, {
    writeHead(status, ...rest) {
      if (state !== 'undecided')
        return state === 'held' ? response : writeHead.call(response, status, ...rest)
      const given = rest.find((each) => typeof each === 'object' && each)
      const reason = rest.filter((each) => typeof each === 'string')
      if (given) setHeaders(response, given as OutgoingHttpHeaders)
      if (isOurs(status as number)) {
        const isPart = isPartOfPage(status as number, headers)
        page = takePageHeaders(status as number, headers)
        page.isSized ||= removedLength <= LARGEST_WHOLE
        response.statusCode = status as number
        if (reason.length > 0 && !isHttp2) response.statusMessage = reason[0]
        if (isPart || !exchange.isHead) hold()
        else exchange.editHeaders?.(page, headers)
        if (isPart) sendRefusal(NO_RANGE)
        else if (body && page.coding && !isCommonCoding(page.coding)) fail(unreadableCoding(page.coding))
      }
      if (body) return response
      writeHead.call(response, page?.status ?? status, ...reason)
      state = 'passing'
      for (const listener of drainListeners) on.call(response, 'drain', listener)
      return response
    },

    write(...args) {
      if (!pageBody()) return write.apply(response, args)
      if (typeof args.at(-1) === 'function') process.nextTick(args.pop() as Listener)
      if (isOver) return false
      const bytes = bytesOf(args)
      if (!bytes) flushPage()
      return !hasEnded && body?.write(bytes)
    },

    end(...args) {
      if (!pageBody()) return end.apply(response, args)
      if (typeof args.at(-1) === 'function') response.once('finish', args.pop() as Listener)
      if (hasEnded || isOver) return response
      const bytes = args[0] ? bytesOf(args) : ''
      hasEnded = true
      body?.writeLast(bytes)
      // A Lambda adapter that saw `writableEnded` would send the body before it is rendered.
      if (!(response.writableEnded || isAdapter)) Object.defineProperty(response, 'writableEnded', TRUE)
      return response
    },

    flushHeaders: () => (pageBody() ? flushPage() : flushHeaders.call(response)),

    removeHeader(name) {
      if (/^content-length$/i.test(name as string))
        removedLength = Number(response.getHeader('content-length'))
      return removeHeader.call(response, name)
    },

    // If the application destroys the response before anything is sent, the client can still get a 502.
    destroy(error) {
      if (!error || state !== 'held') return destroy.call(response, error)
      body?.renderer.fail(error)
      return response
    },

    on: addListener,
    addListener,
    off,
    removeListener: off,
  } satisfies Methods)
}
