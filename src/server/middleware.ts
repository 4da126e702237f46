/** What runs for each request. It imports neither Vite nor Node's modules. */
import type { IncomingMessage, ServerResponse } from 'node:http'
import { checkVary } from '../http/caching.js'
import { narrowRequest } from '../http/headers.js'
import { interceptResponse } from '../http/node-response.js'
import { renderResponse } from '../http/response.js'
import { readOptions } from '../render/options.js'
import { attempt, ignore } from '../shared/maybe.js'
import { type AssetSource, assetServer } from './assets.js'
import { log, PageExchange, type Shared } from './exchange.js'
import type { Middleware, RequestOptions } from './options.js'

/** Components and their assets. */
export interface ServedBundle extends AssetSource, Pick<Shared, 'snapshot' | 'failurePage'> {
  close(): Promise<void>
}

/** A server's pages share one heap. Within these defaults, a page fits into 256 MB. */
const FOR_SERVERS = { concurrency: 5000, limits: { elementSize: 4 * 2 ** 20, held: 50_000 } }

export function makeMiddleware(site: ServedBundle, options: RequestOptions): Middleware {
  const { vary, concurrency, timeout, limits } = options
  // It has each key that a page sets, since V8 is slow to add a key to a spread copy.
  const defaults = {
    ...readOptions(FOR_SERVERS, { concurrency, timeout, limits }),
    loader: undefined,
    workspace: undefined,
    onFallback: undefined,
  }
  checkVary(vary)
  const assetFor = assetServer(site)
  const shared: Shared = { options, defaults, snapshot: site.snapshot, failurePage: site.failurePage }

  return {
    node(request, target, next) {
      const response = target as ServerResponse
      // Express takes the path at which a middleware is mounted off `url`.
      const { originalUrl, method, headers } = request as IncomingMessage & { originalUrl?: string }
      const url = originalUrl ?? request.url ?? '/'
      const [path] = url.split('?')
      const incoming = { request, path, url, method, header: (name: string) => headers[name] as string }
      const asset = assetFor(incoming)
      if (!asset) {
        narrowRequest(
          {
            get: incoming.header,
            set: (name, value) => Object.assign(headers, { [name]: value }),
            delete: (name) => delete headers[name],
          },
          path,
        )
        interceptResponse(response, new PageExchange(shared, incoming))
        return void next()
      }
      asset
        .then(({ status, headers, bytes }) => response.writeHead(status, headers).end(bytes))
        .catch((error) => {
          log(path, error)
          response.destroy()
        })
    },

    async fetch(request, next, given) {
      if (typeof next !== 'function')
        throw new TypeError('pages.fetch takes a request, and a function that gives the response to render.')
      const { method, signal, headers } = request
      const { pathname: path, search } = new URL(request.url)
      const header = (name: string) => headers.get(name)
      const incoming = { request, path, url: path + search, method, signal, header, data: given?.data }
      const asset = await assetFor(incoming)
      if (asset)
        return new Response(asset.bytes as BodyInit | undefined, {
          status: asset.status,
          headers: asset.headers,
        })
      // A worker's request cannot be changed.
      attempt(() => narrowRequest(headers, path), ignore)
      return renderResponse(await next(), new PageExchange(shared, incoming))
    },

    close: () => site.close(),
  }
}
