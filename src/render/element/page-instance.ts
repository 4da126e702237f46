import { type ComponentChildren, h } from 'preact'
import { textContent } from '../../scan/html/text.js'
import { type Locator, removePrefix } from '../../scan/lines.js'
import { type Element, markupOf, type Source } from '../../scan/scanner.js'
import type { Props } from '../../shared/match-props.js'
import type { Maybe } from '../../shared/maybe.js'
import { isPlain } from '../../shared/plain.js'
import type { Triggers } from '../../shared/record.js'
import type { Effect, Part } from '../effects.js'
import type { Context } from '../engine/call.js'
import { diagnosticAt, messageOf } from '../engine/errors.js'
import { withoutInertMarks } from '../engine/inert-tags.js'
import { Instance } from '../engine/instance.js'
import type { Page } from '../page.js'
import { HEAD, hasToken, PLACEHOLDER, RAW, withoutTokens } from '../tokens.js'

/** Takes output in document order, and for an element's output, its instance. */
export interface Sink {
  add(part: Maybe<string>, instance?: PageInstance): void
}

/** Scanned text: a part of the page, or the output of an instance. */
export interface ScannedText {
  page: Page
  source: Source
  origin: { locator: Locator; original(offset: number): number } | { owner: PageInstance }
  /** For an element that was decoded on its own, the page up to it. */
  before?: string
  /** Its bytes are not UTF-8, and nothing has declared another encoding. */
  isMisread?: boolean
}

/** A stretch of a `ScannedText`, and the index of the first element that does not start before it. */
export interface Range {
  from: number
  to: number
  index: number
}

export interface ServerAttributes {
  defer?: boolean
  /** The slot `fallback`, which is no prop on such a tag. */
  fallback?: Slot | undefined
}

/** What an element takes from its surroundings. */
export interface Scope {
  parent: PageInstance | undefined
  context: Context
  inIsland: boolean
  /** The start of an element's seed, which its ordinal completes. */
  seeds: string
  /** The Markdown prefix that the enclosing instances will put before each line. */
  prefix: string
  /** The deferred part that the element is in. */
  part?: Part | undefined
  /** In an island, in `Head` or in a fallback, where nothing is deferred. */
  waitsInPlace?: boolean | undefined
}

/** The children, or a named slot, of an instance. */
export interface Slot {
  owner: PageInstance
  name: string
  /** For a collected child, its index in the prop of that name. */
  item?: number
  /** The slot is that item, and not its `children`. */
  isWhole?: boolean
  ranges: Range[]
  /** How often the slot has been rendered. */
  uses: number
}

/** A place in an instance's output where a slot goes, and the context there. */
export interface Placeholder {
  slot: Slot
  context: Context
  /** The placeholder is in a `template`, where a browser parses SVG as HTML. */
  isHidden?: boolean
}

/** The props that a component gave an island in JSX, and the context there. */
export interface JsxProps {
  values: Props
  context: Context
}

/** Renders the token that marks the start or the end of a `Head`'s content. */
export const HeadEdge = (): string => HEAD.write()

const NONE: readonly never[] = []

/** An instance under `createRenderer`. */
export class PageInstance extends Instance {
  declare readonly rendering: Page
  readonly text: ScannedText
  readonly element: Element
  readonly index: number
  readonly scope: Scope
  triggers: Triggers | undefined
  /** Its tag has `client:none`. */
  isStatic = false
  /** Its attributes have been read without a mistake. */
  hasProps = false
  /** Set if its tag has a `server:` attribute. */
  server: ServerAttributes | undefined
  /** Set if a stream may send its output late. */
  part: Part | undefined
  slots: readonly Slot[] = NONE
  /** The attributes of the collected children, by prop. A child that is taken whole has none. */
  collected: Record<string, (Props | null)[]> | undefined
  /** Set if a component wrote this instance in JSX. */
  jsxProps: JsxProps | undefined
  /** The instance is alone in a paragraph, whose tags are dropped if it renders a block. */
  isUnwrapped = false
  /** A slot's text was written directly, with no placeholder. */
  inlined = false
  /** The component's own output is complete. */
  written = false
  /** The component's output may hold tokens. */
  hasTokens = false
  /** On a top-level instance, its own effects and those of its descendants. */
  effects: Effect[] | undefined
  /** The `children` in `exported` of an island that holds other elements, which `exportSlot` fills in. */
  exportedChildren: string[] | undefined
  #slotTexts: string[] | undefined
  #placeholders: Placeholder[] | undefined
  #writtenProps: JsxProps[] | undefined
  readonly #order: number
  #children = 0

  constructor(text: ScannedText, index: number, scope: Scope) {
    const element = text.source.elements[index]
    super(text.page, element.key, scope.seeds + element.ordinal, scope.parent)
    this.text = text
    this.element = element
    this.index = index
    this.scope = scope
    // Siblings are made in document order, before any is awaited.
    this.#order = scope.parent ? ++scope.parent.#children : 0
  }

  override get isIsland(): boolean {
    return (this.exported && !this.isStatic) || this.triggers !== undefined
  }

  get needsPlaceholders(): boolean {
    return this.isIsland || this.pretty !== undefined || this.rendering.options.format === 'markdown'
  }

  /** A plain component has no Preact tree, so it neither joins one nor holds others. */
  get isPlain(): boolean {
    return isPlain(this.rendering.registry.components.get(this.key) as object)
  }

