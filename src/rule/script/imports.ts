import { literal } from './code.js'

/** For each module, the key of its default export (or `null`), then the keys of its named exports. */
export type ComponentMap = Readonly<Record<string, readonly (string | null | undefined)[]>>

export interface Import {
  key: string
  path: string
  name: string
}

const exportName = (key: string): string =>
  key.replace(/(?:^|[^\p{L}\p{N}_$]+)(.?)/gu, (_, first: string) => first.toUpperCase())

export function readMap(map: ComponentMap | undefined): Map<string, Import> {
  if (typeof map !== 'object' || map === null) {
    throw new TypeError("The map option is required, such as { './counter.js': ['x-counter'] }.")
  }
  const imports = new Map<string, Import>()
  for (const [path, keys] of Object.entries(map)) {
    if (!Array.isArray(keys)) throw new TypeError(`The map's entry for ${path} must be an array of keys.`)
    for (const [index, key] of keys.entries()) {
      if (!key) continue
      const other = imports.get(key)
      if (other) throw new TypeError(`<${key}> is in the map twice, under ${other.path} and ${path}.`)
      imports.set(key, { key, path, name: index === 0 ? 'default' : exportName(key) })
    }
  }
  return imports
}

export const quote = (text: string): string => {
  const quoted = literal(text)
  return /^"[^'"\\]*"$/.test(quoted) ? `'${quoted.slice(1, -1)}'` : quoted
}

const isIdentifier = (name: string): boolean => /^[A-Za-z_$][\w$]*$/.test(name)

/** A key as a property name. Written plainly, `__proto__` would set the prototype. */
export const property = (key: string): string => (key === '__proto__' ? `[${quote(key)}]` : quote(key))

/** The import statements, and the entries of the runtime's `components` option. */
export function writeImports(imports: Import[], split: boolean): { statements: string[]; entries: string[] } {
  const statements: string[] = []
  const taken = new Set<string>()
  const entries = imports.map(({ key, path, name }) => {
    if (split) return `${property(key)}: [() => import(${quote(path)}), ${quote(name)}]`
    // The underscore keeps a key such as `map` from hiding a global.
    let local = `_${exportName(key).replace(/[^\w$]/g, '_')}`
    while (taken.has(local)) local += '_'
    taken.add(local)
    const clause = name === 'default' ? local : `{ ${isIdentifier(name) ? name : quote(name)} as ${local} }`
    statements.push(`import ${clause} from ${quote(path)}`)
    return `${property(key)}: [() => ({ ${local} }), '${local}']`
  })
  return { statements, entries }
}
