/** Which responses are pages, and what rendering does to their headers. */
import { encodingOf } from '../charset/tables.js'

/** The part of the Fetch API's `Headers` that one of Node's responses can stand in for. */
export interface HeaderList {
  get(name: string): string | null | undefined
  set(name: string, value: string): void
  delete(name: string): void
  keys(): Iterable<string>
}

/** What a page's headers said before it was rendered. */
export interface PageHeaders {
  status: number
  /** The charset. */
  label: string | undefined
  /** The content coding in lower case, or `''`. */
  coding: string
  /** Whether the page's length is known, and small enough for reading it whole. */
  isSized: boolean
  hasValidator: boolean
  /** The page's `Content-Security-Policy` headers. */
  policy: string
}

export const LARGEST_WHOLE = 2 ** 20

const HTML = /^\s*text\/(?:html|vnd\.turbo-stream\.html)\s*(?:;|$)/i
const CHARSET = /;\s*charset\s*=\s*"?([^\s";]+)"?/i

/** The headers that describe the unrendered bytes. */
const OUTDATED = [
  'content-length',
  'content-range',
  'etag',
  'last-modified',
  'accept-ranges',
  'content-md5',
  'digest',
  'content-digest',
  'repr-digest',
]

function isCompleteRange(range: string): boolean {
  const [, last, length] = /^bytes 0-(\d+)\/(\d+)$/.exec(range) ?? []
  return Number(last) + 1 === Number(length)
}

/** A partial response cannot be rendered, a redirect's body is never shown, and a download is no page. */
export function isPage(status: number, headers: HeaderList): boolean {
  if (!HTML.test(headers.get('content-type') ?? '')) return false
  const range = headers.get('content-range')
  const isShown = range
    ? status === 206 && isCompleteRange(range)
    : status >= 400 || (status >= 200 && status < 204)
  return isShown && !/^\s*attachment/i.test(headers.get('content-disposition') ?? '')
}

export const codingOf = (headers: HeaderList): string =>
  (headers.get('content-encoding') ?? '')
    .trim()
    .toLowerCase()
    .replace(/^identity$|^x-/, '')

/** Reads a page's headers, and leaves in them only what will hold for the rendered page. */
export function takePageHeaders(status: number, headers: HeaderList): PageHeaders {
  const type = headers.get('content-type') as string
  const policies = [
    headers.get('content-security-policy'),
    headers.get('content-security-policy-report-only'),
  ]
  const page = {
    status: status === 206 ? 200 : status,
    label: CHARSET.exec(type)?.[1],
    coding: codingOf(headers),
    isSized: Number(headers.get('content-length') ?? Number.NaN) <= LARGEST_WHOLE,
    hasValidator: Boolean(headers.get('etag') ?? headers.get('last-modified')),
    policy: policies.join(),
  }
  for (const name of OUTDATED) if (headers.get(name) != null) headers.delete(name)
  if (encodingOf(page.label)?.startsWith('utf-16'))
    headers.set('content-type', `${type.replace(CHARSET, '')}; charset=utf-8`)
  return page
}
