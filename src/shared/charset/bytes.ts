/**
 * A byte string has one character for each byte, so patterns can search a page that has not been decoded.
 * `Buffer` makes one with a plain copy; without it, Web APIs do.
 */
const node = globalThis.process?.getBuiltinModule?.('node:buffer')

export const BOM = '\uFEFF'

export function toByteString(bytes: ArrayBufferView | ArrayBuffer): string {
  const { buffer, byteOffset, byteLength } = ArrayBuffer.isView(bytes) ? bytes : new DataView(bytes)
  if (node) return node.Buffer.from(buffer, byteOffset, byteLength).toString('latin1')
  return new TextDecoder('utf-16le').decode(new Uint16Array(new Uint8Array(buffer, byteOffset, byteLength)))
}

export function fromByteString(text: string): Uint8Array {
  if (node) return node.Buffer.from(text, 'latin1')
  const bytes = new Uint8Array(text.length)
  for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index)
  return bytes
}

/** The bytes of a text in UTF-8, as a byte string. */
export const inUtf8 = (text: string): string =>
  node ? node.Buffer.from(text).toString('latin1') : toByteString(new TextEncoder().encode(text))

/** For a web stream, whose reader may keep or transfer the whole buffer. Small `Buffer`s share theirs with other data. */
export function toOwnBytes(text: string): Uint8Array<ArrayBuffer> {
  const bytes = fromByteString(text)
  return bytes.length === bytes.buffer.byteLength
    ? new Uint8Array(bytes.buffer as ArrayBuffer)
    : new Uint8Array(bytes)
}
