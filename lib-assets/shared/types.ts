/** The types that the loader and the `mount` chunk share. The two are built separately. */
import type * as Preact from 'preact'
import type { Props } from '../../src/shared/match-props.js'
import type { IslandRecord } from '../../src/shared/record.js'
import type { Claimed } from './basics.js'
import type { Stage } from './stage.js'

export type PreactApi = Pick<typeof Preact, 'Component' | 'h' | 'hydrate' | 'options' | 'render'>
export type Lazy<Value> = () => Value | Promise<Value>

export interface Island {
  stage: Stage
  readonly record: IslandRecord
  /** The element that holds the record. */
  marker: Claimed
  /** The island is in another's slot, and so hydrates with that island and gets its context. */
  readonly isInner: boolean
  /** The events that fired in the island while it was loading. */
  readonly missed: Event[]
  /** The elements that the visitor has edited or toggled. */
  readonly changed: WeakSet<object>
  /** Aborted when the island is dropped. */
  readonly triggers: AbortController
  /** Set while one of its held events is delivered. */
  isReplaying?: boolean
  mounted?: Mounted
  /** The top-level nodes, with a range's comment and `template`. Empty if the comment is lost. */
  topNodes(): ChildNode[]
  /** Notes that these nodes, and all in them, are in this island. */
  claim(nodes: Node[]): void
  /** The islands whose slots hold this one. */
  outers(): Island[]
  follow(): void
  drop(): void
}

export interface Mounted {
  /** Catches up with a change to the page. */
  follow(): void
  /** Whether an event has to wait, for a lazy part or for earlier events. */
  delays?(event: Event): boolean
}

/** An instance of a plain component, or a `PreactProxy`. */
export interface View {
  render(props: Props): void
  unrender?: (() => void) | null | undefined
}

/** What the loader has asked for, for one island. */
export interface Fetched {
  /** The component's module, Preact, and then `PARTS`, each only if it is needed. */
  wanted: (Lazy<unknown> | false | undefined)[]
  results: Promise<PromiseSettledResult<unknown>[]>
  /** The name of the component's export. */
  name: string | undefined
  /** Props that override the record's. */
  props: Props | undefined
}
