/** `fetch` decodes a body but leaves its `content-encoding`, so only the bytes tell whether that still holds. */
import { joinBytes } from '../charset/bytes.js'

type Reader = ReadableStreamDefaultReader<Uint8Array>
type Decompressor = ReadableWritablePair<Uint8Array, Uint8Array>

const SNIFFED = 32

const isControl = (byte: number): boolean => byte < 9 || byte === 11 || (byte > 13 && byte < 32)

/** Brotli has no signature. But no compressed stream starts as markup does and is free of control characters. */
const isText = (start: Uint8Array): boolean =>
  !start.some(isControl) &&
  (/^\s*</.test(String.fromCharCode(...start)) ||
    !new TextDecoder().decode(start, { stream: true }).includes('\uFFFD'))

/** Nothing if the runtime lacks one. */
export function decompressorFor(coding: string): Decompressor | undefined {
  try {
    return new DecompressionStream((coding === 'br' ? 'brotli' : coding) as CompressionFormat) as Decompressor
  } catch {
    const builtin = globalThis.process?.getBuiltinModule
    if (coding !== 'br' || !builtin) return undefined
    return builtin('node:stream').Duplex.toWeb(builtin('node:zlib').createBrotliDecompress()) as Decompressor
  }
}

/** What is left in a reader, after bytes that were taken from it. */
const rejoined = (start: Uint8Array, reader: Reader): ReadableStream<Uint8Array> =>
  new ReadableStream({
    start: (controller) => controller.enqueue(start),
    async pull(controller) {
      const { done, value } = await reader.read()
      if (done) controller.close()
      else controller.enqueue(value)
    },
    cancel: (reason) => reader.cancel(reason),
  })

export async function decompressed(reader: Reader, decompressor: Decompressor | undefined): Promise<Reader> {
  let start: Uint8Array = new Uint8Array()
  while (start.length < SNIFFED) {
    const { done, value } = await reader.read()
    if (done) break
    start = joinBytes([start, value])
  }
  const body = rejoined(start, reader)
  if (isText(start.subarray(0, SNIFFED))) return body.getReader()
  if (!decompressor) throw new Error('The page has a content-encoding that this runtime cannot read.')
  return body.pipeThrough(decompressor).getReader()
}
