import type { ComponentChildren } from 'preact'
import { Instance } from '../render/engine/instance.js'
import type { Rendering } from '../render/engine/rendering.js'
import type { ReplaceableContext } from './config.js'

/** What the elements that one `Replaceable` renders have in common. */
export interface Scope {
  self: ReplaceableContext
  rendering: Rendering
  /** The instance whose output this is. */
  parent?: RuleInstance
  /** Whether an element in the parent's output is to be rendered. */
  wanted?: (key: string, element: string) => boolean
  /** The fingerprints of elements that an ancestor wrote with its own key, which stay as they are. */
  kept?: ReadonlySet<string> | undefined
  /** Settles when all earlier elements are done. An exported instance waits for it, so ids keep their order. */
  turn?: Promise<unknown> | undefined
  count: number
}

/** An instance under the rule. */
export class RuleInstance extends Instance {
  /** What Preact has written for it, if its attributes have character references. */
  printed = ''
  readonly #content: string

  constructor(scope: Scope, key: string, content: string) {
    super(
      scope.rendering,
      key,
      `${scope.parent ? `${scope.parent.seed}_` : 'r'}${++scope.count}`,
      scope.parent,
    )
    this.#content = content
  }

  get source(): string {
    return this.#content
  }

  head(): ComponentChildren {
    throw new Error('<Head> needs createRenderer. The rule sees one element at a time, and not the head.')
  }
}
