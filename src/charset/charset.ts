import { BOM, fromByteString, inUtf8 } from './bytes.js'
import { Iso2022Writer } from './iso-2022-jp.js'
import { declaredLabels, encodingInMeta, guessEncoding, SNIFFED } from './labels.js'
import { decoderFor, encodingOf, MULTI_BYTE, referenceTo, spellingOf } from './tables.js'

const UTF8_BOM = '\xef\xbb\xbf'
const MARKS = [
  [UTF8_BOM, 'utf-8'],
  ['\xff\xfe', 'utf-16le'],
  ['\xfe\xff', 'utf-16be'],
]
export const NOT_ASCII = /[^\0-\x7f]/
/** Big5 spells four pairs of a letter and an accent as one character each. */
const CHARACTERS = /[Êê][\u0304\u030C]|\P{ASCII}/gu
const utf8 = decoderFor('utf-8')

/**
 * Reads one page, and writes it in the encoding that it came in, since its forms are sent in that. UTF-16 alone
 * is written as UTF-8.
 *
 * In nearly all encodings, `<`, `>`, `=`, quotes and white space are never part of another character. So the page
 * stays a byte string, which cannot be damaged, and only what components read and write goes through `decode` and
 * `encode`. A page in any other encoding is read as text, and then those two change nothing.
 */
export class Charset {
  #encoding: string | undefined
  /** False until a byte order mark, a header or a `meta` has named the encoding. */
  #isDeclared: boolean
  /** Samples for detecting the encoding: the first bytes, and some from the first byte that is not ASCII. */
  #start = ''
  #sample = ''
  /** The first bytes, while they may be the start of a byte order mark. */
  #mark: string | undefined = ''
  #isText: boolean
  #textDecoder: TextDecoder | undefined
  #iso2022: Iso2022Writer | undefined
  /** The bytes that this page's elements use for each character, which `encode` prefers. */
  readonly #spellings = new Map<string, string>()

  /** `label` is the charset of a `Content-Type`. `asText` decodes the whole page, for keys that are not ASCII. */
  constructor(label: string | undefined, asText = false) {
    this.#encoding = encodingOf(label)
    this.#isDeclared = this.#encoding !== undefined
    this.#isText = asText
  }

  /** The encoding, judged by the bytes that have been read so far. */
  get encoding(): string {
    if (this.#encoding) return this.#encoding
    const declared = declaredLabels(this.#start).map(encodingInMeta).find(Boolean)
    this.#isDeclared = declared !== undefined
    this.#encoding = declared ?? guessEncoding(this.#sample)
    return this.#encoding
  }

  /** Takes a byte string. A byte order mark comes out as U+FEFF. */
  read(bytes: string, isLast: boolean): string {
    let chunk = bytes
    if (this.#mark !== undefined) {
      chunk = this.#mark + chunk
      const mayGoOn = !isLast && MARKS.some(([mark]) => mark !== chunk && mark.startsWith(chunk))
      this.#mark = mayGoOn ? chunk : undefined
      if (mayGoOn) return ''
      this.#encoding = MARKS.find(([mark]) => chunk.startsWith(mark))?.[1] ?? this.#encoding
      this.#isDeclared = this.#encoding !== undefined
      this.#isText ||= this.#needsText
      if (!this.#isText && chunk.startsWith(UTF8_BOM)) return BOM + chunk.slice(UTF8_BOM.length)
    }
    if (!this.#isDeclared) this.#sniff(chunk)
    if (!this.#isText || !(this.#isDeclared || this.#sample)) return chunk
    this.#textDecoder ??= decoderFor(this.encoding)
    return this.#textDecoder.decode(fromByteString(chunk), { stream: !isLast })
  }

  /** Turns what `read` and `encode` returned into a byte string. */
  write(page: string, isLast = true): string {
    if (!this.#isText) return page[0] === BOM ? UTF8_BOM + page.slice(1) : page
    if (this.encoding !== 'iso-2022-jp') return this.#spell(page)
    this.#iso2022 ??= new Iso2022Writer()
    return this.#iso2022.write(page, isLast)
  }

  /** The characters of a part of the page, as a browser reads them. */
  readonly decode = (part: string): string => {
    if (this.#isText || !NOT_ASCII.test(part)) return part
    const { encoding } = this
    if (encoding === 'utf-8') return utf8.decode(fromByteString(this.write(part)))
    const decoder = decoderFor(encoding)
    const pattern = MULTI_BYTE[encoding]
    for (const spelling of new Set(pattern && part.match(pattern)))
      this.#spellings.set(decoder.decode(fromByteString(spelling)), spelling)
    this.#spellings.delete('\uFFFD')
    return decoder.decode(fromByteString(part))
  }

  /** Text as a part of the page. A character that the encoding lacks is written as a reference. */
  readonly encode = (text: string): string =>
    this.#isText || !NOT_ASCII.test(text) ? text : this.#spell(text)

  canEncode(char: string): boolean {
    const encoding = this.encoding === 'iso-2022-jp' ? 'euc-jp' : this.encoding
    return this.#spellings.has(char) || spellingOf(char, encoding) !== undefined
  }

  /** Hides bytes that look like Markdown's punctuation, such as a backtick, and are part of another character. */
  readonly hideTrailBytes = (line: string): string => {
    const pattern = !this.#isText && NOT_ASCII.test(line) && MULTI_BYTE[this.encoding]
    return pattern ? line.replace(pattern, ({ length }) => '\x80'.repeat(length)) : line
  }

  get #needsText(): boolean {
    return /^(?:utf-16|iso-2022)/.test(this.#encoding ?? '')
  }

  #sniff(chunk: string): void {
    const [isEarly, wantsSample] = [this.#start.length < SNIFFED, this.#sample.length < SNIFFED]
    if (isEarly) this.#start += chunk.slice(0, SNIFFED)
    const first = !wantsSample ? -1 : this.#sample ? 0 : chunk.search(NOT_ASCII)
    if (first >= 0) this.#sample += chunk.slice(first)
    if ((isEarly || first >= 0) && !this.#textDecoder) this.#encoding = undefined
    // ISO-2022-JP is all ASCII bytes, so nothing else would ask for the encoding in time.
    if (isEarly && this.#start.includes('2022') && this.encoding) this.#isText ||= this.#needsText
  }

  #spell(text: string): string {
    const { encoding } = this
    if (encoding.startsWith('utf')) return inUtf8(text)
    const find = (chars: string): string | undefined =>
      this.#spellings.get(chars) ?? spellingOf(chars, encoding)
    return text.replace(
      CHARACTERS,
      (chars) => find(chars) ?? Array.from(chars, (char) => find(char) ?? referenceTo(char)).join(''),
    )
  }
}
