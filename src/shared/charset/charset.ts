import { BOM, fromByteString, inUtf8 } from './bytes.js'
import { declaredEncoding, decoderFor, encodeLegacy, SNIFFED } from './encodings.js'

export const NOT_ASCII = /[^\0-\x7f]/

const UTF8_BOM = '\xef\xbb\xbf'
const START_OF_BOM = /^(?:\xef\xbb?|\xff|\xfe)?$/
const utf8 = decoderFor('utf-8')

interface CharsetOptions {
  /** A registered key is not ASCII, so it can be found only in decoded text. */
  asText?: boolean
  isMarkdown?: boolean
}

/**
 * Reads one page, and writes it in the encoding that it came in, since its forms are sent in that. UTF-16 alone
 * is written as UTF-8.
 *
 * In nearly all encodings, `<`, `>`, `=`, quotes and white space are never part of another character. So the page
 * stays a byte string, which cannot be damaged, and only what components read and write goes through `decode` and
 * `encode`. A page in any other encoding is read as text, and then those two change nothing.
 */
export class Charset {
  /** Unset while nothing has declared an encoding. */
  declared: string | undefined
  readonly #label: string | undefined
  readonly #options: CharsetOptions
  #start = ''
  #hasBegun = false
  #isText = false
  #decoder: TextDecoder | undefined
  /** In ISO-2022-JP, the last run that is not ASCII. It waits for its end, since two escapes in a row are an error. */
  #run = ''

  /** `label` is the charset of a `Content-Type`. */
  constructor(label: string | undefined, options: CharsetOptions = {}) {
    this.#label = label
    this.#options = options
  }

  get encoding(): string {
    return this.declared ?? 'utf-8'
  }

  /** Takes the next chunk of a byte string. A byte order mark comes out as U+FEFF. */
  read(bytes: string, isLast: boolean): string {
    const isFirst = !this.#hasBegun
    const chunk = isFirst ? this.#start + bytes : bytes
    if (!this.declared && this.#start.length < SNIFFED) {
      this.#start += bytes.slice(0, SNIFFED)
      if (!isLast && START_OF_BOM.test(this.#start)) return ''
      this.#sniff()
    }
    this.#hasBegun = true
    if (!this.#isText) return isFirst && chunk.startsWith(UTF8_BOM) ? BOM + chunk.slice(3) : chunk
    if (this.#decoder?.encoding !== this.encoding) this.#decoder = decoderFor(this.encoding)
    return this.#decoder.decode(fromByteString(chunk), { stream: !isLast })
  }

  /** Turns what `read` and `encode` returned into a byte string. */
  write(page: string, isLast = true): string {
    if (!this.#isText) return page[0] === BOM ? UTF8_BOM + page.slice(1) : page
    if (this.encoding !== 'iso-2022-jp') return this.#toBytes(page)
    const text = this.#run + page
    this.#run = isLast ? '' : (/(?<!\P{ASCII})\P{ASCII}+$/u.exec(text)?.[0] ?? '')
    return this.#toBytes(text.slice(0, text.length - this.#run.length))
  }

  /** The characters of a part of the page, as a browser reads them. */
  readonly decode = (part: string): string => {
    if (this.#isText || !NOT_ASCII.test(part)) return part
    const decoder = this.encoding === 'utf-8' ? utf8 : decoderFor(this.encoding)
    return decoder.decode(fromByteString(this.write(part)))
  }

  /** Text as a part of the page. A character that the encoding lacks is written as a reference. */
  readonly encode = (text: string): string =>
    this.#isText || !NOT_ASCII.test(text) ? text : this.#toBytes(text)

  #sniff(): void {
    const { asText, isMarkdown } = this.#options
    // A `meta` that is cut short may seem to name another encoding.
    const cut = this.#start.lastIndexOf('>') + 1
    this.declared = declaredEncoding(this.#start.slice(0, Math.max(cut, 3)), this.#label)
    // A trail byte of Shift_JIS may look like a backtick, which Markdown would read.
    this.#isText =
      asText || (isMarkdown ? this.encoding !== 'utf-8' : /^(?:utf-16|iso-2022)/.test(this.encoding))
  }

  #toBytes(text: string): string {
    const { encoding } = this
    if (encoding.startsWith('utf')) return inUtf8(text)
    const orReference = (char: string): string =>
      encodeLegacy(char, encoding) ? char : `&#${char.codePointAt(0)};`
    const withReferences = (run: string): string => {
      const spelled = Array.from(run, orReference).join('')
      return encodeLegacy(spelled, encoding) ?? spelled
    }
    return text.replace(/\P{ASCII}+/gu, (run) => encodeLegacy(run, encoding) ?? withReferences(run))
  }
}
