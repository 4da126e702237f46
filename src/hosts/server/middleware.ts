/** What runs for each request. It imports neither Vite nor Node's modules. */
import type { IncomingMessage, ServerResponse } from 'node:http'
import { Charset, NOT_ASCII } from '../../charset/charset.js'
import { findMislabelling, SNIFFED } from '../../charset/labels.js'
import { describe, RenderError } from '../../engine/errors.js'
import { after, attempt, ignore, isThenable, type Maybe } from '../../engine/maybe.js'
import type { Registry } from '../../engine/registry.js'
import { LONGEST_TIMEOUT } from '../../engine/rendering.js'
import { plainWorkspace } from '../../engine/workspace.js'
import type { Exchange, Outlet } from '../../http/body.js'
import { addVary, checkVary, makePrivate } from '../../http/caching.js'
import { narrowRequest } from '../../http/headers.js'
import { interceptResponse } from '../../http/node-response.js'
import { renderResponse } from '../../http/response.js'
import { loaderOf } from '../../project/linker.js'
import { type Manifest, streamedLinks, type Watcher } from '../../project/streamed-links.js'
import type { Links } from '../../render/head/streamed-head.js'
import { readOptions } from '../../render/options.js'
import { Page } from '../../render/page.js'
import { PagePipe } from '../../render/stream/page-pipe.js'
import { type AssetSource, assetServer } from './assets.js'
import type { Middleware, NodeRequest, RequestOptions } from './options.js'

/** What one response is rendered with. */
export interface Edition {
  registry: Registry
  manifest: Manifest
  /** Set while developing. */
  watcher?: Watcher
}

/** Components and their assets. */
export interface Deployment extends AssetSource {
  edition(): Maybe<Edition>
  close(): Promise<void>
}

interface Incoming {
  request: Request | NodeRequest
  path: string
  /** The path and the query. */
  url: string
  method: string | undefined
  header(name: string): string | null | undefined
  signal?: AbortSignal
  /** Takes the place of the option. */
  data?: unknown
}

/** A server's pages share one heap. Within these defaults, a page fits into 256 MB. */
const FOR_SERVERS = { concurrency: 5000, limits: { elementSize: 4 * 2 ** 20, held: 50_000 } }
const PLAIN = plainWorkspace()
/** How many of one page's failures are logged. */
const MOST_LOGGED = 20

function log(path: string, error: unknown): void {
  const cause = error instanceof RenderError ? error.cause : error
  const frames = (cause instanceof Error && cause.stack?.match(/^\s+at .*/gm)?.slice(0, 3)) || []
  console.error(
    [error instanceof RenderError ? error.message : `${path}: ${describe(error)}`, ...frames].join('\n'),
  )
}

/** Whether a response will be put into a page that has ids already. */
const joinsPage = ({ header }: Incoming): boolean =>
  Boolean(header('turbo-frame') || (header('hx-request') && !header('hx-boosted')))

/** A script that fetches a page reads it whole, so deferring a part would gain nothing. Each header here is in a stream's `Vary`. */
const isParsedAsItComes = ({ header }: Incoming, looksWhole: boolean): boolean =>
  !(header('hx-request') || header('turbo-frame')) && (looksWhole || header('sec-fetch-dest') !== 'empty')

/** A page whose rendering has begun. */
interface Opened {
  page: Page
  links: Links
  looksWhole: boolean
}

/**
 * The request headers by which a body may differ, for `Vary`. Those of `joinsPage` change its ids, and `Sec-Fetch-Dest`
 * makes a whole page of a fragment. A stream's headers leave before it is known to have any id or link.
 */
function headersThatCount(opened: Opened | undefined, whole: string | undefined): string[] {
  const { page, links, looksWhole } = opened ?? {}
  // `useId` gives `P`, and then the instance's seed.
  const hasIds =
    whole === undefined ||
    (page?.instances && (page.hasIslands || whole.includes(`P${page.options.idPrefix}`)))
  const names = hasIds ? ['HX-Request', 'HX-Boosted', 'Turbo-Frame'] : []
  return !looksWhole && (hasIds || links?.addsToHead) ? [...names, 'Sec-Fetch-Dest'] : names
}

const randomPrefix = (): string =>
  `c${Array.from(crypto.getRandomValues(new Uint32Array(2)), (part) => part.toString(36)).join('')}-`

function withinTime(value: PromiseLike<unknown>, timeout: number): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const expire = (): void =>
      reject(new Error(`it did not finish within ${timeout} ms (the timeout option).`))
    const timer = timeout <= LONGEST_TIMEOUT ? setTimeout(expire, timeout) : undefined
    value.then(resolve, reject).then(() => clearTimeout(timer))
  })
}

