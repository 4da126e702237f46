/** Renders what an application writes to one of Node's responses. Node's modules are not imported, for a worker's sake. */
import type { OutgoingHttpHeaders, ServerResponse } from 'node:http'
import type { Writable } from 'node:stream'
import { type Open, typeAfter } from './body.js'
import { codingOf, isPage, OUTDATED } from './headers.js'
import { type BodyWriter, canDecode, writeBody } from './node-body.js'

type Listener = () => void
type Method = (...args: unknown[]) => unknown
type Patched = Record<'writeHead' | 'write' | 'end' | 'on' | 'addListener' | 'off' | 'removeListener', Method>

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

/** `report` is told of what ends the response early. */
export function interceptResponse(
  response: ServerResponse,
  open: Open,
  report: (error: unknown) => void,
): void {
  const patched = response as unknown as Patched
  const { writeHead, write, end, on, removeListener } = patched
  const { flush } = response as { flush?: Listener }
  const header = (name: string): string | undefined => response.getHeader(name)?.toString()
  const renders = (status: number): boolean => isPage(status, header) && canDecode(codingOf(header))
  let body: BodyWriter | undefined
  /** Until the headers are written, it is not known whose `drain` the application has to wait for. */
  let waiting: Listener[] | undefined = []

  function start(): void {
    const type = header('content-type') as string
    for (const name of OUTDATED) response.removeHeader(name)
    response.setHeader('content-type', typeAfter(type))
    if (response.req.method === 'HEAD') return
    const target = {
      write: (chunk: unknown) => write.call(response, chunk) as boolean,
      end: () => end.call(response),
      onDrain: (listener: Listener) => on.call(response, 'drain', listener),
      // `compression` holds what it has until it is told.
      flush: () => flush?.call(response),
      fail(error: unknown) {
        if (!response.destroyed) report(error)
        response.destroy()
      },
    }
    const writer = writeBody(type, codingOf(header), open, target)
    body = writer
    if (response.destroyed) writer.stop()
    else on.call(response, 'close', () => response.writableFinished || writer.stop())
  }

  patched.writeHead = (status, ...rest) => {
    if (!waiting) return writeHead.call(response, status, ...rest)
    const given = rest.find((each) => typeof each === 'object' && each)
    if (given) setHeaders(response, given as OutgoingHttpHeaders)
    const listeners = waiting
    waiting = undefined
    if (renders(status as number)) start()
    for (const listener of listeners) addListener('drain', listener)
    return writeHead.call(response, status, ...rest.filter((each) => typeof each === 'string'))
  }

  /** The stream that takes the body, if it is a page. */
  const input = (): Writable | undefined => {
    if (waiting && renders(response.statusCode)) response.writeHead(response.statusCode)
    return body?.input
  }

  patched.write = (...args) => {
    const stream = input()
    return stream ? !stream.writableEnded && (stream.write as Method)(...args) : write.apply(response, args)
  }

  patched.end = (...args) => {
    if (!input()) return end.apply(response, args)
    if (typeof args.at(-1) === 'function') response.once('finish', args.pop() as Listener)
    body?.end(args[0] as string, args[1] as BufferEncoding)
    return response
  }

  function addListener(event: unknown, listener: unknown): ServerResponse {
    if (event !== 'drain' || !(waiting || body)) on.call(response, event, listener)
    else if (waiting) waiting.push(listener as Listener)
    else body?.input.on('drain', listener as Listener)
    return response
  }

  patched.on = patched.addListener = addListener
  patched.off = patched.removeListener = (event, listener) => {
    if (event === 'drain') {
      waiting &&= waiting.filter((each) => each !== listener)
      body?.input.off('drain', listener as Listener)
    }
    return removeListener.call(response, event, listener)
  }
}
