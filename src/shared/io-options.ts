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

/** Browsers refuse a margin with a bare number in it, even 0. */
export const withUnits = (margin: string): string => margin.replace(/\d(?=\s|$)/g, '$&px')

const ratio = (value: number): number => (value > 1 ? value / 100 : value)

/** Converts the forms that people write and browsers refuse. */
export function normalizeIo({ rootMargin = '76px', threshold, ...rest }: IoOptions = {}): IoOptions {
  const options: IoOptions = { ...rest, rootMargin: withUnits(String(rootMargin)) }
  if (threshold !== undefined)
    options.threshold = Array.isArray(threshold) ? threshold.map(ratio) : ratio(threshold)
  return options
}
