/** gzip, deflate and Brotli, through Node's zlib. */
import type { Transform } from 'node:stream'

/** A quality that is fast enough for compressing each response. */
const BROTLI_QUALITY = 4

/** A stream from byte strings to byte strings. With `flushes`, each chunk is sent at once. */
export function createCompressor(coding: string, flushes: boolean, quality = BROTLI_QUALITY): Transform {
  const zlib = process.getBuiltinModule('node:zlib')
  const { Z_SYNC_FLUSH, BROTLI_OPERATION_FLUSH, BROTLI_PARAM_QUALITY } = zlib.constants
  const options = flushes ? { flush: coding === 'br' ? BROTLI_OPERATION_FLUSH : Z_SYNC_FLUSH } : {}
  const stream =
    coding === 'br'
      ? zlib.createBrotliCompress({ ...options, params: { [BROTLI_PARAM_QUALITY]: quality } })
      : zlib[coding === 'gzip' ? 'createGzip' : 'createDeflate'](options)
  return stream.setDefaultEncoding('latin1').setEncoding('latin1')
}

export const compress = async (
  bytes: string | Uint8Array,
  coding: string,
  quality?: number,
): Promise<string> => (await createCompressor(coding, false, quality).end(bytes).toArray()).join('')
