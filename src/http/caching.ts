/** What caches are told of a rendered page (RFC 9111). */
import { toByteString, toOwnBytes } from '../shared/charset/bytes.js'
import { after, type Maybe } from '../shared/maybe.js'
import type { HeaderList, PageHeaders } from './headers.js'

/** The headers that shared caches obey before `Cache-Control`. Each CDN may name a targeted one of its own (RFC 9213). */
const FOR_SHARED_CACHES = /-cache-control$|^(?:surrogate-control|edge-control|x-accel-expires)$/

const itemsOf = (list: string | null | undefined): string[] => list?.match(/(?:"[^"]*"|[^,\s])+/g) ?? []

function setCacheControl(headers: HeaderList, value: string): void {
  headers.set('cache-control', value)
  for (const name of [...headers.keys()]) if (FOR_SHARED_CACHES.test(name)) headers.delete(name)
}

export const forbidStoring = (headers: HeaderList): void => setCacheControl(headers, 'no-store')

export function makePrivate(headers: HeaderList): void {
  const kept = itemsOf(headers.get('cache-control')).filter(
    (item) => !/^(?:public|private|s-maxage)\b/i.test(item),
  )
  setCacheControl(headers, ['private', ...kept].join(', '))
}

export function checkVary(vary: unknown = []): undefined {
  if (!(Array.isArray(vary) && vary.every((name) => typeof name === 'string' && /^[\w*-]+$/.test(name))))
    throw new TypeError("vary must be a list of the request headers that data reads, such as ['Cookie'].")
}

export function addVary(headers: HeaderList, names: readonly string[]): void {
  if (names.length === 0) return
  const known = itemsOf(headers.get('vary'))
  const added = names.filter(
    (name) => !known.some((each) => each === '*' || each.toLowerCase() === name.toLowerCase()),
  )
  if (added.length > 0) headers.set('vary', [...known, ...added].join(', '))
}

export function digestOf(bytes: string): Maybe<string> {
  const node = globalThis.process?.getBuiltinModule?.('node:crypto')
  if (node) return node.createHash('sha1').update(bytes, 'latin1').digest('base64')
  return crypto.subtle.digest('SHA-1', toOwnBytes(bytes)).then((digest) => btoa(toByteString(digest)))
}

/** Whether an `If-None-Match` names this entity tag, weak or not. */
export const matches = (ifNoneMatch: string | null | undefined, etag: string): boolean =>
  itemsOf(ifNoneMatch).some((tag) => tag === '*' || tag.endsWith(etag))

/** Gives a whole page an `ETag`, if it came with a validator. Returns whether the client has this page already. */
export function validate(
  page: PageHeaders,
  bytes: string,
  headers: HeaderList,
  ifNoneMatch: string | undefined,
): Maybe<boolean> {
  if (!page.hasValidator) return false
  return after(digestOf(bytes), (digest) => {
    // Weak, since it stands for the page in any content coding.
    headers.set('etag', `W/"${digest}"`)
    const isKnown = page.status === 200 && matches(ifNoneMatch, `"${digest}"`)
    if (isKnown) for (const name of ['content-type', 'content-encoding']) headers.delete(name)
    return isKnown
  })
}
