/**
 * Reads a content coding as leniently as browsers do: they check no checksum, ignore what follows the compressed
 * data, show as much as there is of a body that stops short, and take raw deflate for `deflate`.
 */
import type { Transform } from 'node:stream'
import type { Zlib } from 'node:zlib'
import { fromByteString, toByteString, toOwnBytes } from '../charset/bytes.js'
import { Chunks } from './chunks.js'

const SNIFFED = 32
const GZIP_TRAILER = 8
const GZIP = '\x1f\x8b'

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

/** Returns `undefined` if the runtime cannot read the coding. */
export function webDecompressor(coding: string): DecompressionStream | undefined {
  try {
    return new DecompressionStream((coding === 'br' ? 'brotli' : coding) as CompressionFormat)
  } catch {
    return undefined
  }
}

/** Brotli and raw deflate have no signature, but a compressed stream always has control characters. */
function isText(start: string): boolean {
  const text = new TextDecoder().decode(fromByteString(start), { stream: true })
  return /^[\t\n\f\r -\xff]*$/.test(start) && (/^\s*</.test(text) || !text.includes('\uFFFD'))
}

/** Skips the header of a gzip member (RFC 1952), and returns whether there was one. */
async function skipGzipHeader(input: Chunks): Promise<boolean> {
  const header = await input.take(10)
  if (!header.startsWith(GZIP)) return false
  const flags = header.charCodeAt(3)
  if (flags & 4) {
    const [low, high] = fromByteString(await input.take(2))
    await input.take(low + 256 * high)
  }
  // A name and a comment each end in a zero.
  for (const flag of [8, 16]) while (flags & flag && (await input.take(1)) > '\0');
  if (flags & 2) await input.take(2)
  return true
}

/** Leaves in `input` what follows the compressed data. */
async function* throughZlib(input: Chunks, stream: Transform & Zlib): AsyncGenerator<string> {
  const feed = async (): Promise<void> => {
    for (let bytes = await input.peek(1); bytes; bytes = await input.peek(1)) {
      const before = stream.bytesWritten
      await new Promise((resolve) => stream.write(bytes, 'latin1', resolve))
      if ((await input.take(stream.bytesWritten - before)).length < bytes.length) break
    }
    stream.end()
  }
  const fed = feed().catch((error) => stream.destroy(error))
  yield* stream.setEncoding('latin1')
  await fed
}

async function* throughWeb(input: Chunks, coding: string): AsyncGenerator<string> {
  const decompressor = webDecompressor(coding)
  if (!decompressor) throw new Error('The page has a content-encoding that this runtime cannot read.')
  const source = new ReadableStream<BufferSource>({
    async pull(controller) {
      const bytes = await input.take()
      if (bytes) controller.enqueue(toOwnBytes(bytes))
      else controller.close()
    },
  })
  for await (const bytes of source.pipeThrough(decompressor)) yield toByteString(bytes)
}

async function* decode(input: Chunks, coding: string): AsyncGenerator<string, undefined> {
  const zlib = globalThis.process?.getBuiltinModule?.('node:zlib')
  const start = (await input.peek(2)).slice(0, 2)
  const [first, second] = fromByteString(start)
  const hasZlibHeader = coding === 'deflate' && (first & 0x8f) === 8 && (first * 256 + second) % 31 === 0
  // An empty page in Brotli is one byte, which may be printable.
  if (coding === 'br' && start.length < 2) return
  // `fetch` decodes a body but leaves its `content-encoding`, so only the bytes tell whether that still holds.
  if (!hasZlibHeader && start !== GZIP && isText((await input.peek(SNIFFED)).slice(0, SNIFFED))) {
    for (let bytes = await input.take(); bytes; bytes = await input.take()) yield bytes
  } else if (!zlib || !isCommonCoding(coding)) {
    yield* throughWeb(input, coding === 'deflate' && !hasZlibHeader ? 'deflate-raw' : coding)
  } else if (coding === 'br') {
    yield* throughZlib(
      input,
      zlib.createBrotliDecompress({ finishFlush: zlib.constants.BROTLI_OPERATION_FLUSH }),
    )
  } else {
    const inflate = () =>
      throughZlib(input, zlib.createInflateRaw({ finishFlush: zlib.constants.Z_SYNC_FLUSH }))
    if (coding === 'gzip' && start !== GZIP) throw new Error('The page is marked as gzip, but is not.')
    if (hasZlibHeader) await input.take(2)
    if (coding === 'deflate') yield* inflate()
    while (await skipGzipHeader(input)) {
      yield* inflate()
      await input.take(GZIP_TRAILER)
    }
  }
  // The source has to end, or fail, before the page counts as whole.
  while (await input.take());
}

export function decompressed(input: Chunks, coding: string): Chunks {
  const output = decode(input, coding)
  return new Chunks(async () => (await output.next()).value)
}
