import type { Context } from '../engine/call.js'
import type { Registry } from '../engine/registry.js'
import { Run } from '../engine/rendering.js'
import type { Locator } from '../scan/lines.js'
import type { ScanOptions, Source } from '../scan/scanner.js'
import type { Settings } from './options.js'
import type { PageInstance } from './page-instance.js'

/** One call of `render` or `stream`. */
export class Page extends Run {
  declare readonly options: Settings
  readonly registry: Registry
  readonly scanning: ScanOptions
  /** The keys that were rendered. */
  readonly used = new Set<string>()
  /** The attribute names of the last instances, by position. */
  readonly recentNames: string[] = []

  constructor(registry: Registry, settings: Settings) {
    super(settings)
    this.registry = registry
    this.scanning = { keys: registry.keys, format: settings.format, voids: true }
  }

  /** Stops the page when the caller's signal aborts. Returns how to stop listening. */
  follow(onAbort: (reason: unknown) => void): () => void {
    const { signal } = this.options
    const abort = (): void => onAbort(this.stop(signal?.reason))
    if (signal?.aborted) abort()
    else signal?.addEventListener('abort', abort)
    return () => signal?.removeEventListener('abort', abort)
  }
}

/** Scanned text: a part of the page, or the output of an instance. */
export interface Text {
  page: Page
  source: Source
  origin: { locator: Locator } | { owner: PageInstance }
}

/** A stretch of a `Text`, and the index of the first element that does not start before it. */
export interface Range {
  from: number
  to: number
  index: number
}

/** What an element takes from its surroundings. */
export interface Scope {
  parent: PageInstance | undefined
  context: Context
  inIsland: boolean
  /** With an element's ordinal, makes its seed. */
  seeds: string
  /** The Markdown prefix that will be put before each line from outside. */
  prefix: string
}
