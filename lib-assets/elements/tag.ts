import { CLIENT, readTriggers } from '../../src/render/props/triggers.js'
import { arm, type Sleeper } from '../loader/triggers.js'
import { announceError } from '../shared/announce.js'
import { recordOf } from '../shared/basics.js'
import type { Lazy } from '../shared/types.js'
import { type Definition, type ElementsOptions, EVERY_CHANGE, type Tag } from './types.js'

/** How often a chunk that does not arrive is asked for. */
const TRIES = 4
const INTERACTIONS = ['pointerover', 'touchstart', 'focusin', 'keydown', 'click']

/** One key for all spellings of a prop, as an attribute or a property. */
export const propKey = (name: string): string => name.replace(/^(?:bind)?:|-/g, '').toLowerCase()

const loaded = new Map<Lazy<unknown>, unknown>()

/** `import()` takes a task even for a module that is there, and the browser might paint the bare tag meanwhile. */
async function load<Module>(lazy: Lazy<Module>): Promise<Module> {
  if (!loaded.has(lazy)) loaded.set(lazy, await lazy())
  return loaded.get(lazy) as Module
}

/** Follows one custom element: it waits for its triggers, and then passes each change on to its view. */
export class ElementTag implements Tag {
  readonly properties: Tag['properties'] = new Map()
  readonly inners = new Set<Tag>()
  readonly observer = new MutationObserver((records) => this.#take(records))
  declare view: Tag['view']
  #triggers: AbortController | undefined
  #hasStarted = false
  #tries = 0
  #isDue = false
  #neverHydrates = false
  /** The element's markup when it last failed. It is tried again once that differs. */
  #failedAs: string | undefined
  readonly #definition: Definition

  constructor(
    readonly element: HTMLElement,
    definition: Definition,
    readonly options: ElementsOptions,
    readonly all: WeakMap<Node, Tag>,
  ) {
    this.#definition = definition
    this.observer.observe(element, EVERY_CHANGE)
  }

  get isPassive(): boolean {
    return this.#neverHydrates || this.#failedAs !== undefined
  }

  setProperty(name: string, value: unknown): void {
    this.#take(this.observer.takeRecords())
    this.properties.set(propKey(name), [name, value])
    this.#failedAs = undefined
  }

  /** Before the component has arrived, an attribute has no type. */
  getProperty(name: string): unknown {
    const records = this.observer.takeRecords()
    if (records[0]) this.#take(records)
    const key = propKey(name)
    if (this.view) return this.properties.get(key)?.[1] ?? this.view.current(name)
    const attribute = [...this.element.attributes].find((each) => propKey(each.name) === key)
    return this.properties.has(key) ? this.properties.get(key)?.[1] : attribute?.value
  }

  /** Changes that are made together give one update. */
  changed(): void {
    if (this.#isDue) return
    this.#isDue = true
    queueMicrotask(() => {
      this.#isDue = false
      if (!this.element.isConnected || (this.#failedAs && this.#failedAs === this.element.outerHTML)) return
      this.#failedAs = undefined
      try {
        if (this.#hasStarted) this.startHydration()
        else this.#sleep()
      } catch (error) {
        this.fail(error)
      }
    })
  }

  /** An element that is put back within the task has only been moved. */
  disconnected(): void {
    setTimeout(() => {
      if (this.element.isConnected) return
      this.#triggers?.abort()
      this.#failedAs = undefined
      this.view?.unmount()
    })
  }

  async startHydration(): Promise<void> {
    this.#hasStarted = true
    this.#triggers?.abort()
    if (this.view) return this.view.update()
    const [module] = this.#definition
    const fetched = { wanted: [module], results: Promise.allSettled([load(module)]) }
    try {
      await (await load(this.options.mount)).mountElement(this, fetched)
    } catch (error) {
      if (this.isPassive) return
      this.fail(error)
      if (++this.#tries < TRIES) setTimeout(() => this.#tryAgain(), 250 << this.#tries)
    }
  }

  fail(error: unknown): void {
    const { element } = this
    this.view?.unmount()
    announceError(element, { key: element.localName, id: element.id }, error)
    // Read after the listeners have run, so that one which marks the element does not start another try.
    this.#failedAs = element.outerHTML
    for (const inner of this.inners) inner.changed()
  }

  #tryAgain(): void {
    this.#failedAs = undefined
    this.changed()
  }

  /** Of a prop's attribute and its property, the one that was set last counts. */
  #take(records: MutationRecord[]): void {
    for (const { target, attributeName } of records)
      if (attributeName && target === this.element) this.properties.delete(propKey(attributeName))
    this.changed()
  }

  #sleep(): void {
    const { element } = this
    const written = [...element.attributes]
      .filter(({ name }) => CLIENT.test(name))
      .map(({ name, value }): [string, string] => [name, value])
    const on = written[0] ? readTriggers(element.localName, written) : (this.#definition[2] ?? {})
    this.#triggers?.abort()
    // An element with a record is the root of an island, which the page's loader hydrates.
    this.#neverHydrates = !on || recordOf(element) !== null
    if (!on || this.#neverHydrates) return
    const triggers = new AbortController()
    const sleeper: Sleeper = {
      marker: element,
      record: { on },
      triggers,
      topNodes: () => [element],
      startHydration: () => triggers.signal.aborted || this.startHydration(),
    }
    this.#triggers = triggers
    arm(sleeper)
    if ('interaction' in on)
      for (const type of INTERACTIONS)
        element.addEventListener(type, (event) => sleeper.onEvent?.(event), triggers)
  }
}
