/** Which responses are pages, and what rendering does to their headers. */

export type ReadHeader = (name: string) => string | null | undefined

const HTML = /^\s*text\/(?:html|vnd\.turbo-stream\.html)\s*(?:;|$)/i
const CHARSET = /;\s*charset\s*=\s*"?([^\s";]+)"?/i

/** These describe the bytes that came in. */
export const OUTDATED = [
  'content-length',
  'etag',
  'last-modified',
  'accept-ranges',
  'content-md5',
  'digest',
  'content-digest',
  'repr-digest',
]

/** A range is a part of other bytes, nobody sees a redirect, and a download is a file. */
export const isPage = (status: number, header: ReadHeader): boolean =>
  HTML.test(header('content-type') ?? '') &&
  (status >= 400 || (status >= 200 && status < 204)) &&
  !header('content-range') &&
  !/^\s*attachment/i.test(header('content-disposition') ?? '')

export const charsetIn = (type: string): string | undefined => CHARSET.exec(type)?.[1]

export const withUtf8 = (type: string): string => `${type.replace(CHARSET, '')}; charset=utf-8`

/** The content coding in lower case, or `''`. */
export const codingOf = (header: ReadHeader): string =>
  (header('content-encoding') ?? '')
    .trim()
    .toLowerCase()
    .replace(/^identity$|^x-/, '')
