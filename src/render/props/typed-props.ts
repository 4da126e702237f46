/** Reads attributes as the props that a component declares. */
import type { Props } from '../../shared/match-props.js'
import { isOneTypoApart } from '../../shared/typos.js'
import type { Prop, PropType, Schema } from '../engine/schema.js'

/** `attribute` names the attribute to point at. */
export type Warn = (problem: string, attribute?: string) => void

const NUMBER = /^\s*[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?\s*$/i
/** Attributes that any element may have for the page's sake or a converter's. */
const GENERAL = /^(?:id|class|style|slot|markdown|key|lang|dir|title|role|hidden)$|^(?:data|aria|hx)-/i
const REACT_NAMES: Props = { class: 'className', for: 'htmlFor' }
const MISMATCH = Symbol('mismatch')

/** Minifiers and some converters put names in lower case. */
const folded = (name: string): string => name.replaceAll('-', '').toLowerCase()

const lookups = new WeakMap<Schema, Map<string, Prop>>()

export function propFor(schema: Schema, name: string): Prop | undefined {
  if (schema.props.length === 0) return undefined
  let lookup = lookups.get(schema)
  if (!lookup) {
    const spellings = [(each: string) => `-${folded(each)}`, (each: string) => each]
    lookup = new Map(
      spellings.flatMap((spell) => schema.props.map((prop): [string, Prop] => [spell(prop.name), prop])),
    )
    lookups.set(schema, lookup)
  }
  return (
    lookup.get(name) ??
    lookup.get(`-${folded(name)}`) ??
    (schema.open ? undefined : lookup.get(REACT_NAMES[name] as string))
  )
}

function fromJson(text: string, { array, object }: PropType): unknown {
  try {
    const value = JSON.parse(text)
    return (Array.isArray(value) ? array : object && typeof value === 'object' && value) ? value : MISMATCH
  } catch {
    return MISMATCH
  }
}

/** Converts a value only if the prop's type does not take the string. */
function convert(value: string | true, name: string, type: PropType): unknown {
  const { literals } = type
  if (value === true && literals.includes(true)) return true
  // A minifier drops the value of `title=""`.
  const text = value === true ? '' : value
  if (type.string || literals.includes(text)) return text
  const word = text.trim().toLowerCase()
  if (literals.includes(true) && ['', 'true', name.toLowerCase()].includes(word)) return true
  if (literals.includes(false) && word === 'false') return false
  const number = NUMBER.test(text) ? Number(text) : Number.NaN
  const isExact = Number.isSafeInteger(number) || (Number.isFinite(number) && /[.e]/i.test(text))
  if (isExact && (type.number || literals.includes(number))) return number
  return fromJson(text, type)
}

/** What to write for a prop. */
function examples(name: string, type: PropType | undefined): string {
  const { string, number, array, object, literals = [] } = type ?? {}
  const forms = [
    ...literals.map((value) => (value === true ? name : `${name}="${value}"`)),
    string && `${name}="…"`,
    number && `a number, such as ${name}="3"`,
    array && `a JSON array, such as ${name}='["a"]'`,
    object && `a JSON object, such as ${name}='{"a":1}'`,
  ].filter(Boolean)
  return forms.length > 1 ? `${forms.slice(0, -1).join(', ')} or ${forms.at(-1)}` : forms[0] || `${name}="…"`
}

/** A value that its prop's type does not take. */
export interface Misfit {
  problem: string
  /** The type is a boolean, so any string would count as true, even `paid="no"`. */
  isMisread: boolean
}

function misfitOf(value: string | true, name: string, type: PropType): Misfit {
  const written =
    value === true
      ? `${name} with no value`
      : `${name}="${value.length > 40 ? `${value.slice(0, 40)}…` : value}"`
  return {
    problem: `has ${written}, which does not fit its type. Write ${examples(name, type)}.`,
    isMisread: type.literals.includes(true) && !type.literals.some((each) => typeof each === 'string'),
  }
}

/** Sets the prop for a plain attribute. A value that does not fit is set as it is written. */
export function setWritten(
  props: Props,
  schema: Schema | undefined,
  name: string,
  value: string | true,
): Misfit | undefined {
  const prop = schema && propFor(schema, name)
  const converted = prop?.type ? convert(value, name, prop.type) : value
  props[prop?.name ?? name] = converted === MISMATCH ? value : converted
  if (converted === MISMATCH && !prop?.isInferred) return misfitOf(value, name, prop?.type as PropType)
}

/** Sets the prop for a bound attribute such as `:start`, whose value `toProp` has read. */
export function setBound(props: Props, schema: Schema | undefined, [name, value]: [string, unknown]): void {
  if (name === '__proto__') throw new Error('__proto__ cannot be a prop.')
  props[(schema && propFor(schema, name)?.name) ?? name] = value
}

/** Warns of near misses, and of required props that neither `props` nor `others` has. */
export function checkNames(schema: Schema, props: Props, others: readonly string[], warn: Warn): void {
  const absent = schema.props.filter(({ name }) => !Object.hasOwn(props, name) && !others.includes(name))
  if (absent.length === 0) return
  const meant = new Set<Prop>()
  for (const name of Object.keys(props)) {
    if (GENERAL.test(name) || propFor(schema, name)) continue
    // A component that takes unlisted props may well take this name, so only a required prop is suggested then.
    const prop = absent.find(
      (each) =>
        (each.required || !schema.open) && name.length > 2 && isOneTypoApart(folded(name), folded(each.name)),
    )
    if (prop && meant.add(prop)) warn(`has no prop ${name}. Did you mean ${prop.name}?`, name)
  }
  for (const prop of absent)
    if (prop.required && !meant.has(prop))
      warn(`needs the prop ${prop.name}. Write ${examples(prop.name, prop.type)}.`)
}
