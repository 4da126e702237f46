/** Reads a content coding, with the runtime's zlib. As in a browser, a body that stops short gives as much as it has. */
import { fromByteString, toByteString, toOwnBytes } from '../shared/charset/bytes.js'
import { Chunks } from './chunks.js'

const SNIFFED = 32

export const isCommonCoding = (coding: string): boolean => /^(?:gzip|deflate|br)$/.test(coding)

/** Whether Node's `fetch` has decoded a body with these codings. It reads zstd from undici 7.11 on, where zlib does. */
export function isDecodedByFetch(codings: string): boolean {
  const [major, minor] = (globalThis.process?.versions?.undici ?? '').split('.').map(Number)
  const readsZstd = (): boolean =>
    (major > 7 || (major === 7 && minor >= 11)) &&
    'createZstdDecompress' in process.getBuiltinModule('node:zlib')
  return codings
    .split(/\s*,\s*/)
    .every((coding) => isCommonCoding(coding) || (coding === 'zstd' && readsZstd()))
}

/** A compressed stream always has control characters. */
function isText(start: string): boolean {
  const text = new TextDecoder().decode(fromByteString(start), { stream: true })
  return /^[\t\n\f\r -\xff]{2,}$/.test(start) && (/^\s*</.test(text) || !text.includes('\uFFFD'))
}

function throughZlib(source: ReadableStream<BufferSource>, coding: string): AsyncIterable<Uint8Array> {
  const zlib = globalThis.process?.getBuiltinModule?.('node:zlib')
  if (!zlib)
    return source.pipeThrough(new DecompressionStream((coding === 'br' ? 'brotli' : coding) as 'gzip'))
  const { Z_SYNC_FLUSH, BROTLI_OPERATION_FLUSH } = zlib.constants
  const stream =
    coding === 'br'
      ? zlib.createBrotliDecompress({ finishFlush: BROTLI_OPERATION_FLUSH })
      : zlib.createUnzip({ finishFlush: Z_SYNC_FLUSH })
  return process.getBuiltinModule('node:stream').pipeline(source, stream, () => {})
}

async function* decode(input: Chunks, coding: string): AsyncGenerator<string, undefined> {
  // `new Response(fetched.body, fetched)` has a decoded body under the old `content-encoding`, so only the bytes tell.
  if (!isText((await input.peek(SNIFFED)).slice(0, SNIFFED))) {
    const source = new ReadableStream<BufferSource>({
      async pull(controller) {
        const bytes = await input.take()
        if (bytes) controller.enqueue(toOwnBytes(bytes))
        else controller.close()
      },
    })
    for await (const bytes of throughZlib(source, coding)) yield toByteString(bytes)
    // The source has to end, or fail, before the page counts as whole.
    while (await input.take());
  }
  for (let bytes = await input.take(); bytes; bytes = await input.take()) yield bytes
}

export function decompressed(input: Chunks, coding: string): Chunks {
  const output = decode(input, coding)
  return new Chunks(async () => (await output.next()).value)
}
