import { ChunkDecoder, encodeUtf8 } from '../charset/bytes.js'
import type { Page } from './page.js'
import { PagePipe } from './page-pipe.js'

export type PageStream = TransformStream<Uint8Array | string, Uint8Array>

/** Renders a page as it arrives. */
export function streamPage(page: Page): PageStream {
  const decoder = new ChunkDecoder('utf-8')
  let pipe: PagePipe
  const stream: PageStream = new TransformStream({
    start(controller) {
      pipe = new PagePipe(page, {
        send: (text) => controller.enqueue(encodeUtf8(text)),
        fail: (reason) => controller.error(reason),
      })
    },
    transform: (chunk) => pipe.write(typeof chunk === 'string' ? chunk : decoder.decode(chunk, false)),
    flush: () => pipe.end(decoder.decode(new Uint8Array(), true)),
  })
  return Object.defineProperty(stream, 'readable', {
    value: watched(stream.readable, (reason) => pipe.stop(reason)),
  })
}

/**
 * Reports when the reader cancels or the source aborts. A transformer's own `cancel` is not enough: it is not
 * called once the input has ended, which is when a slow component is most likely to be awaited.
 */
function watched(
  readable: ReadableStream<Uint8Array>,
  stop: (reason: unknown) => void,
): ReadableStream<Uint8Array> {
  const reader = readable.getReader()
  reader.closed.catch(stop)
  return new ReadableStream(
    {
      async pull(controller) {
        const { done, value } = await reader.read()
        if (done) controller.close()
        else controller.enqueue(value)
      },
      cancel: (reason) => stop(reason ?? new DOMException('The stream was cancelled.', 'AbortError')),
    },
    { highWaterMark: 0 },
  )
}
