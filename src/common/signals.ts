/** What is used of a signal of `@preact/signals`, which is the user's dependency and not ours. */
export interface Signal {
  peek(): unknown
}

/** Preact takes a signal for a vnode, so this has to be asked first. */
export const isSignal = (value: unknown): value is Signal =>
  (value as { brand?: symbol } | null | undefined)?.brand === Symbol.for('preact-signals')
