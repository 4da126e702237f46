import { isUtf8 } from 'node:buffer'
import iconv from 'iconv-lite'
import { attributeIn } from '../scan/attributes.js'
import { readTags } from '../scan/outline.js'
import type { Format } from '../scan/scanner.js'

/** How a file was saved. */
export interface Codec {
  encoding: string
  /** The line end, if the file has one kind only and that is not `\n`. */
  lineEnd: string | undefined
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

function declared(start: string): string | undefined {
  for (const tag of /charset/i.test(start) ? readTags(start) : []) {
    if (tag.name.toLowerCase() !== 'meta') continue
    const attributes = start.slice(tag.start + '<meta'.length, tag.end)
    const content = attributeIn(attributes, 'http-equiv') && attributeIn(attributes, 'content')
    const label =
      attributeIn(attributes, 'charset') ?? /charset\s*=\s*["']?([\w:.-]+)/i.exec(content ?? '')?.[1]
    if (!label) continue
    try {
      // Browsers read `iso-8859-1` as Windows-1252, and a UTF-16 that is declared in ASCII as UTF-8.
      return new TextDecoder(label).encoding.replace(/^utf-16.*/, 'utf-8')
    } catch {
      if (iconv.encodingExists(label) && !/^u/i.test(label)) return label
    }
  }
}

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

/** @internal */
export function decode(bytes: Buffer, format: Format): Decoded {
  const encoding = detect(bytes, format)
  const supported = iconv.encodingExists(encoding)
  const raw =
    encoding === 'utf-8'
      ? bytes.toString()
      : iconv.decode(bytes, supported ? encoding : 'latin1', { stripBOM: false })
  const codec = { encoding, lineEnd: soleLineEnd(raw) }
  const text = codec.lineEnd ? raw.replaceAll(codec.lineEnd, '\n') : raw
  const fault = (): ReturnType<Decoded['fault']> => {
    if (!supported)
      return { problem: `The encoding ${encoding} is not supported. Save the file as UTF-8.`, offset: 0 }
    if (encoding === 'utf-8' ? isUtf8(bytes) : encode(text, codec).equals(bytes)) return undefined
    const problem = `The file is read as ${encoding}, but has bytes that are not. Save it as UTF-8, or declare its encoding with <meta charset>.`
    return { problem, offset: Math.max(0, text.indexOf('\uFFFD')) }
  }
  return { text, codec, fault }
}

/** A character that the encoding lacks is written as a character reference. @internal */
export function encode(text: string, { encoding, lineEnd }: Codec): Buffer {
  const lines = lineEnd ? text.replace(/\r?\n/g, lineEnd) : text
  if (encoding === 'utf-8') return Buffer.from(lines)
  if (encoding.startsWith('utf')) return iconv.encode(lines, encoding, { addBOM: false })
  const written = new Map<string, string>()
  const write = (char: string): string => {
    if (!written.has(char)) {
      const fits = char !== '\uFFFD' && iconv.decode(iconv.encode(char, encoding), encoding) === char
      written.set(char, fits ? char : `&#${char.codePointAt(0)};`)
    }
    return written.get(char) as string
  }
  return iconv.encode(lines.replace(/\P{ASCII}/gu, write), encoding)
}
