import { type ComponentChildren, type ComponentType, Fragment, h, isValidElement, type VNode } from 'preact'
import { HOST, type HostContext } from '../../shared/host.js'
import type { Props } from '../../shared/match-props.js'
import { after, attempt, isThenable, type Maybe } from '../../shared/maybe.js'
import { fixedProvider, idCount, isSuspension, seedIds } from '../../shared/preact-private.js'
import { type ClassInstance, intercept, intercepted, isClass } from './classes.js'
import { SECOND_PREACT } from './errors.js'
import { markIfInert } from './inert-tags.js'
import type { Instance } from './instance.js'
import { prettify } from './pretty.js'
import type { Registered } from './registry.js'
import { correct } from './vnodes.js'
import { type Made, write, writeSuspending } from './write.js'

/** Preact's context, as `renderToString` takes it. */
export type Context = Record<string, unknown>

/** What differs between `createRenderer` and the rule in calling a component. */
export interface Policy {
  /** `this` in a function component; by default, what Preact gives. */
  self?: object | undefined
  /** Changes what Preact has written for a vnode. */
  printed?: ((html: string) => string) | undefined
  /** May change each vnode before Preact writes it. */
  rewrite?: (vnode: VNode<Props>) => void
  /** Turns a result that is not a vnode into HTML. */
  write(result: unknown, print: (children: unknown) => Maybe<string>): Maybe<string>
}

/**
 * Calls a component, once, and turns its result into HTML. The call happens inside `renderToString`, so that
 * hooks work, and a vnode is written in that same pass. Any other result gets a second pass.
 */
export class ComponentCall {
  readonly #instance: Instance
  readonly #component: Registered
  readonly #props: Props
  readonly #policy: Policy
  #context: Context
  #host: object = this
  #called = false
  #threw = false
  #result: unknown
  /** How many `useId` values the component's own hooks took. */
  #ids = 0
  /** For an island, the vnodes of the last pass. */
  #vnodes: Made[] | undefined
  #afterwards: ((html: string) => Maybe<unknown>) | undefined

  constructor(instance: Instance, component: Registered, props: Props, context: Context, policy: Policy) {
    this.#instance = instance
    this.#component = component
    this.#props = props
    this.#policy = policy
    const provider = fixedProvider(instance)
    // Most instances are at the top, where there is no context to copy.
    this.#context = instance.parent
      ? { ...context, [HOST]: provider }
      : ({ competent: provider } satisfies HostContext)
  }

  /** Returns the HTML, which the caller ignores if the instance called `skipRender`. */
  render(): Maybe<string> {
    return this.#instance.rendering.schedule(this, this.#instance)
  }

