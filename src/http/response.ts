/** Renders a `Response` of the Fetch API. The result is not compressed, which is left to the host. */
import { inUtf8, toByteString, toOwnBytes } from '../shared/charset/bytes.js'
import { ignore } from '../shared/maybe.js'
import {
  BAD_GATEWAY,
  BodyRenderer,
  type Exchange,
  NO_RANGE,
  type Refusal,
  refuse,
  unreadableCoding,
} from './body.js'
import { validate } from './caching.js'
import { Chunks } from './chunks.js'
import { isCommonCoding, isDecodedByFetch } from './decompress.js'
import {
  codingOf,
  isPage,
  isPartOfPage,
  LARGEST_WHOLE,
  type PageHeaders,
  takePageHeaders,
} from './headers.js'

type Body = ReadableStream<Uint8Array>

/** A page whose body has not been read. */
interface Unread {
  body: Body
  page: PageHeaders
  init: { status: number; statusText: string; headers: Headers }
}

function refusalFor(
  { status, headers: given }: { status: number; headers: Headers },
  refusal: Refusal,
): Response {
  const headers = new Headers(given)
  const sent = refuse(status, headers, refusal)
  return new Response(sent.body, { status: sent.status, headers })
}

/** Returns the finished response, if there is no body to render. */
function prepare(response: Response, exchange: Exchange): Response | Unread {
  const { body, status, statusText } = response
  if (isPartOfPage(status, response.headers)) {
    body?.cancel().catch(ignore)
    return refusalFor(response, NO_RANGE)
  }
  const coding = codingOf(response.headers)
  const isFetched = /^(?:basic|cors)$/.test(response.type)
  const isDecoded = isFetched && isDecodedByFetch(coding)
  // Another runtime's `fetch` may have decoded zstd too. The first bytes will tell.
  const isReadable = !coding || isDecoded || isCommonCoding(coding) || (isFetched && coding === 'zstd')
  const renders = (body !== null || exchange.isHead) && isPage(status, response.headers)
  if (renders && body && !isReadable) {
    body.cancel().catch(ignore)
    return refusalFor(response, exchange.onFailure?.(unreadableCoding(coding)) ?? BAD_GATEWAY)
  }
  if (!renders && !(isDecoded && body)) return response

  const headers = new Headers(response.headers)
  const page = renders ? takePageHeaders(status, headers) : undefined
  for (const name of ['content-encoding', 'content-length']) headers.delete(name)
  if (!page) return new Response(body, { status, statusText, headers })
  if (exchange.isHead) exchange.editHeaders?.(page, headers)
  const init = { status: page.status, statusText: page.status === status ? statusText : '', headers }
  if (!body || exchange.isHead) return new Response(body, init)
  return { body, init, page: { ...page, coding: isDecoded ? '' : page.coding } }
}

/** Callbacks that learn, before any byte is streamed, how the page will be sent. */
interface Decision {
  whole(bytes: string): void
  streamed(): void
  failed(reason: unknown): void
}

/** Without `decision`, nothing is read before the stream is, and the page is not read whole. */
function renderedBody({ body, page }: Unread, exchange: Exchange, decision?: Decision): Body {
  const reader = body.getReader()
  const source = new Chunks(async () => {
    const { value } = await reader.read()
    return typeof value === 'string' ? inUtf8(value) : value && toByteString(value)
  })
  let controller: ReadableStreamDefaultController<Uint8Array>
  let isWanted = false
  let resume = ignore
  let isDecided = !decision
  const decide = (): void => {
    isDecided = true
    decision?.streamed()
  }
  const renderer = new BodyRenderer(page, exchange, {
    sendWhole: (bytes) => decision?.whole(bytes),
    begin: ignore,
    send(bytes) {
      decide()
      isWanted = false
      controller.enqueue(toOwnBytes(bytes))
    },
    end() {
      decide()
      controller.close()
    },
    room: () =>
      isWanted || !isDecided
        ? undefined
        : new Promise((resolve) => {
            resume = resolve
          }),
    fail(reason) {
      decision?.failed(reason)
      controller.error(reason)
      reader.cancel(reason).catch(ignore)
    },
  })
  const run = (isSized: boolean): Promise<void> => renderer.renderChunks(source, page.coding, isSized)
  let hasStarted = decision !== undefined
  if (decision) isAllThere(source, page).then(run, renderer.fail)
  return new ReadableStream(
    {
      start(given) {
        controller = given
      },
      pull() {
        isWanted = true
        resume()
        if (!hasStarted) run(false)
        hasStarted = true
      },
      cancel: (reason) =>
        renderer.fail(reason ?? new DOMException('The stream was cancelled.', 'AbortError')),
    },
    { highWaterMark: 0 },
  )
}

/** A body that was made from a string has no `Content-Length`, but ends before any timer fires. */
async function isAllThere(source: Chunks, { isSized }: PageHeaders): Promise<boolean> {
  if (isSized) return true
  let timer: ReturnType<typeof setTimeout> | undefined
  const deadline = new Promise<void>((resolve) => {
    timer = setTimeout(resolve)
  })
  await source.peek(LARGEST_WHOLE + 1, deadline).finally(() => clearTimeout(timer))
  return source.hasEnded
}

/** Hono's `c.res = result` copies the previous response's headers onto the result. So `source` is given the result's headers, and no stale one comes back. */
function replacing(source: Response, result: Response): Response {
  if (result !== source)
    Reflect.defineProperty(source, 'headers', { value: result.headers, configurable: true })
  return result
}

/** Returns at once, so the page gets no length. */
export function transformResponse(response: Response, exchange: Exchange): Response {
  const unread = prepare(response, exchange)
  return replacing(
    response,
    'page' in unread ? new Response(renderedBody(unread, exchange), unread.init) : unread,
  )
}

/** Waits for the page's first bytes, or for all of a page that can be sent in one piece. */
export async function renderResponse(response: Response, exchange: Exchange): Promise<Response> {
  const unread = prepare(response, exchange)
  return replacing(response, 'page' in unread ? await respond(unread, exchange) : unread)
}

async function respond(unread: Unread, exchange: Exchange): Promise<Response> {
  const { page, init } = unread
  try {
    let stream: Body | undefined
    const bytes = await new Promise<string | undefined>((resolve, failed) => {
      stream = renderedBody(unread, exchange, { whole: resolve, streamed: () => resolve(undefined), failed })
    })
    exchange.editHeaders?.(page, init.headers, bytes)
    if (page.status !== init.status) Object.assign(init, { status: page.status, statusText: '' })
    if (bytes === undefined) return new Response(stream, init)
    if (await validate(page, bytes, init.headers, exchange.ifNoneMatch))
      return new Response(null, { status: 304, headers: init.headers })
    init.headers.delete('transfer-encoding')
    init.headers.set('content-length', `${bytes.length}`)
    return new Response(toOwnBytes(bytes), init)
  } catch (error) {
    return refusalFor(init, exchange.onFailure?.(error) ?? BAD_GATEWAY)
  }
}
