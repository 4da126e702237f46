/** The encodings of the web (WHATWG Encoding): reading them, and spelling a character in one. */
import { fromByteString } from './bytes.js'

let Tables: typeof TextDecoder | undefined

/**
 * Node's decoders differ from browsers', so correct tables are loaded when a page first needs them. No bundler follows
 * this `require`, which keeps the tables out of a worker, whose own decoder is used.
 */
function loadTables(): typeof TextDecoder {
  try {
    return process.getBuiltinModule('node:module').createRequire(import.meta.url)('#encodings').TextDecoder
  } catch {
    return TextDecoder
  }
}

/** Throws for an unknown label. The decoder keeps a byte order mark. */
export function decoderFor(label: string): TextDecoder {
  if (/^utf-?(?:8|16)/i.test(label)) return new TextDecoder(label, { ignoreBOM: true })
  Tables ??= loadTables()
  return new Tables(label)
}

/** The name of the encoding with this label, if browsers read it. */
export function encodingOf(label: string | undefined): string | undefined {
  try {
    return label && (/^utf-?8$/i.test(label) ? 'utf-8' : decoderFor(label).encoding)
  } catch {
    return undefined
  }
}

const DOUBLE_BYTE = /[\x81-\xfe](?:\d[\x81-\xfe]\d|[@-\xfe])|\x80/g

/**
 * By legacy encoding, a pattern for its multi-byte characters, whose trail bytes may look like ASCII. GBK's euro sign
 * is included.
 */
export const MULTI_BYTE: Readonly<Record<string, RegExp | undefined>> = {
  big5: DOUBLE_BYTE,
  'euc-jp': /\x8f?[\x8e\xa1-\xfe][\xa1-\xfe]/g,
  'euc-kr': DOUBLE_BYTE,
  gb18030: DOUBLE_BYTE,
  gbk: DOUBLE_BYTE,
  shift_jis: /[\x81-\x9f\xe0-\xfc][@-\xfc]/g,
}

/**
 * The byte sequences that the standard decodes but never encodes. Otherwise it encodes the lower of two sequences for a
 * character.
 */
const READ_ONLY: Readonly<Record<string, RegExp | undefined>> = {
  big5: /^[\x81-\xa0]|^\xa2[\xa4-\xa7\xcc\xce]/,
  gb18030: /^\x80/,
  shift_jis: /^[\xed-\xf9]/,
}

const range = (first: number, last: number): string[] =>
  Array.from({ length: last - first + 1 }, (_, index) => String.fromCharCode(first + index))

/** The four bytes that GB 18030 has for a pointer. */
const fourBytes = (pointer: number): string =>
  String.fromCharCode(
    0x81 + pointer / 12_600,
    0x30 + ((pointer / 1260) % 10),
    0x81 + ((pointer / 10) % 126),
    0x30 + (pointer % 10),
  )

/** Runtimes have no encoders for these encodings, so the table comes from decoding every spelling. */
function tableOf(encoding: string): Map<string, string> {
  const decoder = decoderFor(encoding)
  const table = new Map<string, string>()
  /** Returns the byte sequences that decode to no character. */
  const add = (spellings: string[]): string[] => {
    const chars = decoder.decode(fromByteString(`${spellings.join('\n')}\n`), { stream: true }).split('\n')
    for (const [index, spelling] of spellings.entries())
      if (
        !(chars[index].includes('\uFFFD') || table.has(chars[index]) || READ_ONLY[encoding]?.test(spelling))
      )
        table.set(chars[index], spelling)
    return spellings.filter((_, index) => chars[index] === '\uFFFD')
  }
  const leads = add(range(0x80, 0xff))
  const trails = range(0x40, 0xfe)
  if (MULTI_BYTE[encoding]) add(leads.flatMap((lead) => trails.map((trail) => lead + trail)))
  if (encoding === 'gb18030') add(Array.from({ length: 39_420 }, (_, pointer) => fourBytes(pointer)))
  return table
}

const tables = new Map<string, Map<string, string>>()

/** A character's bytes as a byte string, if the encoding has it. */
export function spellingOf(char: string, encoding: string): string | undefined {
  if (!tables.has(encoding)) tables.set(encoding, tableOf(encoding))
  const beyondPlane = (char.codePointAt(0) as number) - 0x10000
  const computed = encoding === 'gb18030' && beyondPlane >= 0 ? fourBytes(189_000 + beyondPlane) : undefined
  return tables.get(encoding)?.get(char) ?? computed
}

export const referenceTo = (char: string): string => `&#${char.codePointAt(0)};`
