/** What the parsers and the converter share. All of it counts against the browser build's size budget. */
import { own } from '../shared/match-props.js'
import type { MarkupOptions, NamePattern } from './types.js'

/** Browsers stop nesting at 512. */
export function checkDepth(depth: number): void {
  if (depth > 256) throw Error('Markup nests deeper than 256')
}

export const listed = (patterns: readonly NamePattern[] | undefined, name: string): boolean | undefined =>
  patterns?.some((pattern) => name.match(typeof pattern === 'string' ? RegExp(`^${pattern}$`, 'i') : pattern))

/** The component for a tag name: by its key, else by its lower-case form, else in a namespace. */
export const componentFor = ({ components }: MarkupOptions, name: string): unknown =>
  components &&
  [own(components, name), own(components, name.toLowerCase()), name.split('.').reduce(own, components)].find(
    (found) => found !== undefined,
  )

/** Runs `work`. With `onError`, a failure is reported and gives nothing. */
export function guarded<Value>({ onError }: MarkupOptions, work: () => Value): Value | undefined {
  try {
    return work()
  } catch (error) {
    if (!onError) throw error
    onError(error as Error)
  }
}
