/** What an instance gives its page besides markup, and how that travels with a deferred part. */

import type { Maybe } from '../shared/maybe.js'
import type { Part as RuntimePart } from '../shared/record.js'
import type { Exported } from './engine/instance.js'

/** What an instance adds to the page besides its output. */
export interface Effect {
  /** Sorts effects into document order. */
  path: number[]
  exported?: Exported
  /** Set for an island in a page that is inspected. It fails the page at that island. */
  refuse?: ((problem: string) => void) | undefined
  /** The island hydrates at once, as far as its own triggers go. */
  eager?: boolean
  /** The parts of the runtime that the island will ask for. */
  parts?: RuntimePart[]
  head?: string
}

/** A deferred part. It gets the effects of the deferred instance and its descendants. */
export interface Part {
  effects?: Effect[] | undefined
}

/** A deferred part that is being rendered. */
export interface PendingPart {
  /** Resolves to `undefined` if the fallback is to stay. */
  result: Promise<string | undefined>
  effects(): readonly Effect[]
}

/** Sends deferred parts after the rest of the page. */
export interface PartSender {
  /** Whether the page has had a part to defer. */
  isInUse: boolean
  /** Returns what to write in the part's place. */
  add(seed: string, fallback: string, part: PendingPart): Maybe<string>
  /** The text with each result in the place of its fallback, for components with `afterPage`. */
  withResults(text: string): Maybe<string>
  /** Call this when all else is sent. It sends each part as it finishes, and then the page's end. */
  finish(): Maybe<void>
}
