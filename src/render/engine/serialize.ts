import { DevalueError, stringify } from 'devalue'
import { unicodeEscape } from '../../shared/escapes.js'
import type { Props } from '../../shared/match-props.js'
import type { IslandRecord } from '../../shared/record.js'
import { isSignal, type Signal } from '../../shared/signals.js'
import { Problem } from './errors.js'

class ComputedSignal extends Error {}

/** Runs a devalue function on props. If it throws, the error names the prop that cannot be sent to the browser. */
export function crossing<Result>(sender: string, serialize: () => Result): Result {
  try {
    return serialize()
  } catch (cause) {
    if (cause instanceof ComputedSignal)
      throw new Problem(
        `${sender} cannot send a computed signal to the browser. Pass the signals that it is computed from, or its value.`,
      )
    if (!(cause instanceof DevalueError)) throw cause
    const reason = cause.message
      .replace(/^Cannot stringify/, 'it cannot carry')
      .replace('arbitrary non-POJOs', 'a class instance')
    throw new Problem(`${sender} cannot send props${cause.path} to the browser: ${reason}.`, { cause })
  }
}

/** A signal's value, for the browser to make a signal of. */
export function valueOfSignal(signal: Signal): unknown {
  if (Object.getOwnPropertyDescriptor(Object.getPrototypeOf(signal), 'value')?.set) return signal.peek()
  throw new ComputedSignal()
}

/** JSON where that loses nothing, so that most pages need no decoder. Signals with one id are shared in the browser. */
export function encodeProps(
  key: string,
  props: Props,
  idOf: (signal: Signal) => string,
): Pick<IslandRecord, 'props' | 'rich' | 'signals'> {
  if (Object.keys(props).length === 0) return {}
  if (fitsJson(props)) return { props }
  let signals: 1 | undefined
  function Signal(value: unknown): unknown {
    if (!isSignal(value)) return undefined
    signals = 1
    return [idOf(value), valueOfSignal(value)]
  }
  return { rich: JSON.parse(crossing(`<${key}>`, () => stringify(props, { Signal }))), signals }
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
  JSON.stringify(record).replace(/['&<>|`\u2028\u2029]/g, unicodeEscape)
