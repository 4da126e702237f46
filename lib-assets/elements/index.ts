/** `elements.js`: it defines the custom elements, and fetches the rest when one of them hydrates. */

import type { Props } from '../../src/shared/match-props.js'
import { focusFirst, hasFocus } from './focus.js'
import { ElementTag, propKey } from './tag.js'
import type { Definition, ElementsOptions } from './types.js'

const tags = new WeakMap<Node, ElementTag>()
const tagOf = (element: Node): ElementTag => tags.get(element) as ElementTag

const NATIVE = HTMLElement.prototype as HTMLElement & { __lookupSetter__(name: string): unknown }

/**
 * Vue takes a boolean prop away by reading `tagName`, then the property, and then setting it to `false`. Only those two reads
 * tell that from a `false` that is meant. This is the last read so far.
 */
let lastRead: string | undefined

function classFor(definition: Definition, options: ElementsOptions): CustomElementConstructor {
  // A native property such as `title` sets its attribute, which is read as any other.
  const names = definition[1].filter((name) => !NATIVE.__lookupSetter__(name) && name !== 'constructor')

  class CompetentElement extends HTMLElement {
    constructor() {
      super()
      tags.set(this, new ElementTag(this, definition, options, tags))
      // A property that was set before the element was defined hides our accessor.
      for (const name of names.filter((each) => Object.hasOwn(this, each))) {
        tagOf(this).setProperty(name, (this as Props)[name])
        delete (this as Props)[name]
      }
    }

    connectedCallback(): void {
      tagOf(this).changed()
    }

    disconnectedCallback(): void {
      tagOf(this).disconnected()
    }

    override get tagName(): string {
      lastRead = 'tagName'
      queueMicrotask(() => {
        lastRead = undefined
      })
      return super.tagName
    }

    override focus(options?: FocusOptions): void {
      super.focus(options)
      if (!hasFocus(this)) focusFirst(this, options)
    }

    /** Vue takes a prop away by setting its property to 0 or '', and then calling this. */
    override removeAttribute(name: string): void {
      super.removeAttribute(name)
      if (tagOf(this).properties.has(propKey(name))) tagOf(this).setProperty(name, undefined)
    }
  }

  for (const name of names)
    Object.defineProperty(CompetentElement.prototype, name, {
      // The DOM's own members, such as `children` and `remove`, must still be readable.
      get() {
        if (name in NATIVE) return Reflect.get(NATIVE, name, this)
        lastRead = lastRead === 'tagName' ? name : undefined
        return tags.get(this)?.getProperty(name)
      },
      set(value) {
        tagOf(this).setProperty(name, value === false && lastRead === name ? undefined : value)
        lastRead = undefined
      },
    })
  return CompetentElement
}

export function defineElements(options: ElementsOptions): void {
  for (const [key, definition] of Object.entries(options.components))
    if (customElements.get(key)) console.warn(`competent: <${key}> is already defined, and is left alone.`)
    else customElements.define(key, classFor(definition, options))
}
