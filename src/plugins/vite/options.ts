// Apart from the rest, since public types must not import Vite's.
import type { SiteOptions } from '../../project/options.js'

/** `components` is relative to Vite's root, and `base` is Vite's. */
export interface ViteOptions extends Omit<SiteOptions, 'base'> {
  /** Fails a build that has warnings, but not one that watches. */
  strict?: boolean
}
