import { findElements, type RuleScanning } from './loose.js'
import { findMatches } from './pattern.js'
import type { RuleInstance, Scope } from './scope.js'

/** Identifies an element without its white space, since a component may trim or indent its children. */
const fingerprint = (element: string): string => element.replace(/\s+/g, '').toLowerCase()

const countOf = (key: string, text: string, options: RuleScanning): number =>
  findElements(text, options).filter((element) => element.closed && element.key === key).length

/** The fingerprints of a key's outermost elements. */
const outermost = (key: string, text: string, options: RuleScanning): string[] =>
  findMatches(text, options, (found) => found === key).map(({ element }) => fingerprint(element))

/** Accepts all elements but those that an instance further up wrote for itself. */
export const unlessKept =
  ({ kept }: Scope) =>
  (_key: string, element: string): boolean =>
    !(kept?.size && kept.has(fingerprint(element)))

/**
 * Decides which elements of an instance's output to render. Elements of its own key render only if they came from its
 * children. Children are plain text to the rule, so that is decided by comparing text.
 */
export function ownKeyFilter(
  instance: RuleInstance,
  output: string,
  outer: Scope,
  options: RuleScanning,
): Pick<Scope, 'wanted' | 'kept'> {
  const { key, source, recursive } = instance
  const kept = new Set(outer.kept)
  let children: Set<string> | undefined
  let addedNone: boolean | undefined

  const cameFromChildren = (print: string): boolean => {
    children ??= new Set(outermost(key, source, options))
    if (children.has(print)) return true
    // Changed children are recognised by their count, unless the key could be a native tag that the component wrote
    // itself.
    addedNone ??= /[^a-z\d]/.test(key) && countOf(key, output, options) === countOf(key, source, options)
    return addedNone
  }

  // The component's own elements may be wrapped in another component, and come out again in that component's output.
  if (!recursive) {
    for (const print of outermost(key, output, options)) if (!cameFromChildren(print)) kept.add(print)
  }
  const wanted = (found: string, element: string): boolean => {
    const own = found === key && !recursive
    if (!own && kept.size === 0) return true
    const print = fingerprint(element)
    return !kept.has(print) && (!own || cameFromChildren(print))
  }
  return { wanted, kept }
}
