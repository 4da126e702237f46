/** What the loader and the code that mounts know of each other. They are built apart. */
import type * as Preact from 'preact'
import type { Props } from '../../src/common/match-props.js'
import type { IslandRecord } from '../../src/common/record.js'
import type { Claimed } from './basics.js'
import type { Stage } from './stage.js'

export type PreactApi = Pick<typeof Preact, 'Component' | 'h' | 'hydrate' | 'options' | 'render'>
export type Lazy<Value> = () => Value | Promise<Value>

export interface Island {
  stage: Stage
  readonly record: IslandRecord
  /** The element that holds the record. */
  marker: Claimed
  /** It stands in another's slot, and so wakes with it and gets its context. */
  readonly isInner: boolean
  /** What happened in it while it was loading. */
  readonly missed: Event[]
  /** The elements in it that a person has edited or toggled. */
  readonly changed: WeakSet<object>
  /** Aborts when it is dropped. */
  readonly triggers: AbortController
  /** Set while one of its held events is delivered. */
  isReplaying?: boolean
  mounted?: Mounted
  /** Its top-level nodes, with the comment and `template` around them if it has those. Empty if the comment is lost. */
  topNodes(): ChildNode[]
  /** Notes that these nodes, and all in them, are in this island. */
  claim(nodes: Node[]): void
  /** The islands in whose slots it stands. */
  outers(): Island[]
  follow(): void
  drop(): void
}

export interface Mounted {
  /** Catches up with a change to the page. */
  follow(): void
  /** Whether an event there has to wait, for a lazy part or for earlier events. */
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
  /** The component's export. */
  name: string | undefined
  /** Laid over the record's. */
  props: Props | undefined
}
