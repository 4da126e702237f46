/** Answers for scripts, styles and imported files. */

import { digestOf, matches } from '../http/caching.js'
import { compress } from '../http/compress.js'
import { portionOf, rangeOf } from '../http/range.js'
import { toByteString, toOwnBytes } from '../shared/charset/bytes.js'
import { contentType } from '../shared/content-type.js'
import type { Maybe } from '../shared/maybe.js'

export interface AssetSource {
  /** The path under which assets are asked for. */
  base: string
  /** An asset by its path in the output. Unknown names give `undefined`, so a request cannot reach other files. */
  asset(name: string): Maybe<Uint8Array> | undefined
  /** Whether the name has a hash of the content, so that a cache may keep the asset for ever. */
  isImmutable(name: string): boolean
}

interface AssetRequest {
  method: string | undefined
  path: string
  header(name: string): string | null | undefined
}

export interface AssetResponse {
  status: number
  headers: Record<string, string>
  bytes?: Uint8Array | undefined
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

/** Returns a function that answers a request for an asset, and gives `undefined` for any other. */
export function assetServer(
  source: AssetSource,
): (request: AssetRequest) => Promise<AssetResponse> | undefined {
  const { base } = source
  const compressed = new Map<string, Promise<Uint8Array>>()
  async function respond(
    name: string,
    found: Maybe<Uint8Array>,
    request: AssetRequest,
  ): Promise<AssetResponse> {
    let bytes = await found
    const type = contentType(name)
    const varies = COMPRESSIBLE.test(type) && canCompress()
    const coding = varies ? codingFor(request.header('accept-encoding') ?? '') : undefined
    const etag = source.isImmutable(name)
      ? undefined
      : `"${await digestOf(toByteString(bytes))}${coding ?? ''}"`
    const common = {
      'cache-control': etag ? 'no-cache' : 'public, max-age=31536000, immutable',
      'x-content-type-options': 'nosniff',
      // A module script from another origin, such as a CDN in front of this server, needs CORS.
      'access-control-allow-origin': '*',
      ...(varies && { vary: 'Accept-Encoding' }),
      ...(etag && { etag }),
    }
    if (etag && matches(request.header('if-none-match'), etag)) return { status: 304, headers: common }
    if (coding) {
      const id = `${coding} ${name} ${etag}`
      if (!compressed.has(id)) compressed.set(id, compress(bytes, coding, BROTLI_QUALITY).then(toOwnBytes))
      bytes = await (compressed.get(id) as Promise<Uint8Array>)
    }
    const range = coding ? undefined : rangeOf(request.method, request.header, etag)
    const { status, start, end, ...portion } = portionOf(bytes.length, range)
    const headers = {
      ...common,
      ...portion.headers,
      'content-type': type,
      ...(coding && { 'content-encoding': coding }),
    }
    return { status, headers, bytes: request.method === 'HEAD' ? undefined : bytes.subarray(start, end) }
  }
  return (request) => {
    const { method, path } = request
    const name = decoded(path.slice(base.length))
    const found =
      (method === 'GET' || method === 'HEAD') && path.startsWith(base) ? source.asset(name) : undefined
    return found && respond(name, found, request)
  }
}
