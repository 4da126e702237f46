import { inUtf8, toByteString, toOwnBytes } from '../../shared/charset/bytes.js'
import type { Page } from '../page.js'
import { PagePipe } from './page-pipe.js'

export type PageStream = TransformStream<Uint8Array | string, Uint8Array>

/** Renders a page as it arrives. */
export function streamPage(page: Page): PageStream {
  let pipe: PagePipe
  /** The first half of a surrogate pair, at the end of a string, waits for the second. */
  let half = ''
  const bytesOf = (chunk: string): string => {
    const text = half + chunk
    half = /[\uD800-\uDBFF]/.test(text.slice(-1)) ? text.slice(-1) : ''
    return inUtf8(half ? text.slice(0, -1) : text)
  }
  const stream: PageStream = new TransformStream({
    start(controller) {
      pipe = new PagePipe(page, {
        send: (bytes) => controller.enqueue(toOwnBytes(bytes)),
        fail: (reason) => controller.error(reason),
      })
    },
    transform: (chunk) => pipe.write(typeof chunk === 'string' ? bytesOf(chunk) : toByteString(chunk), false),
    flush: () => pipe.write(inUtf8(half), true),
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
