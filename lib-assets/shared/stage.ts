/** An island's life: sleeping, loading, and then awake or failed. If its code cannot be fetched, it sleeps again. */
export const SLEEPING = 0
export const LOADING = 1
export const HYDRATED = 2
export const FAILED = 3
/** The island has left the page, or has been morphed. If its markup is still there, a new `Island` takes over. */
export const DROPPED = 4

export type Stage = typeof SLEEPING | typeof LOADING | typeof HYDRATED | typeof FAILED | typeof DROPPED
