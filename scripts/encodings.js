// The entry of dist/charset/encodings.cjs. It is one file, so that `competent bundle` can copy it.
import { createMultibyteEncoder } from '@exodus/bytes/multi-byte.js'
import { createSinglebyteEncoder } from '@exodus/bytes/single-byte.js'

export { TextDecoder } from '@exodus/bytes/encoding.js'

export const createEncoder = (encoding) =>
  (/^(?:big5|euc|gb|iso-2022|shift)/.test(encoding) ? createMultibyteEncoder : createSinglebyteEncoder)(
    encoding,
  )
