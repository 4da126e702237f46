import { referenceTo, spellingOf } from './tables.js'

const TO_ASCII = '\x1b(B'
const TO_KANJI = '\x1b$B'

/** Writes ISO-2022-JP, in which an escape says how the bytes after it are read. Two escapes in a row are an error. */
export class Iso2022Writer {
  #mode = TO_ASCII

  /** Returns a byte string. */
  write(text: string, isLast: boolean): string {
    const written = text.replace(/\p{ASCII}+|./gsu, (chars) => {
      if (chars < '\x80') return this.#enter(TO_ASCII) + chars
      // EUC-JP has the same table, with the high bits set.
      const euc = spellingOf(chars, 'euc-jp') ?? ''
      if (euc < '\xa1') return this.#enter(TO_ASCII) + referenceTo(chars)
      return this.#enter(TO_KANJI) + String.fromCharCode(euc.charCodeAt(0) & 127, euc.charCodeAt(1) & 127)
    })
    return isLast ? written + this.#enter(TO_ASCII) : written
  }

  #enter(mode: string): string {
    if (mode === this.#mode) return ''
    this.#mode = mode
    return mode
  }
}
