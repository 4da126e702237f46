/** Writes the types in JSDoc comments as TypeScript, so that one reader serves both. */
import { parse } from '../../syntax.js'

interface DocTag {
  tag: string
  type: string
  name: string
  isOptional: boolean
}

/** The tags that have a type in braces, such as `@param {number} [props.size]`. */
function tagsIn(doc: string): DocTag[] {
  return Array.from(doc.matchAll(/@(\w+)\s*\{/g), ({ 0: opening, 1: tag, index }) => {
    const start = index + opening.length
    let end = start
    for (let depth = 1; depth > 0 && end < doc.length; end++)
      depth += doc[end] === '{' ? 1 : doc[end] === '}' ? -1 : 0
    const written = doc.slice(start, end - 1).replaceAll('.<', '<')
    const [, bracket, name = ''] = /^\s*(\[?)([\w$.]+)/.exec(doc.slice(end)) ?? []
    const type = written.replace(/=$/, '')
    const isValid = parse('doc.ts', `type T = ${type}`).errors.length === 0
    return { tag, type: isValid ? type : 'any', name, isOptional: Boolean(bracket) || type !== written }
  })
}

/** An object type with those of the tags whose name is `prefix` and one more word. */
function objectOf(tags: DocTag[], prefix = ''): string | undefined {
  const members = tags.flatMap(({ name, type, isOptional }) => {
    const own = name.slice(prefix.length)
    return name.startsWith(prefix) && /^[\w$]+$/.test(own) ? `"${own}"${isOptional ? '?' : ''}: ${type}` : []
  })
  return members.length > 0 ? `{ ${members.join('; ')} }` : undefined
}

/** The declarations for the `@typedef` and `@import` tags of a comment. */
export function declarationsIn(doc: string): string[] {
  const imports = Array.from(doc.matchAll(/@(import\s[^@]*?\sfrom\s*(["']).*?\2)/g), ([, line]) => line)
  const types = doc.split(/(?=@typedef\b)/).flatMap((part) => {
    const [first, ...rest] = tagsIn(part)
    if (first?.tag !== 'typedef' || !/^[A-Za-z_$][\w$]*$/.test(first.name)) return []
    const members = objectOf(rest.filter(({ tag }) => tag === 'property' || tag === 'prop'))
    return `export type ${first.name} = ${members ?? first.type}`
  })
  return [...imports, ...types]
}

/** The type that a function's comment gives its first parameter, or with `@type`, the function itself. */
export function annotationIn(doc: string): { type: string; isOfProps: boolean } | undefined {
  const tags = tagsIn(doc)
  const parameters = tags.filter(({ tag }) => tag === 'param')
  const [first] = parameters
  if (first)
    return { type: objectOf(parameters, `${first.name.split('.')[0]}.`) ?? first.type, isOfProps: true }
  const whole = tags.find(({ tag }) => tag === 'type')
  return whole && { type: whole.type, isOfProps: false }
}
