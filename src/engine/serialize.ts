import { DevalueError, stringify } from 'devalue'
import type { Props } from '../common/match-props.js'
import type { IslandRecord } from '../common/record.js'
import { Problem } from './errors.js'

/** Runs a devalue function on props, and says which one cannot cross to the browser. */
export function crossing<Result>(sender: string, serialize: () => Result): Result {
  try {
    return serialize()
  } catch (cause) {
    if (!(cause instanceof DevalueError)) throw cause
    const reason = cause.message
      .replace(/^Cannot stringify/, 'it cannot carry')
      .replace('arbitrary non-POJOs', 'a class instance')
    throw new Problem(`${sender} cannot send props${cause.path} to the browser: ${reason}.`, { cause })
  }
}

/** JSON where that loses nothing, so that most pages need no decoder. */
export function encodeProps(key: string, props: Props): Pick<IslandRecord, 'props' | 'rich'> {
  if (Object.keys(props).length === 0) return {}
  if (fitsJson(props)) return { props }
  return { rich: JSON.parse(crossing(`<${key}>`, () => stringify(props))) }
}

function fitsJson(root: unknown): boolean {
  const seen = new Set<unknown>()
  const stack = [root]
  while (stack.length > 0) {
    const value = stack.pop()
    if (value === null || typeof value === 'string' || typeof value === 'boolean') continue
    if (typeof value === 'number' && Number.isFinite(value) && !Object.is(value, -0)) continue
    if (typeof value !== 'object' || seen.has(value)) return false
    const prototype = Array.isArray(value) ? Array.prototype : Object.prototype
    if (Object.getPrototypeOf(value) !== prototype || Object.getOwnPropertySymbols(value).length > 0)
      return false
    seen.add(value)
    for (const item of Array.isArray(value) ? value : Object.values(value)) stack.push(item)
  }
  return true
}

/** JSON that is safe between single quotes, in HTML and in a Markdown table. */
export const recordText = (record: IslandRecord): string =>
  JSON.stringify(record).replace(
    /['&<>|`\u2028\u2029]/g,
    (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`,
  )
