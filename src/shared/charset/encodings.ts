/** The encodings of the web (WHATWG Encoding): detecting one, and converting from and to it. */
import sniff from 'html-encoding-sniffer'
import { fromByteString, toByteString } from './bytes.js'

/** How many bytes of a page are searched for a `meta` (HTML 13.2.3.2). */
export const SNIFFED = 1024

/** The encoding that a byte order mark, a header's `label`, or a `meta` declares for a byte string, in that order. */
export function declaredEncoding(page: string, label?: string): string | undefined {
  // Only a byte order mark overrules a header, and each of those starts with such a byte.
  if (label === 'utf-8' && !(page[0] >= '\xef')) return label
  const start = fromByteString(page.slice(0, SNIFFED))
  return sniff(start, { transportLayerEncodingLabel: label, defaultEncoding: '' }).toLowerCase() || undefined
}

interface Tables {
  TextDecoder: typeof TextDecoder
  createEncoder?(encoding: string): (text: string) => Uint8Array
}

let tables: Tables | undefined

/**
 * The tables of `@exodus/bytes` weigh 95 KB gzipped, so they are loaded when a page first needs them. No bundler follows
 * this `require`. So a worker decodes with its own `TextDecoder`, and writes character references.
 */
function loadTables(): Tables {
  try {
    tables ??= process.getBuiltinModule('node:module').createRequire(import.meta.url)('#encodings') as Tables
  } catch {
    tables = { TextDecoder }
  }
  return tables
}

/** The decoder keeps a byte order mark. */
export const decoderFor = (encoding: string): TextDecoder =>
  new (encoding.startsWith('utf') ? TextDecoder : loadTables().TextDecoder)(encoding, { ignoreBOM: true })

/** A text in a legacy encoding, as a byte string. Returns `undefined` if the encoding lacks one of its characters. */
export function encodeLegacy(text: string, encoding: string): string | undefined {
  try {
    const bytes = loadTables().createEncoder?.(encoding)(text)
    // The standard's encoders replace a few characters by others: Shift_JIS writes a backslash for ¥.
    return bytes && decoderFor(encoding).decode(bytes) === text ? toByteString(bytes) : undefined
  } catch {
    return undefined
  }
}

/** What is wrong if the `meta` that a component has rendered gives a page another encoding than its bytes have. */
export function findMislabelling(page: string, encoding: string): string | undefined {
  const declared = page[0] === '\uFEFF' || encoding.startsWith('utf-16') ? undefined : declaredEncoding(page)
  if (!declared || declared === encoding) return undefined
  return `The page is in ${encoding}, but a component has rendered a <meta> that says ${declared}, so browsers will show wrong characters. Save the page as ${declared}, or change the <meta>.`
}

export const notInEncoding = (encoding: string): string =>
  `The page is read as ${encoding}, but has bytes that are not. Save it as UTF-8, or declare its encoding with <meta charset> in its first ${SNIFFED} bytes.`
