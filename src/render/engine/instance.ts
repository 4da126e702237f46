import type { ComponentChildren } from 'preact'
import { textContent } from '../../scan/html/text.js'
import type { FinishedPage, Host, Meta, MetaMethods } from '../../shared/host.js'
import { EMIT_IN_ISLAND } from '../../shared/host.js'
import type { Props } from '../../shared/match-props.js'
import { Problem } from './errors.js'
import { type Rendering, TooManyInstances } from './rendering.js'
import { emittedName, plainWorkspace } from './workspace.js'
import type { Made } from './write.js'

/** An instance that the browser is to mount. */
export interface Exported {
  key: string
  id: string
  props: Record<string, unknown>
  /** The element's content, in an array of one. Under `createRenderer`, the registered tags in it are rendered. */
  children: string[]
}

export const tooManyHeld = (key: string | undefined, limit: number): string =>
  `${key ? `<${key}>` : 'The page'} passes limits.held: more than ${limit} elements are in one that is open, or wait to be sent.`

const LARGE = 1000
const STACK_LEVELS = 300

/** One render of a component, and what the component asked for through its meta. */
export abstract class Instance implements Host {
  readonly rendering: Rendering
  readonly key: string
  /** Unique in the page, and the same whichever instance finishes first. */
  readonly seed: string
  readonly parent: this | undefined
  readonly top: this
  readonly depth: number
  /** Set on the top-level instance when a descendant passes `limits.depth`. */
  overflow: Problem | undefined

  exported = false
  exportedProps: Props | undefined
  skipped = false
  /** The line length, if the output is to be indented. */
  pretty: number | undefined
  dropsLine = false
  scansOutput = true
  recursive = false
  childContext: unknown
  /** The component has asked for its `source` or its `text`. */
  readsContent = false
  /** The output came from `serverRender`, so the browser's may differ. */
  serverRendered = false
  /** The function or the `render` that the browser would call has returned a promise. */
  wasAsync = false
  /** For an island, all the vnodes that its component rendered. */
  vnodes: Made[] | undefined
  /** Set if its component has `afterPage`. */
  finishedPage: FinishedPage | undefined
  hasEmitted = false

  /** On a top-level instance, the number of instances in it. */
  size = 0
  /** On a top-level instance in a stream. Only its deferred parts can still add instances to it. */
  isSent = false
  /** What `server:timeout` gives, in place of the option. */
  timeout: number | undefined
  #meta: Meta | undefined
  #controller: AbortController | undefined

  constructor(rendering: Rendering, key: string, seed: string, parent: Instance | undefined) {
    this.rendering = rendering
    this.key = key
    this.seed = seed
    this.parent = parent as this | undefined
    this.top = (parent?.top ?? this) as this
    this.depth = parent ? parent.depth + 1 : 1
    this.top.size++
    if (rendering.held !== undefined && !this.top.isSent) rendering.held++
  }

  /** Whether the instance gets an island record. The rule's exported instances do not. */
  get isIsland(): boolean {
    return false
  }

  /**
   * Whether this may be an endless recursion: an ancestor has the same key, and the top-level element has grown large.
   */
  get mayRunAway(): boolean {
    let above = this.top.size > LARGE ? this.parent : undefined
    while (above && above.key !== this.key) above = above.parent
    return above !== undefined
  }

  /** True at regular depths, where a page with a raised `limits.depth` has to go on from a fresh call stack. */
  get needsFreshStack(): boolean {
    return this.depth % STACK_LEVELS === 0
  }

  /** The element's content, as written. */
  abstract get source(): string

  abstract head(children: ComponentChildren): ComponentChildren

  /** Returns output of this instance with each placeholder replaced by its slot's source. */
  selfContained(html: string): string {
    return html
  }

  textOf(source: string): string {
    return textContent(source)
  }

