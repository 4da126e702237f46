import parseRange from 'range-parser'

/** The answer to a request for a file, from `start` up to `end`. */
export interface Portion {
  status: number
  headers: Record<string, string>
  start: number
  end: number
}

/** The `Range` that applies: only to GET, and under `If-Range` only to the version that this names (RFC 9110, 13.1.5 and 14.2). */
export function rangeOf(
  method: string | undefined,
  header: (name: string) => string | null | undefined,
  etag?: string,
): string | null | undefined {
  const version = header('if-range')
  return method === 'GET' && (!version || version === etag) ? header('range') : undefined
}

/** Browsers seek in audio and video by ranges, and Safari plays none without. Several ranges get the whole file. */
export function portionOf(size: number, range: string | null | undefined): Portion {
  // A suffix that is longer than the file means all of it (RFC 9110, 14.1.2), which range-parser refuses.
  const asked = range?.replace(/(?<=[=,]\s*-)\d+/g, (length) => `${Math.min(Number(length), size)}`)
  const ranges = asked && /^bytes=/i.test(asked) ? parseRange(size, asked, { combine: true }) : -2
  const only = typeof ranges !== 'number' && ranges.length === 1 ? ranges[0] : undefined
  const [status, start, end] = only
    ? [206, only.start, only.end + 1]
    : ranges === -1
      ? [416, 0, 0]
      : [200, 0, size]
  const headers = {
    'accept-ranges': 'bytes',
    'content-length': `${end - start}`,
    ...(status !== 200 && { 'content-range': `bytes ${only ? `${start}-${end - 1}` : '*'}/${size}` }),
  }
  return { status, headers, start, end }
}
