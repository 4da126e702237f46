/** What the parsers and the converter share. All of it counts against the browser build's size budget. */
import { own } from '../shared/match-props.js'
import type { MarkupOptions, NamePattern } from './types.js'

// Exported from one place, so that a bundle has one import statement.
export { h, render } from 'preact'

/** Browsers stop nesting at 512. */
export function checkDepth(depth: number): void {
  if (depth > 256) throw Error('Markup nests deeper than 256')
}

export const listed = (patterns: readonly NamePattern[] | undefined, name: string): boolean | undefined =>
  patterns?.some((pattern) => name.match(typeof pattern === 'string' ? RegExp(`^${pattern}$`, 'i') : pattern))

/** The component for a tag name: by its key, else by its lower-case form, else in a namespace. */
export function componentFor({ components }: MarkupOptions, name: string): unknown {
  const found = own(components, name)
  return found === undefined && /[A-Z.]/.test(name)
    ? (own(components, name.toLowerCase()) ?? name.split('.').reduce(own, components))
    : found
}

/**
 * The tags that the parser has to see as they are: they may lack an end tag, or they change how what follows is read.
 */
const STRUCTURAL = /^(p|li|d[dt]|t[dhr]|table|tbody|thead|option|svg|pre)$/

/** Whether a tag is read as a component's: it keeps the case of its names, and `/>` ends it. */
export const isCustom = (name: string, selfClosing: unknown, options: MarkupOptions): unknown =>
  (componentFor(options, name) ||
    ((selfClosing || options.allowUnknown === false) && /^[A-Z][a-z]|[-.]/.test(name))) &&
  !STRUCTURAL.test(name)

/** Runs `work`. With `onError`, a failure is reported and gives nothing. */
export function guarded<Value>({ onError }: MarkupOptions, work: () => Value): Value | undefined {
  try {
    return work()
  } catch (error) {
    if (!onError) throw error
    onError(error as Error)
  }
}
