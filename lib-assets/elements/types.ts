/** The types that `elements.js` and its `mount` chunk share. The two are built separately. */

import type { Schema } from '../../src/render/engine/schema.js'
import type { Triggers } from '../../src/shared/record.js'
import type { Fetched, Lazy } from '../shared/types.js'

export const EVERY_CHANGE = { attributes: true, characterData: true, childList: true, subtree: true }

/** A stylesheet: its place in the order of all, its rules, and those of them that only work in the document. */
export type Sheet = [order: number, css: string, forDocument: string]

/** The chunk of one component. */
export interface ElementModule {
  default: unknown
  schema: Schema
  sheets: Sheet[]
}

export type Definition = [module: Lazy<ElementModule>, propNames: string[], defaultTriggers?: Triggers]

export interface ElementsOptions {
  components: Record<string, Definition>
  mount: Lazy<{ mountElement(tag: Tag, fetched: Pick<Fetched, 'wanted' | 'results'>): Promise<void> }>
  hasShadow: boolean
  /** The URL of the folder that holds the bundle. */
  base: string
}

/** Our state for one custom element. It is not on the element, whose property names are left to the props. */
export interface Tag {
  readonly element: HTMLElement
  readonly options: ElementsOptions
  /** Our state for each custom element of this bundle. */
  readonly all: WeakMap<Node, Tag>
  /** The props that were set as properties, by their folded names. */
  readonly properties: Map<string, [name: string, value: unknown]>
  /** The elements in this one that take their context from it. */
  readonly inners: Set<Tag>
  readonly observer: MutationObserver
  /** It shows its own content for now: it has `client:none`, or has failed. */
  readonly isPassive: boolean
  view?: { current(name: string): unknown; update(): void; unmount(): void }
  changed(): void
  startHydration(): void
  fail(error: unknown): void
}