  /** Throws if the instance may not render. */
  checkLimits(): void {
    const { depth, instances, held } = this.rendering.options.limits
    if (++this.rendering.instances > instances) {
      throw new TooManyInstances(
        `<${this.key}> passes limits.instances: the page has more than ${instances}.`,
      )
    }
    if ((this.rendering.held ?? 0) > held) throw new TooManyInstances(tooManyHeld(this.key, held))
    if (this.depth > depth) {
      this.top.overflow ??= new Problem(`<${this.top.key}> passes limits.depth (${depth}): ${this.#chain()}.`)
    }
    if (this.top.overflow) throw this.top.overflow
  }

  abort(reason: unknown): void {
    this.#controller ??= new AbortController()
    this.#controller.abort(reason)
  }

  /** The props that the browser gets, given the element's own. */
  browserProps(own: Props): Props {
    return this.exportedProps ?? own
  }

  get meta(): Meta {
    this.#meta ??= makeMeta(this)
    return this.#meta
  }

  get signal(): AbortSignal {
    this.#controller ??= new AbortController()
    return this.#controller.signal
  }

  frontMatter(): Props {
    return {}
  }

  /** A component's own warning. */
  say(message: string): void {
    console.warn(`<${this.key}>: ${message}`)
  }

  #chain(): string {
    const keys: string[] = []
    for (let instance: Instance | undefined = this; instance; instance = instance.parent)
      keys.push(instance.key)
    keys.reverse()
    return (keys.length > 10 ? [...keys.slice(0, 6), '…', ...keys.slice(-3)] : keys).join(' > ')
  }
}

/** The rule mixes the meta's methods into the props, so they come back when a component exports `{ ...props }`. */
const isMetaMethod = (name: string, value: unknown): boolean =>
  typeof value === 'function' &&
  /^(?:export|setPretty|renderAgain|setChildContext|removeLine|skipRender)$/.test(name)

/** Arrow functions, because components spread and destructure these methods. */
export const methodsOf = (instance: Instance): MetaMethods => ({
  export: (should = true, props) => {
    instance.exported = should
    if (!props) return
    const kept = Object.entries(props).filter(
      ([name, value]) => value !== undefined && name !== 'children' && !isMetaMethod(name, value),
    )
    instance.exportedProps = Object.fromEntries(kept)
  },
  setPretty: (on, lineLength = 40) => {
    instance.pretty = on ? lineLength : undefined
  },
  renderAgain: (doRender = true, recursive = false) => {
    instance.scansOutput = doRender
    instance.recursive = recursive
  },
  setChildContext: (context) => {
    instance.childContext = context
  },
  removeLine: (should = true) => {
    instance.dropsLine = should
  },
  skipRender: () => {
    instance.skipped = true
  },
})

const INSTANCE = Symbol('instance')

/** All metas share their getters. V8 makes a slow dictionary of an object whose getters are closures of its own. */
const getter = (read: (instance: Instance) => unknown, enumerable = true): PropertyDescriptor => ({
  enumerable,
  get(this: { [INSTANCE]: () => Instance }) {
    return read(this[INSTANCE]())
  },
})

function sourceOf(instance: Instance): string {
  instance.readsContent = true
  return instance.source
}

const ON_DEMAND = Object.entries({
  source: getter(sourceOf),
  text: getter((instance) => instance.textOf(sourceOf(instance))),
  signal: getter((instance) => instance.signal),
  // Not enumerable, so that a component which spreads its meta does not parse it.
  frontMatter: getter((instance) => instance.frontMatter(), false),
})

function makeMeta(instance: Instance): Meta {
  const { data, filename, url, workspace = plainWorkspace(filename) } = instance.rendering.options
  const meta = Object.assign(methodsOf(instance), {
    [INSTANCE]: () => instance,
    dependOn: (path: string | URL) => workspace.dependOn(path),
    emit(name: string, content: string | Uint8Array) {
      instance.hasEmitted = true
      if (instance.isIsland && !instance.serverRendered) throw new Error(EMIT_IN_ISLAND)
      return workspace.emit(emittedName(name, content), content)
    },
    warn: (message: string) => instance.say(`${message}`),
    data,
    filename,
    url,
    page: instance.finishedPage,
  })
  for (const [name, descriptor] of ON_DEMAND) Object.defineProperty(meta, name, descriptor)
  return meta as unknown as Meta
}
