/** The part of `competent bundle --browser` that loads with the first element to hydrate. */

import { Component, type ComponentChildren, type ComponentType, h, render } from 'preact'
import type { Props } from '../../src/shared/match-props.js'
import { isPlain } from '../../src/shared/plain.js'
import { domNodes, seedIds } from '../../src/shared/preact-private.js'
import { unshadowed } from '../../src/shared/unshadowed.js'
import { hasArrived } from '../loader/parsing.js'
import { modulesOf } from '../mount/imports.js'
import type { PlainClass } from '../mount/index.js'
import { type Loadable, runLoad } from '../mount/load.js'
import { soon } from '../mount/schedule.js'
import { announceMount } from '../shared/announce.js'
import type { Fetched, View } from '../shared/types.js'
import { Content, MovedContent } from './content.js'
import { ElementProps } from './props.js'
import { adoptSheets } from './styles.js'
import type { ElementModule, Tag } from './types.js'

/** Components that render each other's tags would otherwise never end. */
const DEEPEST = 100

let seeds = 0

/** Seeds `useId`, provides the outer element's context, and catches errors. */
class Root extends Component<{ view: ElementView; children?: ComponentChildren }> {
  #hasFailed = false
  override componentWillMount(): void {
    this.props.view.root = this
    seedIds(this, `${this.props.view.tag.element.localName}${++seeds}`)
  }
  override getChildContext(): object {
    return this.props.view.context
  }
  override componentDidMount(): void {
    if (!this.#hasFailed) this.props.view.announce()
  }
  override componentDidCatch(error: unknown): void {
    const { view } = this.props
    if (!this.#hasFailed) queueMicrotask(() => view.root === this && view.tag.fail(error))
    this.#hasFailed = true
    this.setState({})
  }
  render(): ComponentChildren {
    return this.#hasFailed ? null : this.props.children
  }
}

const providersOf = (context: object): unknown[] => Object.values(context).filter((value) => value?.sub)

const areSame = (a: object, b: object): boolean =>
  Object.keys(a).length === Object.keys(b).length &&
  Object.entries(a).every(([name, value]) => name in b && Object.is(value, (b as Props)[name]))

/** A component in a custom element. */
class ElementView {
  props: Props = {}
  context: object = {}
  root: Root | undefined
  depth = 0
  readonly content: Content
  readonly reader: ElementProps
  #container: Element | ShadowRoot | undefined
  #plain: View | undefined
  #outer: Tag | undefined
  /** What the component's `load` has given, or a promise while it runs. */
  #loaded: Props | Promise<unknown> | undefined
  #isQueued = false

  constructor(
    readonly tag: Tag,
    readonly module: ElementModule,
  ) {
    const { element, options, observer } = tag
    this.content = options.hasShadow
      ? new Content(element)
      : new MovedContent(element, observer, () => domNodes(this.root))
    this.reader = new ElementProps(tag, this.content, module)
  }

  get isPlain(): boolean {
    return isPlain(this.module.default as object)
  }

  update(): void {
    if (this.#isQueued) return
    this.#isQueued = true
    soon(() => {
      this.#isQueued = false
      try {
        if (this.tag.element.isConnected && !this.tag.isPassive) this.#render()
      } catch (error) {
        this.tag.fail(error)
      }
    })
  }

  unmount(): void {
    this.#outer?.inners.delete(this.tag)
    this.#plain?.unrender?.()
    // Content that the page has added since the last render must not be lost.
    this.content.nodes()
    if (this.#container) render(null, this.#container)
    this.content.close()
    this.root = this.#container = this.#plain = this.#loaded = undefined
  }

  /** A prop as the next render will have it. */
  current(name: string): unknown {
    try {
      const props: Props = { ...this.reader.read(), ...this.#loaded }
      return props[name]
    } catch {
      // The render reports what cannot be read.
      return undefined
    }
  }

  announce(): void {
    const { element } = this.tag
    announceMount(element, { key: element.localName, id: element.id })
  }

  #render(): void {
    const { options, inners } = this.tag
    const { default: component, sheets } = this.module
    if ((component as object).constructor.name === 'AsyncFunction') throw Error('is async')
    const context = this.#findContext()
    if (!context) return
    if (this.root && !areSame(providersOf(context), providersOf(this.context))) {
      // A component subscribes to a provider once, so under another one it has to start again.
      render(null, this.#container as Element)
      this.root = undefined
    }
    const given = this.reader.read()
    if ((component as Loadable).load && !this.#hasLoaded(given)) return
    const props = { ...given, ...this.#loaded }
    const isSame = Boolean(this.root ?? this.#plain) && areSame(props, this.props)
    this.props = props
    this.context = context
    if (this.isPlain) this.#renderPlain(isSame)
    else {
      const focused = this.#container ? null : this.#focused()
      this.#container ??= this.content.open()
      adoptSheets(this.#container, sheets, options.base)
      const vnode = h(component as ComponentType, null)
      // Given to `h`, props named `key` and `ref` would not arrive.
      Object.assign(vnode.props, props)
      if (!isSame) render(h(Root, { view: this }, vnode), this.#container)
      this.content.fill()
      if (focused) this.#restoreFocus(focused)
    }
    for (const inner of inners) inner.changed()
  }

  #focused(): HTMLElement | null {
    const { element } = this.tag
    const { activeElement } = element.getRootNode() as Document
    return element.contains(activeElement) ? (activeElement as HTMLElement) : null
  }

  /** The content that had the focus may have been moved, or be shown no more. */
  #restoreFocus(focused: HTMLElement): void {
    ;(focused.getClientRects()[0] ? focused : this.tag.element).focus({ preventScroll: true })
  }

  /** A plain component works on the element itself, as it does on an island's. */
  #renderPlain(isSame: boolean): void {
    const { element, options } = this.tag
    const isFirst = !this.#plain
    adoptSheets(element, this.module.sheets, options.base)
    this.#plain ??= new (this.module.default as PlainClass)(element, element.parentElement)
    if (!isSame) this.#plain.render({ ...this.props, children: [] })
    if (isFirst) this.announce()
    // What the component has just written is no change of the page's.
    this.props = { ...this.reader.read(), ...this.#loaded }
  }

  /** Runs the component's `load` once for each mount. */
  #hasLoaded(props: Props): boolean {
    if (this.#loaded) return !(this.#loaded instanceof Promise)
    const loading: Promise<unknown> = runLoad(this.module.default as Loadable, this.tag.element, {
      ...props,
    }).then(
      (all) => {
        if (this.#loaded !== loading) return
        this.#loaded = Object.fromEntries(
          Object.entries(all).filter(([name, value]) => props[name] !== value),
        )
        this.update()
      },
      (error) => this.#loaded === loading && this.tag.fail(error),
    )
    this.#loaded = loading
    return false
  }

  /** The context at the element's place. There is none while an element around it has still to show that place. */
  #findContext(): object | undefined {
    const { element, all } = this.tag
    /** The `slot` elements on the way up, one of which may be the outer element's. */
    const slots: Node[] = []
    this.#outer?.inners.delete(this.tag)
    for (let node: Node | null = element, parent: Node | null; node; node = parent) {
      parent = node instanceof ShadowRoot ? node.host : unshadowed(node).parentNode
      slots.push(node, unshadowed(node as Element).assignedSlot as Node)
      const outer = parent && all.get(parent)
      if (!outer) continue
      const view = outer.view as ElementView | undefined
      if (outer.isPassive || view?.isPlain) continue
      this.#outer = outer
      outer.inners.add(this.tag)
      // An element hydrates the one around it, as islands do.
      if (!view) outer.startHydration()
      if (!view?.root || view.reader.items.includes(element)) return undefined
      this.depth = view.depth + 1
      if (this.depth > DEEPEST) throw Error(`is nested more than ${DEEPEST} deep`)
      const place = slots.map((slot) => view.content.places.get(slot as HTMLSlotElement)).findLast(Boolean)
      if (place) return place.context
      // In a component's own output, its own key is plain markup.
      const isOutput = node instanceof ShadowRoot || domNodes(view.root).includes(node as ChildNode)
      return isOutput && outer.element.localName !== element.localName ? view.context : undefined
    }
    return {}
  }
}

/** Rejects if the component's module fails to load. */
export async function mountElement(tag: Tag, fetched: Pick<Fetched, 'wanted' | 'results'>): Promise<void> {
  const [module] = await modulesOf(fetched)
  while (tag.element.isConnected && !hasArrived(tag.element))
    await new Promise((resolve) => setTimeout(resolve, 20))
  tag.view ??= new ElementView(tag, module as ElementModule)
  tag.view.update()
}
