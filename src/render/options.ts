import type { Format } from '../scan/scanner.js'
import type { RenderError } from './engine/errors.js'
import { type Limits, positive, readLimits } from './engine/limits.js'
import { readFormat } from './engine/registry.js'
import type { RenderingOptions } from './engine/rendering.js'

export interface RenderOptions {
  /** Shown in errors and given to `useMeta`. */
  filename?: string
  /** The path and query of the page, given to `useMeta`. */
  url?: string
  /** Default `'html'`. */
  format?: Format
  /** What `:name="path"` reads from. Also given to `useMeta`. */
  data?: unknown
  /** Starts every id. Give each fragment that joins a page its own. Default `'c'`. */
  idPrefix?: string
  /** Aborts the render. */
  signal?: AbortSignal
  /** How many async components may be awaited at once. Default: any number. */
  concurrency?: number
  /** Milliseconds that one async component may take. Default 30,000; `Infinity` turns it off. */
  timeout?: number
  limits?: Limits
  /** Carries on after a failure. A returned string replaces the element; otherwise it is left out. */
  onError?: (error: RenderError) => unknown
}

export interface RenderSettings extends RenderingOptions, Pick<RenderOptions, 'signal' | 'onError'> {
  format: Format
  idPrefix: string
  /** The hash of the loader that is to hydrate the page's islands, for their records. */
  loader?: string | undefined
  /** Is told in place of `onError` of a failure that a fallback stands in for. */
  onFallback?: ((error: RenderError) => unknown) | undefined
  /** Set in a build, where any failure keeps the page from being written. */
  isBuild?: boolean
  /** Gives a copy of the page the ids that a host will give its headings. */
  withIds?: ((html: string) => string | Promise<string>) | undefined
}

/** One call's options laid over the renderer's, checked. */
export function readOptions(base: RenderOptions, call: RenderOptions = {}): RenderSettings {
  const idPrefix = call.idPrefix ?? base.idPrefix ?? 'c'
  // The prefix is written into comments and ids unescaped.
  if (!/^[\w:.-]*$/.test(idPrefix)) {
    throw new TypeError(
      `idPrefix may hold letters, digits and _ : . - only, not ${JSON.stringify(idPrefix)}.`,
    )
  }
  return {
    idPrefix,
    filename: call.filename ?? base.filename,
    url: call.url ?? base.url,
    format: readFormat(call.format ?? base.format),
    data: call.data ?? base.data,
    signal: call.signal ?? base.signal,
    onError: call.onError ?? base.onError,
    concurrency: positive('concurrency', call.concurrency ?? base.concurrency, Number.POSITIVE_INFINITY),
    timeout: positive('timeout', call.timeout ?? base.timeout, 30_000),
    limits: readLimits({ ...base.limits, ...call.limits }),
  }
}
