/** An island waits, loads, and is then hydrated or has failed. If its code cannot be fetched, it waits again. */
export const WAITING = 0
export const LOADING = 1
export const HYDRATED = 2
export const FAILED = 3
/** The island has left the page, or has been morphed. If its markup is still there, a new `Island` takes over. */
export const DROPPED = 4

export type Stage = typeof WAITING | typeof LOADING | typeof HYDRATED | typeof FAILED | typeof DROPPED
