/**
 * A byte string has one character for each byte, so patterns can search a page that has not been decoded.
 * `Buffer` makes one with a plain copy; without it, Web APIs do.
 */
const node = globalThis.process?.getBuiltinModule?.('node:buffer')

export const BOM = '\uFEFF'
export const NO_BYTES = new Uint8Array()

export const toByteString = (bytes: Uint8Array): string =>
  node
    ? node.Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('latin1')
    : new TextDecoder('utf-16le').decode(new Uint16Array(bytes))

export function fromByteString(text: string): Uint8Array {
  if (node) return node.Buffer.from(text, 'latin1')
  const bytes = new Uint8Array(text.length)
  for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index)
  return bytes
}

export const encodeUtf8 = (text: string): Uint8Array =>
  node ? node.Buffer.from(text) : new TextEncoder().encode(text)

export function joinBytes(parts: readonly Uint8Array[]): Uint8Array {
  if (parts.length === 1) return parts[0]
  if (node) return node.Buffer.concat(parts)
  const joined = new Uint8Array(parts.reduce((sum, { length }) => sum + length, 0))
  let offset = 0
  for (const part of parts) {
    joined.set(part, offset)
    offset += part.length
  }
  return joined
}

/** For a web stream, whose reader may keep or transfer the whole buffer. Small `Buffer`s share theirs with other data. */
export const ownBytes = (bytes: Uint8Array): Uint8Array<ArrayBuffer> =>
  bytes.length === bytes.buffer.byteLength
    ? new Uint8Array(bytes.buffer as ArrayBuffer)
    : new Uint8Array(bytes)
