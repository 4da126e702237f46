/** What a file has besides a page's encoding: its line ends, and encodings that only editors know. */
import { isUtf8 } from 'node:buffer'
import { createRequire } from 'node:module'
import { Charset } from './charset.js'
import { declaredLabels, encodingInMeta, SNIFFED } from './labels.js'
import { encodingOf } from './tables.js'

const iconv = (): typeof import('iconv-lite') => createRequire(import.meta.url)('iconv-lite')

const WIDE_MARKS = [
  ['\xff\xfe\0\0', 'utf-32le'],
  ['\0\0\xfe\xff', 'utf-32be'],
  ['\xff\xfe', 'utf-16le'],
  ['\xfe\xff', 'utf-16be'],
]
/** The labels of the "replacement" encoding, of which browsers show nothing. */
const GIVEN_UP = /^\s*(?:csiso2022kr|hz-gb-2312|iso-2022-(?:cn|cn-ext|kr)|replacement)\s*$/i

const isWide = (encoding: string): boolean => /^utf-(?:16|32)/.test(encoding)
const knownLabel = (label: string): string | undefined =>
  encodingInMeta(label) ??
  (GIVEN_UP.test(label) || (!/^u/i.test(label) && iconv().encodingExists(label)) ? label : undefined)

/** Returns `undefined` if the encoding has to be guessed. */
function detect(bytes: Buffer, isMarkdown: boolean): string | undefined {
  const start = bytes.toString('latin1', 0, SNIFFED)
  const marked = WIDE_MARKS.find(([mark]) => start.startsWith(mark))
  if (marked) return marked[1]
  // With no BOM, UTF-16 shows in the zero byte beside each ASCII character of a tag.
  const wide = /<\0[a-z!/]\0/i.exec(start.includes('\0') ? bytes.toString('latin1') : '')
  if (wide) return wide.index % 2 ? 'utf-16be' : 'utf-16le'
  const isValid = isUtf8(bytes)
  // In Markdown, a `meta` is more likely to be an example.
  if (start.startsWith('\xef\xbb\xbf') || (isValid && isMarkdown)) return 'utf-8'
  return declaredLabels(start).map(knownLabel).find(Boolean) ?? (isValid ? 'utf-8' : undefined)
}

function soleLineEnd(text: string): string | undefined {
  if (!text.includes('\r')) return undefined
  if (!text.includes('\n')) return '\r'
  return /\r(?!\n)|(?<!\r)\n/.test(text) ? undefined : '\r\n'
}

/** A page as it was saved. @internal */
export class PageFile {
  /** The page, with `\n` for its line ends if they are all of one kind. It is a byte string if `charset` is set. */
  readonly text: string
  /** Unset for the encodings that iconv-lite reads. */
  readonly charset: Charset | undefined
  readonly encoding: string
  readonly #bytes: Buffer
  readonly #lineEnd: string | undefined

  /** `asText` decodes the whole page, which keys that are not ASCII need. `label` is its encoding, if that is known. */
  constructor(bytes: Buffer, isMarkdown: boolean, asText = false, label = detect(bytes, isMarkdown)) {
    const needsIconv = label && (isWide(label) || !encodingOf(label)) && !GIVEN_UP.test(label)
    this.charset = needsIconv ? undefined : new Charset(label, asText)
    const read =
      this.charset?.read(bytes.toString('latin1'), true) ??
      iconv().decode(bytes, label as string, { stripBOM: false })
    this.encoding = label ?? (this.charset as Charset).encoding
    this.#bytes = bytes
    this.#lineEnd = soleLineEnd(read)
    this.text = this.#lineEnd ? read.replaceAll(this.#lineEnd, '\n') : read
  }

  /** The characters of `text`, or of what is rendered from it. */
  decode(page: string): string {
    return this.charset?.decode(page) ?? page
  }

  /** The bytes of `text`, or of what is rendered from it. */
  write(page: string): Uint8Array {
    const lines = this.#lineEnd ? page.replace(/\r?\n/g, this.#lineEnd) : page
    if (this.charset) return Buffer.from(this.charset.write(lines), 'latin1')
    const { encode, decode } = iconv()
    const spell = (char: string): string =>
      decode(encode(char, this.encoding), this.encoding) === char ? char : `&#${char.codePointAt(0)};`
    const spelled = isWide(this.encoding) ? lines : lines.replace(/\P{ASCII}/gu, spell)
    return encode(spelled, this.encoding, { addBOM: false })
  }

  /** Says why, and where in the decoded text, components would get other characters than the author meant. */
  findDamage(): { problem: string; offset: number } | undefined {
    if (GIVEN_UP.test(this.encoding))
      return { problem: 'Browsers do not read its encoding. Save the file as UTF-8.', offset: 0 }
    if (this.encoding === 'utf-8' && isUtf8(this.#bytes)) return undefined
    const offset = isWide(this.encoding) ? -1 : this.decode(this.text).indexOf('\uFFFD')
    if (offset < 0 && this.#bytes.equals(this.write(this.text))) return undefined
    const problem = `The file is read as ${this.encoding}, but has bytes that are not. Save it as UTF-8, or declare its encoding with <meta charset>.`
    return { problem, offset: Math.max(0, offset) }
  }
}
