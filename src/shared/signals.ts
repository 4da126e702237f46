/** The part of a signal that we use. `@preact/signals` is the user's dependency, and not ours. */
export interface Signal {
  peek(): unknown
}

/** A signal passes Preact's `isValidElement`, so test this first. */
export const isSignal = (value: unknown): value is Signal =>
  (value as { brand?: symbol } | null | undefined)?.brand === Symbol.for('preact-signals')
