import { RenderError } from '../engine/errors.js'
import type { Maybe } from '../engine/maybe.js'
import { Locator, leadStart, START } from '../scan/lines.js'
import { joinSources, Scanner, type Source, splitSource } from '../scan/scanner.js'
import { renderPage } from './element.js'
import { HeadElements } from './head.js'
import type { Page } from './page.js'
import type { PageInstance } from './page-instance.js'
import { settledLength } from './paragraphs.js'
import { SendQueue } from './send-queue.js'

export type PageStream = TransformStream<Uint8Array | string, Uint8Array>

/** Renders a page as it arrives. */
export function streamPage(page: Page): PageStream {
  const scanner = new Scanner(page.scanning)
  const decoder = new TextDecoder('utf-8', { ignoreBOM: true })
  const head = new HeadElements()
  const { filename, limits } = page.options
  let position = START
  let queue: SendQueue
  let unfollow: () => void

  const stop = (reason: unknown): void => {
    unfollow?.()
    queue.fail(page.stop(reason))
  }

  const tooLarge = (key: string | undefined, text: string, offset: number): RenderError => {
    const what = key ? `<${key}> is not closed` : 'What starts here does not end'
    const problem = `${what} within limits.elementSize (${limits.elementSize}).`
    return new RenderError(problem, { key, filename, locator: new Locator(text, position), offset })
  }

  /** The head has gone, so what `Head` holds is written before the top-level element that it came from. */
  const withHead = (html: string, instance: PageInstance | undefined): string => {
    if (!instance?.effects) return html
    const fresh = instance.sortedEffects().map((effect) => head.add(effect.head ?? ''))
    return html.replace(/^[\t\n\r ]*/, (lead) => lead + fresh.join(''))
  }

  /** The end of what has arrived, while it depends on what follows whether a paragraph there is mended. */
  let held: Source | undefined
  const settled = (part: Source | undefined, last: boolean): Source | undefined => {
    if (!page.mends || !part) return part
    const source = joinSources(held, part)
    const length = last ? source.text.length : settledLength(source)
    // The line end before an element stays with it, because `removeLine` may drop it.
    const [ready, rest] = splitSource(
      source,
      length < source.text.length ? leadStart(source.text, length, 0) : length,
    )
    held = rest
    return ready
  }

  const render = (source: Source | undefined): void => {
    if (!source?.text) return
    const locator = new Locator(source.text, position)
    const large = source.elements.find(({ start, end }) => end - start > limits.elementSize)
    if (large) throw tooLarge(large.key, source.text, large.start)
    renderPage(page, source, locator, {
      add: (part, instance) => queue.add(part, (html) => withHead(html, instance)),
    })
    position = locator.at(source.text.length)
  }

  const step = (work: () => void, last: boolean): Maybe<void> => {
    try {
      work()
      return queue.send(last)
    } catch (error) {
      stop(error)
      throw error
    }
  }

  const stream: PageStream = new TransformStream({
    start(controller) {
      queue = new SendQueue(controller, stop)
      unfollow = page.follow(stop)
    },
    transform: (chunk) =>
      step(() => {
        scanner.write(typeof chunk === 'string' ? chunk : decoder.decode(chunk, { stream: true }))
        render(settled(scanner.take(), false))
        if (held && held.text.length > limits.elementSize) throw tooLarge(undefined, held.text, 0)
        if (scanner.waiting <= limits.elementSize) return
        const { key, heldText, start } = scanner.waitingFor
        throw tooLarge(key, heldText, start)
      }, false),
    async flush() {
      await step(() => {
        scanner.write(decoder.decode())
        render(settled(scanner.end(), true))
      }, true)
      unfollow()
    },
  })
  return Object.defineProperty(stream, 'readable', { value: watched(stream.readable, stop) })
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
