/** Answers for scripts, styles and imported files. */
import { toOwnBytes } from '../charset/bytes.js'
import { contentType } from '../common/content-type.js'
import type { Maybe } from '../engine/maybe.js'
import { compress } from '../http/compress.js'
import { portionOf } from '../http/range.js'

type ReadHeader = (name: string) => string | null | undefined

export interface AssetResponse {
  status: number
  headers: Record<string, string>
  bytes: Uint8Array
}

const COMPRESSIBLE = /^text\/|json|xml|wasm|[ot]tf/
/** An asset is compressed only once, so a slow quality pays. */
const BROTLI_QUALITY = 10

/** Cloudflare compresses responses by itself, and would do so a second time. */
const canCompress = (): boolean =>
  Boolean(globalThis.process?.getBuiltinModule) && globalThis.navigator?.userAgent !== 'Cloudflare-Workers'

const codingFor = (accepted: string): string | undefined =>
  ['br', 'gzip'].find((coding) =>
    new RegExp(`\\b${coding}\\b(?!\\s*;\\s*q=0(?:\\.0*)?\\s*(?:,|$))`, 'i').test(accepted),
  )

function decoded(path: string): string {
  try {
    return decodeURIComponent(path)
  } catch {
    return path
  }
}

/**
 * Returns a function that answers for an asset's path, and gives `undefined` for any other. Assets are under the path
 * `base`.
 */
export function assetServer(
  base: string,
  find: (name: string) => Maybe<Uint8Array> | undefined,
): (path: string, header: ReadHeader) => Promise<AssetResponse> | undefined {
  const compressed = new Map<string, Promise<Uint8Array>>()
  async function respond(name: string, found: Maybe<Uint8Array>, header: ReadHeader): Promise<AssetResponse> {
    let bytes = await found
    const type = contentType(name)
    const varies = COMPRESSIBLE.test(type) && canCompress()
    const coding = varies ? codingFor(header('accept-encoding') ?? '') : undefined
    if (coding) {
      const id = `${coding} ${name}`
      if (!compressed.has(id)) compressed.set(id, compress(bytes, coding, BROTLI_QUALITY).then(toOwnBytes))
      bytes = await (compressed.get(id) as Promise<Uint8Array>)
    }
    const { status, start, end, ...portion } = portionOf(bytes.length, coding ? undefined : header('range'))
    const headers = {
      ...portion.headers,
      'content-type': type,
      'cache-control': 'public, max-age=31536000, immutable',
      'x-content-type-options': 'nosniff',
      // A module script from another origin, such as a CDN in front of this server, needs CORS.
      'access-control-allow-origin': '*',
      ...(varies && { vary: 'Accept-Encoding' }),
      ...(coding && { 'content-encoding': coding }),
    }
    return { status, headers, bytes: bytes.subarray(start, end) }
  }
  return (path, header) => {
    const name = decoded(path.slice(base.length))
    const found = path.startsWith(base) ? find(name) : undefined
    return found && respond(name, found, header)
  }
}
