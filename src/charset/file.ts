import { isUtf8 } from 'node:buffer'
import type { Keys } from '../scan/keys.js'
import { type Format, scan } from '../scan/scanner.js'
import { bytesFor, charsetOf, encodingFor, STATEFUL } from './charset.js'
import { declaredLabels, MULTI_BYTE } from './labels.js'
import { readSpellings, type Spellings } from './spellings.js'

/** How a file was saved. */
export interface Codec {
  encoding: string
  /** The line end, if the file has one kind only and that is not `\n`. */
  lineEnd: string | undefined
  /** Set if the file spells a character otherwise than the encoder would. */
  spellings?: Spellings
}

export interface Decoded {
  /** With its BOM, if it had one, and with `\n` for `codec.lineEnd`. */
  text: string
  codec: Codec
  /** If the bytes could not be written back as they are: why not, and where in the text. */
  fault(): { problem: string; offset: number } | undefined
}

const MARKS = [
  ['fffe0000', 'utf-32le'],
  ['0000feff', 'utf-32be'],
  ['efbbbf', 'utf-8'],
  ['fffe', 'utf-16le'],
  ['feff', 'utf-16be'],
]
const SNIFFED = 4096

const declared = (start: string): string | undefined => declaredLabels(start).map(encodingFor).find(Boolean)

/** Text in a legacy encoding almost never makes valid sequences, so with more of those than stray bytes it is UTF-8. */
function isDamagedUtf8(bytes: Buffer): boolean {
  const others = bytes.toString().replace(/\p{ASCII}+/gu, '')
  return others.replaceAll('\uFFFD', '').length * 2 > others.length
}

function detect(bytes: Buffer, format: Format): string {
  const mark = MARKS.find(([hex]) => bytes.toString('hex', 0, 4).startsWith(hex))
  if (mark) return mark[1]
  const start = bytes.toString('latin1', 0, SNIFFED)
  // With no BOM, UTF-16 shows in the zero byte beside each ASCII character of a tag.
  const wide = /<\0[a-z!/]\0/i.exec(start.includes('\0') ? bytes.toString('latin1') : '')
  if (wide) return wide.index % 2 ? 'utf-16be' : 'utf-16le'
  const valid = isUtf8(bytes)
  // In Markdown, a `meta` is more likely to be an example.
  if (valid && format === 'markdown') return 'utf-8'
  return declared(start) ?? (valid || isDamagedUtf8(bytes) ? 'utf-8' : 'windows-1252')
}

function soleLineEnd(text: string): string | undefined {
  if (!text.includes('\r')) return undefined
  if (!text.includes('\n')) return '\r'
  return /\r(?!\n)|(?<!\r)\n/.test(text) ? undefined : '\r\n'
}

/** With `keys`, the text is fit to be rendered and written back. @internal */
export function decode(bytes: Buffer, format: Format, keys?: Keys): Decoded {
  const encoding = detect(bytes, format)
  // Browsers show nothing of a page in one of the encodings that they have given up.
  const supported = encoding !== 'replacement'
  let raw =
    encoding === 'utf-8' ? bytes.toString() : charsetOf(supported ? encoding : 'windows-1252').decode(bytes)
  const codec: Codec = { encoding, lineEnd: soleLineEnd(raw) }
  let isWhole: boolean | undefined
  if (MULTI_BYTE.test(encoding) && keys?.mayOccurIn(raw) && !raw.includes('\uFFFD')) {
    isWhole = true
    if (!encode(raw, codec).equals(bytes)) {
      const { elements } = scan(raw, { keys, format, voids: true })
      ;({ text: raw, spellings: codec.spellings } = readSpellings(bytes, encoding, elements))
    }
  }
  const text = codec.lineEnd ? raw.replaceAll(codec.lineEnd, '\n') : raw
  const fault = (): ReturnType<Decoded['fault']> => {
    if (!supported)
      return { problem: 'Browsers do not read its encoding. Save the file as UTF-8.', offset: 0 }
    if (isWhole ?? (encoding === 'utf-8' ? isUtf8(bytes) : encode(text, codec).equals(bytes)))
      return undefined
    const problem = `The file is read as ${encoding}, but has bytes that are not. Save it as UTF-8, or declare its encoding with <meta charset>.`
    return { problem, offset: Math.max(0, text.indexOf('\uFFFD')) }
  }
  return { text, codec, fault }
}

/** Big5 spells four pairs of a letter and an accent as one character each. */
const NOT_ASCII = /[Êê][\u0304\u030C]|\P{ASCII}/gu

/** A character that the encoding lacks is written as a character reference. @internal */
export function encode(text: string, { encoding, lineEnd, spellings }: Codec): Buffer {
  const lines = lineEnd ? text.replace(/\r?\n/g, lineEnd) : text
  if (encoding === 'utf-8') return Buffer.from(lines)
  const charset = charsetOf(encoding)
  if (encoding.startsWith('utf')) return Buffer.from(charset.encode(lines))
  const known = new Map(spellings)
  const spell = (char: string): string => {
    const bytes = bytesFor(char, charset)
    if (!bytes) return `&#${char.codePointAt(0)};`
    return encoding === STATEFUL ? char : Buffer.from(bytes).toString('latin1')
  }
  const spelled = lines.replace(NOT_ASCII, (chars) => {
    if (!known.has(chars)) known.set(chars, Array.from(chars, spell).join(''))
    return known.get(chars) as string
  })
  return encoding === STATEFUL ? Buffer.from(charset.encode(spelled)) : Buffer.from(spelled, 'latin1')
}
