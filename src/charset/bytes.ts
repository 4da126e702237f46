/** UTF-8 and back, through `Buffer` where there is one, since it allocates less. */
const node = globalThis.process?.getBuiltinModule?.('node:buffer')
const LONGEST_REUSED = 131_072
const encoder = new TextEncoder()
let scratch: Buffer | undefined

export function encodeUtf8(text: string): Uint8Array {
  if (!node || text.length > LONGEST_REUSED) return encoder.encode(text)
  // Written at once, and not measured first.
  scratch ??= node.Buffer.allocUnsafeSlow(3 * LONGEST_REUSED)
  return new Uint8Array(scratch.subarray(0, scratch.write(text)))
}

/** Decodes chunks in turn, and keeps a byte order mark. */
export class ChunkDecoder {
  readonly encoding: string
  #decoder: TextDecoder | undefined
  /** Whether the decoder may hold the start of a character. */
  #isHalfway = false

  constructor(encoding: string) {
    this.encoding = encoding
  }

  decode(bytes: Uint8Array, isLast: boolean): string {
    if (this.encoding === 'utf-8' && !this.#isHalfway && bytes instanceof Uint8Array) {
      if (node?.isUtf8(bytes))
        return node.Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString()
    }
    this.#isHalfway = !(bytes[bytes.length - 1] < 128)
    this.#decoder ??= new TextDecoder(this.encoding, { ignoreBOM: true })
    return this.#decoder.decode(bytes, { stream: !isLast })
  }
}
