import { createReadStream, statSync } from 'node:fs'
import type { IncomingMessage, ServerResponse } from 'node:http'
import { pipeline } from 'node:stream'
import { portionOf, rangeOf } from '../../http/range.js'
import { contentType } from '../../shared/content-type.js'
import { ignore } from '../../shared/maybe.js'
import type { Path } from '../../shared/node/paths.js'

/** Answers with bytes, or with the file at a path. `name` gives the media type. */
export function sendFile(
  request: IncomingMessage,
  response: ServerResponse,
  name: string,
  file: Path | Uint8Array,
): void {
  const size = typeof file === 'string' ? statSync(file).size : file.length
  const range = rangeOf(request.method, (name) => request.headers[name] as string | undefined)
  const { status, headers, start, end } = portionOf(size, range)
  response.writeHead(status, { ...headers, 'content-type': contentType(name), 'cache-control': 'no-store' })
  if (typeof file !== 'string') response.end(file.subarray(start, end))
  else if (start === end) response.end()
  else pipeline(createReadStream(file, { start, end: end - 1 }), response, ignore)
}
