import { normalizeEncoding, TextDecoder } from '@exodus/bytes/encoding.js'
import { createMultibyteEncoder } from '@exodus/bytes/multi-byte.js'
import { createSinglebyteEncoder } from '@exodus/bytes/single-byte.js'
import iconv from 'iconv-lite'
import { MULTI_BYTE } from './labels.js'

/** An encoding other than UTF-8. */
export interface Charset {
  decode(bytes: Uint8Array): string
  /** It may throw, or write `?`, for a character that the encoding lacks. */
  encode(text: string): Uint8Array
}

/** In this one, what a byte means depends on those before it. */
export const STATEFUL = 'iso-2022-jp'

/** The encoding that a `meta` with this label gives a page (HTML 13.2.3.2). */
export function encodingFor(label: string): string | undefined {
  const name = normalizeEncoding(label)
  if (name === 'x-user-defined') return 'windows-1252'
  if (name) return name.replace(/^utf-16.*/, 'utf-8')
  return iconv.encodingExists(label) && !/^u/i.test(label) ? label : undefined
}

/** iconv-lite's tables differ from those of browsers, so it has only Unicode and what they do not know. */
export function charsetOf(encoding: string): Charset {
  if (encoding.startsWith('utf') || !normalizeEncoding(encoding)) {
    return {
      decode: (bytes) => iconv.decode(bytes, encoding, { stripBOM: false }),
      encode: (text) => iconv.encode(text, encoding, { addBOM: false }),
    }
  }
  const decoder = new TextDecoder(encoding)
  const isWide = MULTI_BYTE.test(encoding) || encoding === STATEFUL
  return {
    decode: (bytes) => decoder.decode(bytes),
    encode: (isWide ? createMultibyteEncoder : createSinglebyteEncoder)(encoding),
  }
}

/** A character's bytes, if they read back as that character. */
export function bytesFor(char: string, { decode, encode }: Charset): Uint8Array | undefined {
  try {
    const bytes = encode(char)
    return char !== '\uFFFD' && decode(bytes) === char ? bytes : undefined
  } catch {
    return undefined
  }
}
