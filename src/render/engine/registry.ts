import { Keys } from '../../scan/keys.js'
import type { Format } from '../../scan/scanner.js'
import { checkPreact } from './check-preact.js'
import type { Schema } from './schema.js'
import { hookIntoPreact } from './write.js'

/** A function, synchronous or not, or a class. */
export type Registered = ((props: never, context: never) => unknown) | (new (...args: never[]) => object)

/** Components by key. */
export type Components = Readonly<Record<string, Registered>>

export interface Registry {
  keys: Keys
  components: ReadonlyMap<string, Registered>
  /** A key of each component, for one that is written in JSX. */
  keyOf: ReadonlyMap<unknown, string>
  /** The keys of the components that have `afterPage`. */
  afterPage: ReadonlySet<string>
  /** The `defaultTrigger` of each key whose component has one. */
  defaultTriggers: ReadonlyMap<string, string>
  /** Each key's prop types, if the components were compiled from their sources. */
  schemas?: ReadonlyMap<string, Schema>
  /**
   * Matches each path of this machine. Its group is set if the path is a `file:` URL of the project.
   * Set if the components were compiled from their sources.
   */
  machinePaths?: RegExp
  /** If set, the browser's bundle is made already, and has these keys alone. */
  islands?: ReadonlySet<string> | undefined
}

export const isAfterPage = (component: unknown): boolean =>
  Boolean((component as { afterPage?: boolean }).afterPage)

export const defaultTriggerOf = (component: unknown): string | undefined => {
  const { defaultTrigger } = component as { defaultTrigger?: unknown }
  return defaultTrigger ? `${defaultTrigger}` : undefined
}

export function register(components: Components): Registry {
  if (typeof components !== 'object' || components === null) {
    throw new TypeError("Give the components as an object, such as { 'x-card': Card }.")
  }
  checkPreact()
  hookIntoPreact()
  const entries = Object.entries(components)
  for (const [key, component] of entries) {
    if (typeof component === 'function') continue
    throw new TypeError(
      `The component for <${key}> must be a function or a class, but is ${typeof component}.`,
    )
  }
  const keyOf = new Map(entries.map(([key, component]) => [component, key] as const).reverse())
  const afterPage = new Set(entries.flatMap(([key, component]) => (isAfterPage(component) ? key : [])))
  const defaultTriggers = new Map(
    entries.flatMap(([key, component]) => {
      const written = defaultTriggerOf(component)
      return written ? [[key, written] as const] : []
    }),
  )
  return {
    defaultTriggers,
    keys: new Keys(Object.keys(components)),
    components: new Map(entries),
    keyOf,
    afterPage,
  }
}

export function readFormat(format: Format = 'html'): Format {
  if (format === 'html' || format === 'markdown') return format
  throw new TypeError(`format must be "html" or "markdown", not ${JSON.stringify(format)}.`)
}
