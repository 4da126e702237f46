/** What runs for each request. It takes no part of Vite, and imports none of Node. */
import type { IncomingMessage, ServerResponse } from 'node:http'
import { Charset } from '../charset/charset.js'
import { contentType } from '../common/content-type.js'
import { describe, RenderError } from '../engine/errors.js'
import type { Maybe } from '../engine/maybe.js'
import type { Registry } from '../engine/registry.js'
import type { Open } from '../http/body.js'
import type { ReadHeader } from '../http/headers.js'
import { interceptResponse } from '../http/node-response.js'
import { transformResponse } from '../http/response.js'
import type { LiveState } from '../page/links.js'
import { type Manifest, streamedLinks } from '../page/manifest.js'
import { readOptions } from '../render/options.js'
import { Page } from '../render/page.js'
import { PagePipe } from '../render/page-pipe.js'
import type { Middleware, NodeRequest, RequestOptions } from './options.js'

/** What one response is rendered with. */
export interface Edition {
  registry: Registry
  manifest: Manifest
  /** Set while developing. */
  watcher?: {
    warn(problem: string): void
    fail(error: unknown): void
    finish(islandKeys: string[], source: string): LiveState
  }
}

/** Components and their assets. */
export interface Site {
  /** The path under which assets are asked for. */
  base: string
  /** By its path in the output. Only a known name gives one, so no path leads elsewhere. */
  asset(name: string): Maybe<Uint8Array> | undefined
  edition(): Maybe<Edition>
  close(): Promise<void>
}

interface Incoming {
  request: Request | NodeRequest
  path: string
  header: ReadHeader
  signal?: AbortSignal
}

function log(path: string, error: unknown): void {
  const cause = error instanceof RenderError ? error.cause : error
  const frames = (cause instanceof Error && cause.stack?.match(/^\s+at .*/gm)?.slice(0, 3)) || []
  console.error(
    [error instanceof RenderError ? error.message : `${path}: ${describe(error)}`, ...frames].join('\n'),
  )
}

/** Whether a response will be put into a page that has ids already. */
const joinsPage = (header: ReadHeader): boolean =>
  Boolean(header('turbo-frame') || (header('hx-request') && !header('hx-boosted')))

const randomPrefix = (): string =>
  `c${Array.from(crypto.getRandomValues(new Uint32Array(2)), (part) => part.toString(36)).join('')}-`

function decoded(path: string): string {
  try {
    return decodeURIComponent(path)
  } catch {
    return path
  }
}

const assetHeaders = (path: string, { length }: Uint8Array): Record<string, string> => ({
  'content-type': contentType(path),
  'content-length': `${length}`,
  'cache-control': 'public, max-age=31536000, immutable',
  'x-content-type-options': 'nosniff',
})

export function makeMiddleware(site: Site, options: RequestOptions): Middleware {
  const { data, concurrency, timeout, limits } = options
  const defaults = { concurrency, timeout, limits }
  readOptions(defaults)

  const assetAt = (method: string | undefined, path: string): Maybe<Uint8Array> | undefined =>
    (method === 'GET' || method === 'HEAD') && path.startsWith(site.base)
      ? site.asset(decoded(path.slice(site.base.length)))
      : undefined

  async function dataFor({ request, path }: Incoming): Promise<unknown> {
    try {
      return typeof data === 'function' ? await data(request) : data
    } catch (error) {
      log(`${path}: data failed`, error)
    }
  }

  const opener =
    (incoming: Incoming): Open =>
    async ({ looksWhole, label }, outlet) => {
      const { path, header, signal } = incoming
      const { registry, manifest, watcher } = await site.edition()
      const onError = async (error: RenderError): Promise<unknown> => {
        watcher?.fail(error)
        try {
          return options.onError ? await options.onError(error) : log(path, error)
        } catch (thrown) {
          log(`${path}: onError failed`, thrown)
        }
      }
      const isWholePage = looksWhole || header('sec-fetch-dest') === 'document'
      const idPrefix = isWholePage && !joinsPage(header) ? undefined : randomPrefix()
      const call = { filename: path, data: await dataFor(incoming), idPrefix, signal, onError }
      const page = new Page(
        registry,
        readOptions(defaults, call),
        new Charset(label, !registry.keys.areAscii),
        watcher && ((_, problem) => watcher.warn(`${path}: ${problem}`)),
      )
      const finish = watcher && ((islandKeys: string[]) => watcher.finish(islandKeys, path))
      return new PagePipe(page, outlet, streamedLinks(manifest, page, isWholePage, finish))
    }

  return {
    node(request, target, next) {
      const response = target as ServerResponse
      // Express takes the path at which a middleware is mounted off `url`.
      const {
        originalUrl,
        url = '/',
        method,
        headers,
      } = request as IncomingMessage & { originalUrl?: string }
      const [path] = (originalUrl ?? url).split('?')
      const report = (error: unknown): void => log(path, error)
      const asset = assetAt(method, path)
      if (asset) {
        Promise.resolve(asset)
          .then((bytes) => response.writeHead(200, assetHeaders(path, bytes)).end(bytes))
          .catch(report)
        return
      }
      interceptResponse(
        response,
        opener({ request, path, header: (name) => headers[name] as string }),
        report,
      )
      next()
    },

    async fetch(request, next) {
      if (typeof next !== 'function')
        throw new TypeError('pages.fetch takes a request, and a function that gives the response to render.')
      const { method, signal, headers } = request
      const path = new URL(request.url).pathname
      const bytes = await assetAt(method, path)
      if (bytes)
        return new Response(method === 'HEAD' ? null : (bytes as BodyInit), {
          headers: assetHeaders(path, bytes),
        })
      const open = opener({ request, path, signal, header: (name) => headers.get(name) })
      return transformResponse(await next(), open, method === 'HEAD')
    },

    close: () => site.close(),
  }
}
