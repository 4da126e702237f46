export interface Limits {
  /** Registered elements inside one another, output included. Default 256. */
  depth?: number
  /** Instances rendered for one page. Default 1,000,000. */
  instances?: number
  /** Characters that a stream holds for one open element. Default 64 Mi, and on a server 4 Mi. */
  elementSize?: number
  /** Registered elements that a stream holds at once. Default: any number, and on a server 50,000. */
  held?: number
}

export function positive(name: string, value: number | undefined, fallback: number): number {
  if (value === undefined) return fallback
  if (typeof value === 'number' && value > 0) return value
  throw new TypeError(`${name} must be a number above 0, not ${JSON.stringify(value)}.`)
}

export const readLimits = (limits: Limits = {}): Required<Limits> => ({
  depth: positive('limits.depth', limits.depth, 256),
  instances: positive('limits.instances', limits.instances, 1_000_000),
  elementSize: positive('limits.elementSize', limits.elementSize, 64 * 2 ** 20),
  held: positive('limits.held', limits.held, Number.POSITIVE_INFINITY),
})
