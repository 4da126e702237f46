/** How the page that answers one request is rendered, and what that does to its headers. */

import type { Exchange, Outlet, Pipe, Refusal } from '../http/body.js'
import { addVary, forbidStoring, makePrivate } from '../http/caching.js'
import { type HeaderList, isRedirect, type PageHeaders } from '../http/headers.js'
import { loaderOf } from '../project/linker.js'
import { type ServerManifest, streamedLinks, type Watcher } from '../project/streamed-links.js'
import { describe, NeverClosed, RenderError } from '../render/engine/errors.js'
import type { Registry } from '../render/engine/registry.js'
import { LONGEST_TIMEOUT } from '../render/engine/rendering.js'
import { plainWorkspace } from '../render/engine/workspace.js'
import type { Links } from '../render/head/streamed-head.js'
import type { RenderSettings } from '../render/options.js'
import { Page } from '../render/page.js'
import { PagePipe } from '../render/stream/page-pipe.js'
import { Charset } from '../shared/charset/charset.js'
import { findMislabelling } from '../shared/charset/encodings.js'
import { after, attempt, isThenable, type Maybe } from '../shared/maybe.js'
import type { NodeRequest, RequestOptions } from './options.js'

/** What one response is rendered with. */
export interface Snapshot {
  registry: Registry
  manifest: ServerManifest
  /** Set while developing. */
  watcher?: Watcher
}

export interface Incoming {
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

/** What all requests to one middleware share. */
export interface Shared {
  options: RequestOptions
  defaults: RenderSettings
  snapshot(): Maybe<Snapshot>
  /** While developing, the page that shows a failure. */
  failurePage?: ((error: unknown) => string) | undefined
}

const PLAIN = plainWorkspace()
/** How many of one page's failures are logged. */
const MOST_LOGGED = 20
const SERVER_ERROR: Refusal = { status: 500, body: 'The page could not be rendered.\n' }

export function log(path: string, error: unknown): void {
  const cause = error instanceof RenderError || error instanceof DataError ? error.cause : error
  const frames = (cause instanceof Error && cause.stack?.match(/^\s+at .*/gm)?.slice(0, 3)) || []
  console.error(
    [error instanceof RenderError ? error.message : `${path}: ${describe(error)}`, ...frames].join('\n'),
  )
}

class DataError extends Error {}

/** While developing, the components do not compile. That has been logged already. */
export class NotCompiled extends Error {}

/** Whether a response will be put into a page that has ids already. */
const joinsPage = ({ header }: Incoming): boolean =>
  Boolean(header('turbo-frame') || (header('hx-request') && !header('hx-boosted')))

/** A script that fetches a page reads it whole, so deferring a part would gain nothing. Each header here is in a stream's `Vary`. */
const isParsedAsItComes = ({ header }: Incoming, looksWhole: boolean): boolean =>
  !(header('hx-request') || header('turbo-frame')) && (looksWhole || header('sec-fetch-dest') !== 'empty')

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

export class PageExchange implements Exchange {
  readonly isHead: boolean
  readonly ifNoneMatch: string | undefined
  readonly #shared: Shared
  readonly #incoming: Incoming
  /** Set once rendering has begun. */
  #opened: { page: Page; links: Links; looksWhole: boolean } | undefined
  #failures = 0
  /** An element has failed, and nothing stands in for it. */
  #isIncomplete = false
  /** The first bytes of the output. */
  #start: string | undefined

  constructor(shared: Shared, incoming: Incoming) {
    this.#shared = shared
    this.#incoming = incoming
    this.isHead = incoming.method === 'HEAD'
    this.ifNoneMatch = (incoming.method === 'GET' && incoming.header('if-none-match')) || undefined
  }

  open({ label, policy }: PageHeaders, looksWhole: boolean, outlet: Outlet): Maybe<Pipe> {
    const incoming = this.#incoming
    return after(this.#shared.snapshot(), (snapshot) =>
      after(this.#data(), (data) => {
        const { registry, manifest, watcher } = snapshot
        const isWholePage = looksWhole || incoming.header('sec-fetch-dest') === 'document'
        const settings = this.#settings(snapshot, data, isWholePage)
        const page = new Page(
          registry,
          settings,
          new Charset(label, { asText: !registry.keys.areAscii }),
          watcher?.warn,
        )
        const defers = isParsedAsItComes(incoming, looksWhole)
        const areInBody = Boolean(incoming.header('hx-request'))
        const links = streamedLinks(manifest, page, { isWholePage, policy, defers, areInBody }, watcher)
        this.#opened = { page, links, looksWhole }
        const send = (bytes: string): void => {
          this.#start ??= bytes
          watcher?.wrote(bytes)
          outlet.send(bytes)
        }
        return new PagePipe(page, { ...outlet, send }, links)
      }),
    )
  }

