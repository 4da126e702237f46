import type { ComponentClass } from 'preact'
import type { Props } from '../../shared/match-props.js'
import { isPlain } from '../../shared/plain.js'

type Render = (props: Props, state?: unknown, context?: unknown) => unknown

/** An instance of a registered class. */
export interface ClassInstance {
  props: Props
  render?: Render
  serverRender?: Render
  fileRender?(html: string, props: Props): unknown
}

/** Called in place of `render`, with the class's own `render` as an argument. */
export type Interceptor = (
  self: ClassInstance,
  render: Render | undefined,
  args: Parameters<Render>,
) => unknown

type Class = new (...args: unknown[]) => ClassInstance

const classes = new WeakMap<object, boolean>()
const subclasses = new WeakMap<object, ComponentClass<Props>>()
/** Keyed by the props object, which is all that Preact hands to an instance. */
const interceptors = new WeakMap<object, Interceptor>()

export function isClass(component: object): boolean {
  let known = classes.get(component)
  if (known === undefined) {
    const prototype = Object.getOwnPropertyDescriptor(component, 'prototype')
    // Only `class` syntax makes the prototype read-only.
    known = Boolean(
      prototype && (!prototype.writable || prototype.value?.render || prototype.value?.serverRender),
    )
    classes.set(component, known)
  }
  return known
}

/** Has `interceptor` render the instance of `intercepted(…)` that gets these props. */
export function intercept(props: object, interceptor: Interceptor): void {
  interceptors.set(props, interceptor)
}

/** A subclass that Preact runs through its whole life cycle, but whose `render` is intercepted. */
export function intercepted(component: object): ComponentClass<Props> {
  const known = subclasses.get(component)
  if (known) return known

  const Base = component as Class
  class Intercepted extends Base {
    constructor(...args: unknown[]) {
      // A plain class expects an element, and the server has none.
      super(...(isPlain(Base) ? [] : args))
      // `render` may be a field rather than a method.
      const render = Object.hasOwn(this, 'render') ? this.render : Base.prototype.render
      const intercepting: Render = (...args) => {
        const interceptor = interceptors.get(args[0])
        if (!interceptor) return render?.apply(this, args)
        // `serverRender` may call `this.render`, and has to get the class's own method.
        this.render = (...given) => render?.apply(this, given)
        try {
          return interceptor(this, render, args)
        } finally {
          // An async `serverRender` may call `this.render` later, and Preact does not render the instance twice.
          if (this.serverRender?.constructor.name !== 'AsyncFunction') this.render = intercepting
        }
      }
      this.render = intercepting
    }
  }
  // Preact recognises a class by `prototype.render`.
  Object.defineProperty(Intercepted.prototype, 'render', { value: () => null, writable: true })
  Object.defineProperty(Intercepted, 'name', { value: Base.name })
  const subclass = Intercepted as unknown as ComponentClass<Props>
  subclasses.set(component, subclass)
  return subclass
}
