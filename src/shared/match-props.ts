/** How attributes become props, for `createRenderer` and for markup at run time. */

export type Props = Record<string, unknown>

/** Reads a property, but none that is inherited. */
export const own = (object: unknown, name: string): unknown =>
  Object.hasOwn(Object(object), name) ? (object as Props)[name] : undefined

/** The prop for an attribute whose value is already decoded. `:name` or `bind:name` is JSON, or else a path into `data`. */
export function toProp(name: string, value: unknown, data: unknown): [name: string, value: unknown] {
  const prop = name.replace(/^(?:bind)?:/, '')
  if (prop === name) return [name, value]
  let bound: unknown
  try {
    bound = JSON.parse(value as string)
  } catch {
    bound = `${value}`.match(/[^.[\]]+/g)?.reduce(own, data)
  }
  if (bound === undefined) throw Error(`${name}="${value}" is not JSON or in data`)
  return [prop, bound]
}
