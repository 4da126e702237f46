import type { RenderError } from '../render/engine/errors.js'
import type { RenderOptions } from '../render/options.js'

/** What is used of Node's `IncomingMessage`. */
export interface NodeRequest {
  url?: string | undefined
  method?: string | undefined
  headers: Record<string, string | string[] | undefined>
}

/** The options that take effect for each request. `Incoming` is the kind of request that the server has. */
export interface RequestOptions<Incoming = Request | NodeRequest>
  extends Pick<RenderOptions, 'concurrency' | 'timeout' | 'limits'> {
  /** What `:name="path"` and `useMeta` read, or a function that gives it for a request. It may be async. */
  data?: ((request: Incoming) => unknown) | object
  /** The request headers that `data` reads, which are added to `Vary`. Without it, a `data` function makes pages private. */
  vary?: readonly string[]
  /** Called for a component that failed, in place of logging it. A returned string replaces the element. Otherwise it is left out, and the status is 500. */
  onError?: (error: RenderError) => unknown
}

export interface Middleware {
  /** For Express, Connect and `node:http`. `next` is the application. */
  node(request: NodeRequest, response: object, next: () => unknown): void
  /** For Hono and workers. `next` gives the application's response. `data` is for this response alone, and makes it private. */
  fetch(
    request: Request,
    next: () => Response | Promise<Response>,
    options?: { data?: unknown },
  ): Promise<Response>
  close(): Promise<void>
}
