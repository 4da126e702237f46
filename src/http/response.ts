import { NO_BYTES, ownBytes } from '../charset/bytes.js'
import { BodyPipe, type Open, typeAfter } from './body.js'
import { decompressed, decompressorFor } from './decompress.js'
import { codingOf, isPage, OUTDATED } from './headers.js'

type Body = ReadableStream<Uint8Array>

/** What `fetch` decodes by itself. */
const DECODED = /^(?:gzip|deflate|br)$/

function rendered(body: Body, type: string, coding: string, open: Open): Body {
  let reader = body.getReader()
  let isCompressed = coding !== ''
  let hasSent = false
  let pipe: BodyPipe
  const stop = (reason: unknown): void => {
    pipe.stop(reason)
    reader.cancel(reason).catch(() => {})
  }
  return new ReadableStream(
    {
      start(controller) {
        pipe = new BodyPipe(type, open, {
          send(chunk) {
            hasSent = true
            controller.enqueue(ownBytes(chunk))
          },
          fail(reason) {
            controller.error(reason)
            reader.cancel(reason).catch(() => {})
          },
        })
      },
      async pull(controller) {
        try {
          if (isCompressed) reader = await decompressed(reader, decompressorFor(coding))
          isCompressed = false
          for (hasSent = false; !hasSent; ) {
            const { done, value } = await reader.read()
            await pipe.write(value ?? NO_BYTES, done)
            if (done) return controller.close()
          }
        } catch (error) {
          stop(error)
          throw error
        }
      },
      cancel: (reason) => stop(reason ?? new DOMException('The stream was cancelled.', 'AbortError')),
    },
    { highWaterMark: 0 },
  )
}

/** With `isHead`, a page's headers are those that a GET would have. */
export function transformResponse(response: Response, open: Open, isHead = false): Response {
  const { body, status, statusText } = response
  const header = (name: string): string | null => response.headers.get(name)
  const coding = codingOf(header)
  const isDecoded = /^(?:basic|cors)$/.test(response.type) && DECODED.test(coding)
  const isReadable = !coding || DECODED.test(coding) || decompressorFor(coding) !== undefined
  const renders = (body !== null || isHead) && isReadable && isPage(status, header)
  if (!renders && !(isDecoded && body)) return response

  const headers = new Headers(response.headers)
  for (const name of ['content-encoding', ...(renders ? OUTDATED : ['content-length'])]) headers.delete(name)
  const init = { status, statusText, headers }
  if (!renders) return new Response(body, init)
  const type = header('content-type') as string
  headers.set('content-type', typeAfter(type))
  return new Response(body && !isHead ? rendered(body, type, isDecoded ? '' : coding, open) : body, init)
}