  editHeaders(page: PageHeaders, headers: HeaderList, whole?: string): void {
    const { data, vary } = this.#shared.options
    if (vary) addVary(headers, vary)
    if (this.#incoming.data !== undefined || (!vary && typeof data === 'function')) makePrivate(headers)
    // HEAD may leave out what only rendering tells (RFC 9110, 9.3.2).
    if (!this.isHead) addVary(headers, this.#headersThatCount(whole))
    if (!page.label) this.#declareCharset(headers)
    if (whole === undefined && !this.isHead) this.#askNotToBuffer(headers)
    if (this.#failures > 0) forbidStoring(headers)
    if (this.#isIncomplete && !isRedirect(page.status)) page.status = 500
  }

  onFailure(error: unknown): Refusal | undefined {
    const { path, signal } = this.#incoming
    if (!(signal?.aborted || error instanceof NotCompiled)) log(path, error)
    const isOurs =
      error instanceof DataError || (error instanceof RenderError && error.cause instanceof NeverClosed)
    const body = isOurs || error instanceof NotCompiled ? this.#shared.failurePage?.(error) : undefined
    if (body) return { status: 500, body, type: 'text/html' }
    return isOurs ? SERVER_ERROR : undefined
  }

  #data(): Maybe<unknown> {
    const { options, defaults } = this.#shared
    const { request, data = options.data } = this.#incoming
    return attempt(
      () => {
        const value = typeof data === 'function' ? data(request) : data
        return isThenable(value) ? withinTime(Promise.resolve(value), defaults.timeout) : value
      },
      (cause) => {
        throw new DataError(`data failed: ${describe(cause)}`, { cause })
      },
    )
  }

  #settings({ manifest, watcher }: Snapshot, data: unknown, isWholePage: boolean): RenderSettings {
    const { defaults } = this.#shared
    const { path, url, signal } = this.#incoming
    return {
      ...defaults,
      filename: path,
      url,
      data,
      signal,
      idPrefix: isWholePage && !joinsPage(this.#incoming) ? defaults.idPrefix : randomPrefix(),
      loader: loaderOf(manifest.links),
      // A served page has no source file, so `dependOn` takes paths from the working folder.
      workspace: watcher?.workspace(path) ?? PLAIN,
      // A fallback completes the page, so the dev overlay does not show this failure.
      onFallback: (error) => this.#report(error, undefined),
      onError: (error) =>
        after(this.#report(error, watcher), (replacement) => {
          this.#isIncomplete ||= typeof replacement !== 'string'
          return replacement
        }),
    }
  }

  /** Returns what the option `onError` does. */
  #report(error: RenderError, watcher: Watcher | undefined): Maybe<unknown> {
    const { onError } = this.#shared.options
    const { path } = this.#incoming
    this.#failures++
    watcher?.fail(error)
    if (onError)
      return attempt(
        () => onError(error),
        (thrown) => log(`${path}: onError failed`, thrown),
      )
    if (this.#failures <= MOST_LOGGED) log(path, error)
    if (this.#failures === MOST_LOGGED)
      console.error(`${path}: Further failures in this page are not logged.`)
  }

  /**
   * The request headers by which a body may differ, for `Vary`. Those of `joinsPage` change its ids, `HX-Request` moves its links, and `Sec-Fetch-Dest`
   * makes a whole page of a fragment. A stream's headers leave before it is known to have any id or link.
   */
  #headersThatCount(whole: string | undefined): string[] {
    const { page, links, looksWhole } = this.#opened ?? {}
    // `useId` gives `P`, and then the instance's seed.
    const hasIds =
      whole === undefined ||
      (page?.instances && (page.hasIslands || whole.includes(`P${page.options.idPrefix}`)))
    const names = hasIds
      ? ['HX-Request', 'HX-Boosted', 'Turbo-Frame']
      : links?.isWholePage && links.hasTags
        ? ['HX-Request']
        : []
    return !looksWhole && (hasIds || links?.addsToHead) ? [...names, 'Sec-Fetch-Dest'] : names
  }

  /** nginx holds a stream back until it ends. But it caches only what it buffers, so a page that may be stored is left to it, unless a part is deferred. */
  #askNotToBuffer(headers: HeaderList): void {
    const control = headers.get('cache-control') ?? ''
    const mayBeStored = /max-?age=0*[1-9]/i.test(control) && !/private|no-store/i.test(control)
    if (!headers.get('x-accel-buffering') && (!mayBeStored || this.#opened?.page.parts?.isInUse))
      headers.set('x-accel-buffering', 'no')
  }

  /** A component may have rendered a `meta` that names another encoding than the page has. A header overrules that. */
  #declareCharset(headers: HeaderList): void {
    const { instances, charset } = this.#opened?.page ?? {}
    if (instances && charset && findMislabelling(this.#start ?? '', charset.encoding))
      headers.set('content-type', `${headers.get('content-type')}; charset=${charset.encoding}`)
  }
}
