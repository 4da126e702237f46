import { DEEPEST, TOO_DEEP } from './syntax.js'

/** The work that one source may ask for. */
const STEPS = 1_000_000
/** The characters, items and elements that one source may make. A shared value counts for each use. */
const SIZE = 10_000_000

/** Stops an expression that is endless or huge. */
export class Budget {
  #steps = 0
  #made = 0
  /** The size of each array, object and vnode, with every shared part counted for each use. */
  readonly #weights = new WeakMap<object, number>()
  readonly #heights = new WeakMap<object, number>()

  step(count = 1): void {
    this.#steps += count
    if (this.#steps > STEPS) throw new Error(`The expressions take more than ${STEPS} steps`)
  }

  /** How deeply the arrays, objects and elements that expressions made are nested in a value. */
  #height(value: unknown): number {
    return this.#heights.get(value as object) ?? 0
  }

  /** Counts new characters or items. Call it before they are made, where their number is known. */
  spend(size: number): void {
    this.#made += size
    this.#check(this.#made)
  }

  weight(value: unknown): number {
    if (typeof value === 'string') return value.length + 1
    return this.#weights.get(value as object) ?? (Array.isArray(value) ? value.length + 1 : 1)
  }

  /** Notes a new container. Sharing costs no memory here, but whoever renders the result pays for each use. */
  made<Value extends object>(value: Value, parts: readonly unknown[], overhead = 1): Value {
    this.spend(parts.length)
    const weight = parts.reduce<number>((sum, part) => sum + this.weight(part), overhead)
    this.#check(weight)
    this.#weights.set(value, weight)
    const height = 1 + parts.reduce<number>((most, part) => Math.max(most, this.#height(part)), 0)
    // An element is noted twice: as its parts, and as a vnode.
    if (height > DEEPEST * 2) throw new Error(TOO_DEEP)
    this.#heights.set(value, height)
    return value
  }

  #check(size: number): void {
    if (!(size <= SIZE)) throw new Error(`The result is larger than ${SIZE} characters or items`)
  }
}