  get source(): string {
    return this.slice(this.element.contentStart, this.element.contentEnd)
  }

  override textOf(source: string): string {
    return textContent(source, markupOf(source, this.rendering.scanning))
  }

  /** A part of the element's source, with no token and no Markdown prefix in it. */
  slice(from: number, to: number): string {
    const { source, origin } = this.text
    const text = removePrefix(source.text.slice(from, to), this.element.prefix)
    return 'owner' in origin ? origin.owner.selfContained(text) : text
  }

  /** The instance's place in the page. For an element in a component's output, that component's place. */
  place(within = 0): { locator: Locator; offset: number } {
    const { origin } = this.text
    if ('owner' in origin) return origin.owner.place()
    return { locator: origin.locator, offset: origin.original(this.element.start + within) }
  }

  /** The end of a message, for an element that is in a component's output. */
  get whereabouts(): string {
    return 'owner' in this.text.origin ? ` (It is in the output of <${this.text.origin.owner.key}>.)` : ''
  }

  /** The message is the tag's name and then `problem`. `within` is the tag's offset in the element. */
  warn(problem: string, within = 0, tag = this.key): void {
    this.rendering.warn?.(this.#offsetInPage(within), `<${tag}> ${problem}${this.whereabouts}`)
  }

  /** A warning of something that may be meant. Those of one `kind` for one key are given once. */
  hint(kind: string, problem: string): void {
    this.rendering.warn?.(this.#offsetInPage(0), `<${this.key}> ${problem}`, { hint: `${kind} ${this.key}` })
  }

  /** Fails a page that is inspected, as in a build, since it is broken. */
  refuse(problem: string): void {
    this.rendering.warn?.(this.#offsetInPage(0), `<${this.key}> ${problem}${this.whereabouts}`, {
      isFailure: true,
    })
  }

  override frontMatter(): Props {
    return this.rendering.frontMatter
  }

  /** A page that is not inspected, as on a server, logs it. */
  override say(message: string): void {
    const { warn, options } = this.rendering
    const { locator, offset } = this.place()
    const problem = `<${this.key}>: ${message}${this.whereabouts}`
    if (warn) warn(locator.start + offset, problem)
    else console.warn(messageOf(diagnosticAt(options.filename ?? '<input>', locator, offset, problem)))
  }

  #offsetInPage(within: number): number {
    const { locator, offset } = this.place(within)
    return locator.start + offset
  }

  /** An island's source may hold what a component in it hides, so the browser gets what the slots rendered. */
  exportSlot(slot: Slot, html: string): void {
    this.#slotTexts ??= []
    this.#slotTexts[this.slots.indexOf(slot)] = withoutInertMarks(withoutTokens(html))
    this.exportedChildren?.splice(0, 1, this.#slotTexts.join(''))
  }

  /** Whether the component's output has this slot. */
  shows(slot: Slot): boolean {
    const isHidden = this.#placeholders?.some((each) => each.slot === slot && each.isHidden)
    return (this.inlined || slot.uses > 0) && !isHidden
  }

  raw(markup: string): string {
    return this.rendering.options.format === 'markdown' ? RAW.write() + markup + RAW.write() : markup
  }

  /** Stores the props of a tag that was written in JSX, and returns their index for `valuesAt`. */
  addValues(props: JsxProps): number {
    this.#writtenProps ??= []
    return this.#writtenProps.push(props) - 1
  }

  valuesAt(index: string): JsxProps | undefined {
    return this.#writtenProps?.[Number(index)]
  }

  get writesIslands(): boolean {
    return this.#writtenProps !== undefined
  }

  head(children: ComponentChildren): ComponentChildren {
    this.hasTokens = true
    return [h(HeadEdge, null), children, h(HeadEdge, null)]
  }

  /** Returns the token to write in the placeholder's place. */
  addPlaceholder(placeholder: Placeholder): string {
    this.hasTokens = true
    this.#placeholders ??= []
    return PLACEHOLDER.write(this.#placeholders.push(placeholder) - 1)
  }

  placeholder(index: string): Placeholder {
    return (this.#placeholders as Placeholder[])[Number(index)]
  }

  override selfContained(html: string): string {
    if (!hasToken(html)) return html
    const sourceOf = ({ owner, ranges }: Slot): string =>
      ranges.map(({ from, to }) => owner.slice(from, to)).join('')
    const parts = PLACEHOLDER.split(html.replaceAll(HEAD.write(), '').replaceAll(RAW.write(), ''))
    return parts.map((part, index) => (index % 2 ? sourceOf(this.placeholder(part).slot) : part)).join('')
  }

  /** `step` orders the effects of one instance. */
  addEffect(effect: Omit<Effect, 'path'>, step = 0): void {
    const path = [step, 0]
    for (let instance: PageInstance = this; instance.parent; instance = instance.parent)
      path.push(instance.#order)
    const holder = this.part ?? this.scope.part ?? this.top
    holder.effects ??= []
    holder.effects.push(Object.assign(effect, { path: path.reverse() }))
  }

  sortedEffects(holder: Part = this): readonly Effect[] {
    return holder.effects?.sort(byPath) ?? NONE
  }
}

function byPath(a: Effect, b: Effect): number {
  const index = a.path.findIndex((step, at) => step !== b.path[at])
  return index < 0 ? 0 : a.path[index] - b.path[index]
}
