/** A page as an editor has saved it: its encoding, and its line ends. */
import { isUtf8 } from 'node:buffer'
import { Charset } from './charset.js'
import { notInEncoding, SNIFFED } from './encodings.js'

function soleLineEnd(text: string): string | undefined {
  if (!text.includes('\r')) return undefined
  if (!text.includes('\n')) return '\r'
  return /\r(?!\n)|(?<!\r)\n/.test(text) ? undefined : '\r\n'
}

/** @internal */
export class PageFile {
  /** The page as `charset` reads it, with `\n` for its line ends if they are all of one kind. */
  readonly text: string
  readonly charset: Charset
  readonly #bytes: Buffer
  readonly #lineEnd: string | undefined

  /** `asText` decodes the whole page, which keys that are not ASCII need. `label` is its encoding, if that is known. */
  constructor(bytes: Buffer, isMarkdown: boolean, asText = false, label?: string) {
    // In Markdown a `meta` is more likely an example, so it counts only if the file cannot be UTF-8.
    this.charset = new Charset(label ?? (isMarkdown && isUtf8(bytes) ? 'utf-8' : undefined), {
      asText,
      isMarkdown,
    })
    const read = this.charset.read(bytes.toString('latin1'), true)
    this.#bytes = bytes
    this.#lineEnd = soleLineEnd(read)
    this.text = this.#lineEnd ? read.replaceAll(this.#lineEnd, '\n') : read
  }

  /** The bytes of `text`, or of what is rendered from it. */
  write(page: string): Buffer {
    const lines = this.#lineEnd ? page.replace(/\r?\n/g, this.#lineEnd) : page
    const { encoding } = this.charset
    if (!encoding.startsWith('utf-16')) return Buffer.from(this.charset.write(lines), 'latin1')
    return encoding === 'utf-16le' ? Buffer.from(lines, 'utf16le') : Buffer.from(lines, 'utf16le').swap16()
  }

  /**
   * Finds bytes that do not fit the page's encoding, and gives their offset in the decoded text. Unless the page
   * `isChanged`, it is copied as it is, and only an encoding that hides its tags counts.
   */
  findDamage(isChanged = true): { problem: string; offset: number } | undefined {
    const { encoding, decode } = this.charset
    if (/\0[a-z]\0/i.test(this.text.slice(0, SNIFFED)))
      return { problem: 'This is UTF-32, or UTF-16 with no byte order mark. Save it as UTF-8.', offset: 0 }
    if (!isChanged || (encoding === 'utf-8' && isUtf8(this.#bytes))) return undefined
    if (encoding === 'replacement')
      return { problem: 'Browsers do not read its encoding. Save the file as UTF-8.', offset: 0 }
    const offset = decode(this.text).indexOf('\uFFFD')
    if (offset < 0 && this.#bytes.equals(this.write(this.text))) return undefined
    return { problem: notInEncoding(encoding), offset: Math.max(0, offset) }
  }
}
