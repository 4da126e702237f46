/** What an expression may do with a value. No inherited property can be read, so no built-in can be reached. */
import { isValidElement } from 'preact'
import type { Budget } from './budget.js'

type Callable = (...args: unknown[]) => unknown

const FORBIDDEN = /^(?:constructor|prototype|__proto__|\$\$typeof)$/

const names = (list: string): ReadonlySet<string> => new Set(list.split(/\s+/))
/** The allowed methods. None changes its receiver, and none makes a regular expression from a string. */
const ARRAY =
  names(`at concat every filter find findIndex findLast findLastIndex flat flatMap includes indexOf
  join lastIndexOf map reduce reduceRight slice some toReversed toSorted`)
const STRING =
  names(`at charAt concat endsWith includes indexOf lastIndexOf localeCompare padEnd padStart repeat
  replace replaceAll slice split startsWith substring toLowerCase toString toUpperCase trim trimEnd trimStart`)
const NUMBER = names('toFixed toLocaleString toPrecision toString')
const DATE = /^(?:get\w+|to(?:ISO|Date|Time|Locale|LocaleDate|LocaleTime)String)$/

export const isVNode = (value: unknown): boolean =>
  isValidElement(value) || (typeof value === 'object' && value !== null && '$$typeof' in value)

/** Refuses objects, since converting one to a primitive would run its own code, or walk all of its shared parts. */
export function primitive(value: unknown): string | number {
  if (value instanceof Date) return value as unknown as number
  if (Object(value) === value)
    throw new Error('An object, array or function cannot be used as text or a number')
  return value as string | number
}

export function propertyName(key: unknown): string {
  const name = String(primitive(key))
  if (FORBIDDEN.test(name)) throw new Error(`"${name}" cannot be used`)
  return name
}

export function read(object: unknown, key: unknown): unknown {
  const name = propertyName(key)
  if (object === null || object === undefined) throw new Error(`Cannot read "${name}" of ${object}`)
  if (isVNode(object)) throw new Error('An element cannot be looked into')
  const readable =
    typeof object === 'function'
      ? Object.prototype.propertyIsEnumerable.call(object, name)
      : Object.hasOwn(Object(object), name)
  return readable ? (object as Record<string, unknown>)[name] : undefined
}

export const entriesOf = (object: unknown): [string, unknown][] =>
  Object.keys(object ?? {}).map((key) => [key, read(object, key)])

function builtIn(receiver: unknown, name: string): Callable | undefined {
  const allowed =
    (Array.isArray(receiver) && ARRAY.has(name)) ||
    (typeof receiver === 'string' && STRING.has(name)) ||
    (typeof receiver === 'number' && NUMBER.has(name)) ||
    (receiver instanceof Date && DATE.test(name))
  return allowed ? (receiver as unknown as Record<string, Callable>)[name] : undefined
}

export const hasMethod = (receiver: unknown, name: string): boolean =>
  Boolean(builtIn(receiver, name)) || typeof read(receiver, name) === 'function'

/** Calls a bound function on its object, or one of the built-in methods above. */
export function callMethod(receiver: unknown, name: string, args: unknown[], budget: Budget): unknown {
  const method = builtIn(receiver, name)
  if (!method) {
    const bound = read(receiver, name)
    if (typeof bound !== 'function') throw new Error(`"${name}" is not a function that can be called`)
    return bound.apply(receiver, args)
  }
  // A method may walk all of its receiver and arguments.
  for (const value of [receiver, ...args]) budget.step(budget.weight(value) >> 5)
  const size = growth(receiver, name, args, budget)
  budget.spend(size)
  const result = method.apply(receiver, args)
  if (typeof result === 'string') budget.spend(Math.max(0, result.length - size))
  return Array.isArray(result) ? budget.made(result, result) : result
}

/**
 * An upper bound for the size of a method's result, for the methods whose result can be much larger than their input.
 */
function growth(receiver: unknown, name: string, args: unknown[], budget: Budget): number {
  if (Array.isArray(receiver)) {
    if (name === 'flat') return budget.weight(receiver)
    if (name === 'concat')
      return args.reduce<number>((sum, arg) => sum + (Array.isArray(arg) ? arg.length : 1), 0)
    if (name !== 'join' && !(name === 'toSorted' && !args[0])) return 0
    const gap = String(primitive(args[0] ?? ',')).length
    return receiver.reduce<number>((sum, item) => sum + String(primitive(item)).length + gap, 0)
  }
  if (typeof receiver !== 'string') return 0
  const [first, second] = args.map(primitive)
  if (name === 'repeat') return receiver.length * (Number(first) || 0)
  if (name.startsWith('pad')) return Math.max(0, Number(first) || 0)
  if (name === 'concat') return args.reduce<number>((sum, arg) => sum + String(arg).length, 0)
  if (!name.startsWith('replace')) return 0
  // `$'` in the replacement stands for the rest of the text.
  const each = String(second).length + (String(second).split('$').length - 1) * receiver.length
  return each * (name === 'replace' ? 1 : receiver.split(String(first)).length + 1)
}