export function makeMiddleware(site: Deployment, options: RequestOptions): Middleware {
  const { data, vary, concurrency, timeout, limits } = options
  // It has each key that a page sets, since V8 is slow to add a key to a spread copy.
  const defaults = {
    ...readOptions(FOR_SERVERS, { concurrency, timeout, limits }),
    loader: undefined,
    workspace: PLAIN,
  }
  checkVary(vary)
  const assetFor = assetServer(site)

  const dataFor = ({ request, path, data: given = data }: Incoming): Maybe<unknown> =>
    attempt(
      () => {
        const value = typeof given === 'function' ? given(request) : given
        return isThenable(value) ? withinTime(Promise.resolve(value), defaults.timeout) : value
      },
      (error) => log(`${path}: data failed`, error),
    )

  function pageFor(
    incoming: Incoming,
    { registry, manifest, watcher }: Edition,
    isWholePage: boolean,
    label: string | undefined,
  ): Maybe<Page> {
    const { path, url, signal } = incoming
    let failures = 0
    const logFailure = (error: RenderError): void => {
      if (++failures <= MOST_LOGGED) log(path, error)
      if (failures === MOST_LOGGED) console.error(`${path}: Further failures in this page are not logged.`)
    }
    const onError = (error: RenderError): Maybe<unknown> => {
      watcher?.fail(error)
      return attempt(
        () => (options.onError ? options.onError(error) : logFailure(error)),
        (thrown) => log(`${path}: onError failed`, thrown),
      )
    }
    // A request's path is no file, so paths are taken from the working folder.
    const workspace = watcher?.workspace(path) ?? PLAIN
    const loader = () => loaderOf(manifest.links)
    const idPrefix = isWholePage && !joinsPage(incoming) ? defaults.idPrefix : randomPrefix()
    return after(dataFor(incoming), (given) => {
      const settings = {
        ...defaults,
        filename: path,
        url,
        data: given,
        idPrefix,
        signal,
        onError,
        loader,
        workspace,
      }
      return new Page(registry, settings, new Charset(label, !registry.keys.areAscii), watcher?.warn)
    })
  }

  const mislabelled = new Set<string>()
  /** With no charset in the header, a browser goes by the `meta`. Each kind of mismatch is logged once. */
  function checkingLabel(page: Page, { send, fail }: Outlet): Outlet {
    let start: string | undefined
    let isChecked = false
    return {
      fail,
      send(bytes) {
        start ??= bytes.slice(0, SNIFFED)
        if (!isChecked && page.instances > 0 && NOT_ASCII.test(bytes)) {
          isChecked = true
          const problem = findMislabelling(start, (page.charset as Charset).encoding)
          if (problem && !mislabelled.has(problem)) console.warn(`${page.options.filename}: ${problem}`)
          if (problem) mislabelled.add(problem)
        }
        send(bytes)
      },
    }
  }

  function exchangeFor(incoming: Incoming): Exchange {
    const isHead = incoming.method === 'HEAD'
    let opened: Opened | undefined
    return {
      isHead,
      ifNoneMatch: (incoming.method === 'GET' && incoming.header('if-none-match')) || undefined,
      editHeaders(headers, whole) {
        if (vary) addVary(headers, vary)
        if (incoming.data !== undefined || (!vary && typeof data === 'function')) makePrivate(headers)
        // HEAD may leave out what only rendering tells (RFC 9110, 9.3.2).
        if (!isHead) addVary(headers, headersThatCount(opened, whole))
      },
      open: ({ label, policy }, looksWhole, outlet) =>
        after(site.edition(), (edition) => {
          const { manifest, watcher } = edition
          const isWholePage = looksWhole || incoming.header('sec-fetch-dest') === 'document'
          return after(pageFor(incoming, edition, isWholePage, label), (page) => {
            const links = streamedLinks(
              manifest,
              page,
              { isWholePage, policy, defers: isParsedAsItComes(incoming, looksWhole) },
              watcher,
            )
            opened = { page, links, looksWhole }
            const checked = label ? outlet : checkingLabel(page, outlet)
            const send = (bytes: string): void => {
              watcher?.wrote(bytes)
              checked.send(bytes)
            }
            return new PagePipe(page, watcher ? { ...checked, send } : checked, links)
          })
        }),
    }
  }

  return {
    node(request, target, next) {
      const response = target as ServerResponse
      // Express takes the path at which a middleware is mounted off `url`.
      const { originalUrl, method, headers } = request as IncomingMessage & { originalUrl?: string }
      const url = originalUrl ?? request.url ?? '/'
      const [path] = url.split('?')
      const incoming = { request, path, url, method, header: (name: string) => headers[name] as string }
      const report = (error: unknown): void => log(path, error)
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
        interceptResponse(response, exchangeFor(incoming), report)
        return void next()
      }
      asset
        .then(({ status, headers, bytes }) => response.writeHead(status, headers).end(bytes))
        .catch((error) => {
          report(error)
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
      return renderResponse(
        await next(),
        exchangeFor(incoming),
        (error) => signal.aborted || log(path, error),
      )
    },

    close: () => site.close(),
  }
}
