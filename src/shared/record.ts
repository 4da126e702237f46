/** Island markup, which the server writes and the browser reads. It is a stored format: see docs/island-format.md. */

/**
 * The newest version. A record is written in the oldest version that can express it, so that older scripts can read it.
 */
export const VERSION = 4

/** Stands beside each record. Sanitisers keep `data-` attributes and drop this one, so a visitor's HTML mounts nothing. */
export const OURS = 'island'
/** Holds the record of an outermost island. */
export const ISLAND = 'data-island'
/** Holds the record of an island in another's slot. */
export const INNER_ISLAND = 'data-island-inner'
/** On an element whose whole content is a slot. The value is the slot's index. */
export const SLOT = 'data-island-slot'
/** On a `template` with a slot that the server did not show. The value is the slot's index. */
export const HIDDEN_SLOT = 'data-island-hidden'
/**
 * Set beside the record of an island that has hydrated. Once the markup may differ from the server's, it lists the props
 * that the island has set.
 */
export const AWAKE = 'data-island-awake'

/** The text of the comment before an island that is not a single element. */
export const rangeStart = (seed: string): string => `island ${seed}`
/** The text of the comment before a slot; with a `/` in front, of the one after it. */
export const slotStart = (seed: string, index: number): string => `slot ${seed} ${index}`

/** The elements that have a state of their own, which a person or the browser may change before an island hydrates. */
export const CONTROLS = 'input,textarea,select,details,audio,video,img,[contenteditable],[popover]'

/** The parts of the runtime that only some islands need. */
export const PARTS = ['decode', 'signals', 'slots', 'controls'] as const
export type Part = (typeof PARTS)[number]

export const TRIGGERS = ['load', 'idle', 'visible', 'media', 'interaction', 'only'] as const
export type Triggers = Partial<Record<(typeof TRIGGERS)[number], string>>

export interface IslandRecord {
  v: number
  key: string
  id: string
  /** Seeds `useId` and pairs the comments. Left out if it equals `id`. */
  seed?: string
  on: Triggers
  /** Props that JSON can hold. */
  props?: Record<string, unknown>
  /** Any other props, flattened by devalue. */
  rich?: unknown[]
  /** Slot names, `children` among them. Since version 2, a pair is the `children` of that item of that prop. Since version 4, with a 1 after it, it is that item. */
  slots?: (string | [prop: string, index: number, isWhole?: 1])[]
  /** The record is on a `template` after the island's nodes, and a comment stands before them. */
  range?: 1
  /** The browser's markup may differ from the server's. */
  patch?: 1
  /** The digest of the props of the island's own elements on the server. */
  sum?: string
  /** The names of the imported files whose URLs were completed after the digest was made. */
  files?: string[]
  /** The hash in the name of the loader that was built with the page. */
  by?: string
  /** With `patch`: the names of the props in the digest, separated by spaces. */
  named?: string
  /** Since version 3: `rich` holds signals. */
  signals?: 1
  /** The component needs no Preact. */
  plain?: 1
}

/** The attribute of the script that follows all of a page but its deferred parts. */
export const PARTS_MARK = 'data-competent-parts'

/** In the CSS of `competent bundle --browser`, stands for the URL of the bundle's folder. No stylesheet can hold a NUL. */
export const BUNDLE_URL = '\0'
