/** The headers that an intermediary drops, adds and rewrites (RFC 9110, 7.6). Lists are flat, as in `rawHeaders`. */
import type { IncomingMessage } from 'node:http'
import { readableCodings } from '../../http/headers.js'

const HOP_BY_HOP =
  /^(?:connection|keep-alive|proxy-(?:connection|authenticate|authorization)|te|trailer|transfer-encoding|upgrade)$/
const FORWARDED = /^(?:x-forwarded-|forwarded$|x-real-ip$)/
const HOST = /^(?:[\w.-]+|\[[\da-f:.]+\])(?::\d+)?$/i

/** `drops` is given names in lower case. */
export function endToEnd({ rawHeaders, headers }: IncomingMessage, drops = (_: string) => false): string[] {
  // `Connection` may not drop `Content-Length`, without which a body would run into the next message.
  const named = headers.connection
    ?.toLowerCase()
    .split(/\s*,\s*/)
    .filter((name) => name !== 'content-length')
  const kept: string[] = []
  for (let at = 0; at < rawHeaders.length; at += 2) {
    const name = rawHeaders[at].toLowerCase()
    if (!(HOP_BY_HOP.test(name) || named?.includes(name) || drops(name)))
      kept.push(rawHeaders[at], rawHeaders[at + 1])
  }
  return kept
}

export const asLines = (list: string[]): string =>
  list.map((text, at) => text + (at % 2 ? '\r\n' : ': ')).join('')

const isLoopback = (address: string): boolean => /^(?:(?:::ffff:)?127\.|::1$)/.test(address)

/**
 * The origin that the visitor asked for. In a list of forwarded values, the first is from the server nearest to the
 * visitor.
 */
export interface Visitor {
  scheme: string
  host: string | undefined
}

/** The headers for the upstream. Forwarding headers are trusted only from a client on loopback, unless `trustsAll`. */
export function requestHeaders(
  request: IncomingMessage,
  upstream: URL,
  trustsAll: boolean,
): { list: string[]; visitor: Visitor } {
  const { headers, socket } = request
  const address = socket.remoteAddress ?? 'unknown'
  const isTrusted = trustsAll || isLoopback(address)
  const told = (name: string): string | undefined =>
    isTrusted ? (headers[`x-forwarded-${name}`] as string | undefined) : undefined
  const first = (name: string): string | undefined => told(name)?.split(',')[0].trim()
  const scheme = /^(?:http|ws)s$/i.test(first('proto') ?? '') ? 'https' : 'http'
  const host = [first('host'), headers.host].find((each) => HOST.test(each ?? ''))
  const own: Record<string, string | undefined> = {
    // A certificate is for the upstream's own name.
    host: upstream.protocol === 'https:' ? upstream.host : (headers.host ?? upstream.host),
    'accept-encoding': readableCodings(headers['accept-encoding']),
    'x-forwarded-for': told('for') ? `${told('for')}, ${address}` : address,
    'x-forwarded-proto': told('proto') ?? scheme,
    'x-forwarded-host': told('host') ?? headers.host,
    'x-forwarded-port':
      told('port') ?? /:(\d+)$/.exec(host ?? '')?.[1] ?? (scheme === 'https' ? '443' : '80'),
    'transfer-encoding': headers['transfer-encoding'],
  }
  const list = Object.entries(own).flatMap(([name, value]) => (value === undefined ? [] : [name, value]))
  // Many servers read `X_Forwarded_For` as `X-Forwarded-For`.
  const drops = (name: string): boolean =>
    Object.hasOwn(own, name) || (!isTrusted && FORWARDED.test(name.replaceAll('_', '-')))
  return { list: [...list, ...endToEnd(request, drops)], visitor: { scheme, host } }
}

/** A `Location` that names the upstream leads back to the visitor's origin. Any other is left as it is written. */
export function visitorsLocation(location: string, upstream: URL, { scheme, host }: Visitor): string {
  const [, origin, rest] = /^((?:https?:)?\/\/[^/?#\\]+)(.*)/is.exec(location) ?? []
  if (
    !(
      origin &&
      host &&
      URL.canParse(origin, upstream.href) &&
      new URL(origin, upstream).origin === upstream.origin
    )
  )
    return location
  // The proxy puts the upstream's own path before each request's.
  const prefix = upstream.pathname.replace(/\/$/, '')
  const isUnder = rest.startsWith(prefix) && /^(?:[/?#]|$)/.test(rest.slice(prefix.length))
  return `${scheme}://${host}${isUnder ? rest.slice(prefix.length) : rest}`
}
