/** `IntersectionObserver` options. */
export interface IoOptions {
  /** Default `'76px'`. A length with no unit is read as px. */
  rootMargin?: string
  /** A number above 1 is read as a percentage. */
  threshold?: number | number[]
  /** An element in the browser; in a script's options, `code('…')` that gives one. */
  root?: unknown
  /** Logs each render and unrender. Default `false`. */
  log?: boolean
}

const ratio = (value: number): number => (value > 1 ? value / 100 : value)

/** Mends the forms that people write and browsers refuse. */
export function normalizeIo({ rootMargin = '76px', threshold, ...rest }: IoOptions = {}): IoOptions {
  const options: IoOptions = { ...rest, rootMargin: String(rootMargin).replace(/\d(?=\s|$)/g, '$&px') }
  if (threshold !== undefined)
    options.threshold = Array.isArray(threshold) ? threshold.map(ratio) : ratio(threshold)
  return options
}