  /** Called by the scheduler. For speed, it allocates no closure for a synchronous component. */
  start(): Maybe<string> {
    try {
      const html = this.#call()
      const done = typeof html === 'string' ? this.#finish(html) : html.then((text) => this.#finish(text))
      return typeof done === 'string' ? done : done.catch((error) => this.#unlessSkipped(error))
    } catch (error) {
      return this.#unlessSkipped(error)
    }
  }

  /** Writes the result again, without calling the component. */
  rewrite(): Maybe<string> {
    return this.#write(this.#result)
  }

  /** Runs inside `renderToString`, as the body of `Host`. */
  enter(host: { props: unknown }, context: unknown): ComponentChildren {
    seedIds(host, this.#instance.seed)
    this.#host = host
    const component = this.#component
    if (isClass(component)) return this.#classNode()
    const props =
      'defaultProps' in component
        ? this.#node(component as unknown as ComponentType<Props>).props
        : this.#props
    host.props = props
    return this.#capture(() => Reflect.apply(component, this.#policy.self ?? host, [props, context]))
  }

  #call(): Maybe<string> {
    let html: string | undefined
    try {
      html = this.#pass(h(Host, { call: this }))
    } catch (error) {
      if (!this.#called || !isSuspension(error)) throw error
    }
    const result = this.#result
    if (this.#threw) {
      // The component itself is lazy, or suspends.
      if (isThenable(result)) return Promise.resolve(result).then(() => this.#call())
      throw result
    }
    if (html !== undefined && isValidElement(result)) return this.#format(html)
    if (!isThenable(result)) return this.#write(result)
    this.#instance.wasAsync = !this.#instance.serverRendered
    return Promise.resolve(result).then((value) => this.#write(value))
  }

  #capture(call: () => unknown): ComponentChildren {
    this.#called = true
    try {
      this.#result = call()
      this.#threw = false
    } catch (error) {
      this.#result = error
      this.#threw = true
    }
    this.#ids = idCount(this.#host)
    if (!this.#threw && isValidElement(this.#result) && !this.#instance.skipped) return this.#result
    // This result is written later, in a render of its own, so keep the context that the component provides.
    const KeepContext = (_: unknown, context?: Context): null => {
      this.#context = context as Context
      return null
    }
    return h(KeepContext, null)
  }

  /** `h` applies `defaultProps` where this Preact has them, but would drop the props `key` and `ref`. */
  #node(type: ComponentType<Props>): VNode<Props> {
    const vnode = h(type, null)
    Object.assign(vnode.props, this.#props)
    return vnode
  }

  #classNode(): VNode<Props> {
    const vnode = this.#node(intercepted(this.#component))
    intercept(vnode.props, (self, render, args) =>
      this.#capture(() => {
        const method = self.serverRender ?? render
        if (!method) throw new Error('its class has neither render nor serverRender.')
        this.#instance.serverRendered = method !== render
        const own = method === render ? undefined : () => render?.apply(self, args)
        if (self.fileRender) this.#afterwards = (html) => this.#renderFile(self, html, own)
        return method.apply(self, args)
      }),
    )
    return vnode
  }

  #renderFile(self: ClassInstance, html: string, render: Registered | undefined): Promise<unknown> {
    const file = render
      ? new ComponentCall(this.#instance, render, {}, this.#context, this.#policy).#call()
      : html
    return Promise.resolve(file).then((text) =>
      self.fileRender?.(this.#instance.selfContained(text), self.props),
    )
  }

  #write(result: unknown): Maybe<string> {
    this.#result = result
    if (this.#instance.skipped) return ''
    return this.#policy.write(result, (children) => this.#print(children))
  }

  #print(children: unknown): Maybe<string> {
    if (isForeignObject(children)) {
      throw new Error(`it returned an object that is not a vnode of this Preact. ${SECOND_PREACT}`)
    }
    const { seed } = this.#instance
    const ids = this.#ids
    const page = () => h(Printed, { seed, ids, children: children as ComponentChildren })
    try {
      return this.#format(this.#pass(page()))
    } catch (error) {
      if (!isSuspension(error)) throw error
      return after(writeSuspending(page() as VNode, this.#context, this), (html) => {
        // An island's digest needs the vnodes in document order, which only a second, synchronous pass gives.
        if (this.#instance.isIsland)
          attempt(
            () => this.#pass(page()),
            () => '',
          )
        return this.#format(html)
      })
    }
  }

  #pass<Own>(vnode: VNode<Own>): string {
    this.#vnodes = undefined
    return write(vnode as VNode, this.#context, this)
  }

  read(vnode: VNode<Props>): void {
    if (vnode.type !== Host && vnode.type !== Fragment) this.#policy.rewrite?.(vnode)

    const { type, props } = vnode
    const { rendering, isIsland } = this.#instance
    correct(vnode)
    if (markIfInert(vnode, rendering.keys)) rendering.hasInertTags = true
    if (!isIsland) return
    this.#vnodes ??= []
    this.#vnodes.push({ type, props })
  }

  #format(written: string): string {
    const html = this.#policy.printed?.(written) ?? written
    const { pretty } = this.#instance
    return pretty === undefined ? html : prettify(html, pretty)
  }

  #finish(html: string): Maybe<string> {
    this.#instance.vnodes = this.#vnodes
    if (!this.#afterwards || this.#instance.skipped) return html
    return after(this.#afterwards(html), () => html)
  }

  #unlessSkipped(error: unknown): string {
    if (this.#instance.skipped) return ''
    throw error
  }
}

function Host(
  this: { props: unknown },
  { call }: { call: ComponentCall },
  context?: unknown,
): ComponentChildren {
  return call.enter(this, context)
}

function Printed(
  this: object,
  props: { seed: string; ids: number; children: ComponentChildren },
): ComponentChildren {
  seedIds(this, props.seed, props.ids)
  return props.children
}

/** An object that is no vnode of this Preact, which `renderToString` would drop in silence. */
const isForeignObject = (value: unknown): boolean =>
  typeof value === 'object' && value !== null && !Array.isArray(value) && !isValidElement(value)
