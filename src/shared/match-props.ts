/** How attributes become props, for `createRenderer` and for markup at run time. */

export type Props = Record<string, unknown>

const PATH = /^[A-Za-z_$][\w$-]*(?:\.[\w$-]+|\[\d+\])*$/

/** Sets the prop for one attribute, whose value is already decoded. `:name` is JSON or a path into `data`. */
export function setProp(props: Props, name: string, value: string | true, data: unknown): void {
  const bound = name[0] === ':'
  const prop = bound ? name.slice(1) : name
  if (prop === '__proto__') throw new Error('__proto__ cannot be a prop.')
  props[prop] = bound ? evaluate(name, value === true ? '' : value.trim(), data) : value
}

function evaluate(name: string, text: string, data: unknown): unknown {
  if (!PATH.test(text) || /^(true|false|null)$/.test(text)) {
    try {
      return JSON.parse(text)
    } catch (cause) {
      throw new Error(`${name} is neither JSON nor a path into data. ${(cause as Error).message}`, { cause })
    }
  }
  let value = data
  for (const step of text.match(/[\w$-]+/g) ?? []) {
    if (!(step in Object(value)) || (step in Object.prototype && !Object.hasOwn(Object(value), step))) {
      throw new Error(`${name}="${text}": there is no "${step}" in data.`)
    }
    value = (value as Props)[step]
  }
  return value
}
