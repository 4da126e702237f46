import { types } from 'node:util'

const WHOLE = [Date, RegExp, Map, Set].map(({ prototype }) => prototype)

/**
 * Whether a worker thread would get this value unchanged. A `URL` arrives as `{}`, and a `Buffer` as a `Uint8Array`.
 */
export function isPlainData(root: unknown): boolean {
  // A set's iterator goes on to what is added meanwhile.
  const values = new Set([root])
  for (const value of values) {
    if (typeof value === 'function' || typeof value === 'symbol' || types.isProxy(value)) return false
    if (typeof value !== 'object' || value === null) continue
    const prototype = Object.getPrototypeOf(value)
    const isRecord = prototype === Object.prototype || prototype === Array.prototype
    if (!isRecord && !WHOLE.includes(prototype)) return false
    if (value instanceof Map || value instanceof Set) for (const entry of value.entries()) values.add(entry)
    for (const name of Reflect.ownKeys(value)) {
      if (name === (Array.isArray(value) ? 'length' : value instanceof RegExp && 'lastIndex')) continue
      const property = Object.getOwnPropertyDescriptor(value, name) as PropertyDescriptor
      if (!isRecord || typeof name === 'symbol' || !property.enumerable || property.get) return false
      values.add(property.value)
    }
  }
  return true
}
