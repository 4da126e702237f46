import type { ComponentChildren } from 'preact'
import { isPlain } from '../common/plain.js'
import type { Triggers } from '../common/record.js'
import type { Context } from '../engine/call.js'
import { type Exported, Instance } from '../engine/instance.js'
import { removePrefix } from '../scan/lines.js'
import type { Element } from '../scan/scanner.js'
import type { Page, Range, Scope, Text } from './page.js'
import { hasToken, headToken, holeToken, splitAtHoles } from './tokens.js'

/** The children, or a named slot, of an instance. */
export interface Slot {
  owner: PageInstance
  name: string
  ranges: Range[]
  /** How often it has been filled in. */
  uses: number
}

/** A place in an instance's output where a slot goes, and the context there. */
export interface Hole {
  slot: Slot
  context: Context
}

/** What an instance adds to the page besides its output. */
export interface Effect {
  /** Sorts effects into document order. */
  path: number[]
  exported?: Exported
  /** The island wakes at once, as far as its own triggers go. */
  eager?: boolean
  head?: string
}

const NONE: readonly never[] = []

/** An instance under `createRenderer`. */
export class PageInstance extends Instance {
  declare readonly run: Page
  readonly text: Text
  readonly element: Element
  readonly index: number
  readonly scope: Scope
  triggers: Triggers | undefined
  slots: readonly Slot[] = NONE
  /** A slot's text was written directly, with no hole. */
  inlined = false
  /** The component's own output is complete. */
  written = false
  /** That output may hold tokens. */
  hasTokens = false
  /** On a top-level instance, the effects of all that is in it. */
  effects: Effect[] | undefined
  #holes: Hole[] | undefined
  readonly #order: number
  #children = 0

  constructor(text: Text, index: number, scope: Scope) {
    const element = text.source.elements[index]
    super(text.page, element.key, scope.seeds + element.ordinal, scope.parent)
    this.text = text
    this.element = element
    this.index = index
    this.scope = scope
    // Siblings are made in document order, before any is awaited.
    this.#order = scope.parent ? ++scope.parent.#children : 0
  }

  get isIsland(): boolean {
    return this.exported || this.triggers !== undefined
  }

  get needsHoles(): boolean {
    return this.isIsland || this.pretty !== undefined
  }

  /** A plain component has no Preact tree, so it neither joins one nor holds others. */
  get isPlain(): boolean {
    return isPlain(this.run.registry.components.get(this.key) as object)
  }

  get source(): string {
    return this.slice(this.element.contentStart, this.element.contentEnd)
  }

  /** A part of the element's source, with no token and no Markdown prefix in it. */
  slice(from: number, to: number): string {
    const { source, origin } = this.text
    const text = removePrefix(source.text.slice(from, to), this.element.prefix)
    return 'owner' in origin ? origin.owner.selfContained(text) : text
  }

  head(children: ComponentChildren): ComponentChildren {
    this.hasTokens = true
    return [headToken(), children, headToken()]
  }

  /** Returns the token to write in the hole's place. */
  addHole(hole: Hole): string {
    this.hasTokens = true
    this.#holes ??= []
    return holeToken(this.#holes.push(hole) - 1)
  }

  hole(index: string): Hole {
    return (this.#holes as Hole[])[Number(index)]
  }

  override selfContained(html: string): string {
    if (!hasToken(html)) return html
    const sourceOf = ({ owner, ranges }: Slot): string =>
      ranges.map(({ from, to }) => owner.slice(from, to)).join('')
    const parts = splitAtHoles(html.replaceAll(headToken(), ''))
    return parts.map((part, index) => (index % 2 ? sourceOf(this.hole(part).slot) : part)).join('')
  }

  /** `step` orders the effects of one instance. */
  addEffect(effect: Omit<Effect, 'path'>, step = 0): void {
    const path = [step, 0]
    for (let instance: PageInstance = this; instance.parent; instance = instance.parent)
      path.push(instance.#order)
    this.top.effects ??= []
    this.top.effects.push({ ...effect, path: path.reverse() })
  }

  sortedEffects(): readonly Effect[] {
    return this.effects?.sort(byPath) ?? NONE
  }
}

function byPath(a: Effect, b: Effect): number {
  const index = a.path.findIndex((step, at) => step !== b.path[at])
  return index < 0 ? 0 : a.path[index] - b.path[index]
}
