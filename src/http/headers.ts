/** Which responses are pages, and what rendering does to their headers. */
import { declaredEncoding } from '../shared/charset/encodings.js'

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

const isShownHtml = (headers: Pick<HeaderList, 'get'>): boolean =>
  HTML.test(headers.get('content-type') ?? '') &&
  !/^\s*attachment/i.test(headers.get('content-disposition') ?? '')

/** Whether a response may hold a part of a page's source, which cannot be rendered. Multiple ranges name no type. */
export const isPartOfPage = (status: number, headers: Pick<HeaderList, 'get'>): boolean =>
  status === 206 &&
  (/^\s*multipart\/byteranges/i.test(headers.get('content-type') ?? '') ||
    (isShownHtml(headers) && !isCompleteRange(headers.get('content-range') ?? '')))

/** A download is no page, since it may be a visitor's upload. A redirect is one: any client can read its body. */
export const isPage = (status: number, headers: HeaderList): boolean =>
  isShownHtml(headers) && status >= 200 && ![204, 205, 304].includes(status) && !isPartOfPage(status, headers)

/** Browsers follow a redirect without showing its body, so a failure in that body must not take its status. */
export const isRedirect = (status: number): boolean => status > 300 && status < 400

/** The codings of an `Accept-Encoding` in which a page can be read. */
export const readableCodings = (accepted: string | undefined): string =>
  accepted?.match(/\b(?:gzip|deflate|br)\b[^,]*/gi)?.join(', ') ?? 'identity'

/**
 * Keeps a request from asking for a page's source: in a coding that cannot be read, or as multiple ranges. A path that
 * names a page loses any range, since a link previewer that asks for a page's start also takes all of it.
 */
export function narrowRequest(headers: Omit<HeaderList, 'keys'>, path: string): void {
  const accepted = headers.get('accept-encoding')
  if (accepted) headers.set('accept-encoding', readableCodings(accepted))
  const range = headers.get('range')
  if (range && (range.includes(',') || /(?:\/|\.html?)$/i.test(path))) headers.delete('range')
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
    label: CHARSET.exec(type)?.[1].toLowerCase(),
    coding: codingOf(headers),
    isSized: Number(headers.get('content-length') ?? Number.NaN) <= LARGEST_WHOLE,
    hasValidator: Boolean(headers.get('etag') ?? headers.get('last-modified')),
    policy: policies.join(),
  }
  if (status === 206) headers.delete('content-range')
  for (const name of OUTDATED) if (headers.get(name) != null) headers.delete(name)
  if (declaredEncoding('', page.label)?.startsWith('utf-16'))
    headers.set('content-type', `${type.replace(CHARSET, '')}; charset=utf-8`)
  return page
}
