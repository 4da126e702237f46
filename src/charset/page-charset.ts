/** A page leaves in the encoding that it came in, since its forms are sent in that. It takes Web APIs only. */

import { ChunkDecoder, encodeUtf8 } from './bytes.js'
import { declaredLabels, MULTI_BYTE } from './labels.js'

const SNIFFED = 4096
const MARKS: [encoding: string, start: string][] = [
  ['utf-8', '239,187'],
  ['utf-16le', '255,254'],
  ['utf-16be', '254,255'],
]
const STREAM = { stream: true }

/** The encoding with this label, if the runtime can read it. */
export function encodingOf(label: string | undefined): string | undefined {
  if (label === undefined || label === 'utf-8') return label
  try {
    return new TextDecoder(label).encoding
  } catch {
    return undefined
  }
}

/** In the others, ASCII is not itself. They leave as UTF-8. */
export const isKept = (encoding: string): boolean => !/^(?:utf-16|iso-2022)/.test(encoding)

export function isUtf8(bytes: Uint8Array): boolean {
  try {
    new TextDecoder('utf-8', { fatal: true }).decode(bytes, STREAM)
    return true
  } catch {
    return false
  }
}

export function joinBytes(first: Uint8Array | undefined, second: Uint8Array): Uint8Array {
  if (!first?.length) return second
  const both = new Uint8Array(first.length + second.length)
  both.set(first)
  both.set(second, first.length)
  return both
}

const tables = new Map<string, Map<string, string>>()

/** Each character's bytes, found by decoding all of one byte or two. */
function tableOf(encoding: string): Map<string, string> {
  const known = tables.get(encoding)
  if (known) return known
  const table = new Map<string, string>()
  const decoder = new TextDecoder(encoding)
  const learn = (...bytes: number[]): void => {
    const char = decoder.decode(Uint8Array.from(bytes), STREAM) + decoder.decode()
    if (char !== '\uFFFD' && !table.has(char)) table.set(char, String.fromCharCode(...bytes))
  }
  for (let first = 128; first < 256; first++) {
    learn(first)
    if (MULTI_BYTE.test(encoding)) for (let second = 64; second < 255; second++) learn(first, second)
  }
  tables.set(encoding, table)
  return table
}

/** Decodes one body, and encodes what is made of it. */
export class BodyCharset {
  #decoder: ChunkDecoder | undefined
  readonly #declared: string | undefined
  /** The start of the text, while it is all ASCII and so says nothing yet. */
  #ascii = ''
  #held: Uint8Array | undefined

  /** `declared` is the encoding in the header. */
  constructor(declared: string | undefined) {
    this.#declared = declared
  }

  decode(chunk: Uint8Array, isLast: boolean): string {
    if (this.#decoder) return this.#decoder.decode(chunk, isLast)
    const bytes = joinBytes(this.#held, chunk)
    const first = this.#declared ? 0 : bytes.findIndex((byte) => byte > 127)
    // A mark takes two bytes to tell, and so does UTF-8.
    const waits = first >= 0 && first >= bytes.length - 1 && !isLast
    const ascii = this.#declared
      ? ''
      : new TextDecoder().decode(bytes.subarray(0, first < 0 ? undefined : first))
    if (first < 0 || waits) {
      this.#held = waits ? bytes.slice(first) : undefined
      if (this.#ascii.length < SNIFFED) this.#ascii += ascii
      return ascii
    }
    this.#decoder = new ChunkDecoder(this.#detect(bytes))
    return this.#decoder.decode(bytes, isLast)
  }

  /** A character that the encoding lacks is written as a reference. */
  encode(text: string): Uint8Array {
    const encoding = this.#decoder?.encoding ?? this.#declared ?? this.#inMeta('')
    if (encoding === undefined || encoding === 'utf-8' || !isKept(encoding)) return encodeUtf8(text)
    const table = tableOf(encoding)
    const spelled = text.replace(/\P{ASCII}/gu, (char) => table.get(char) ?? `&#${char.codePointAt(0)};`)
    return Uint8Array.from(spelled, (char) => char.charCodeAt(0))
  }

  #inMeta(more: string): string | undefined {
    const labels = declaredLabels((this.#ascii + more).slice(0, SNIFFED))
    return labels
      .map(encodingOf)
      .find(Boolean)
      ?.replace(/^utf-16.*/, 'utf-8')
  }

  #detect(bytes: Uint8Array): string {
    const marked = this.#ascii ? undefined : MARKS.find(([, start]) => start === `${bytes[0]},${bytes[1]}`)
    return (
      marked?.[0] ??
      this.#declared ??
      this.#inMeta(new TextDecoder().decode(bytes.subarray(0, SNIFFED))) ??
      (isUtf8(bytes) ? 'utf-8' : 'windows-1252')
    )
  }
}
