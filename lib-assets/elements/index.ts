/** `elements.js`: it defines the custom elements, and fetches the rest when one of them hydrates. */

import type { Props } from '../../src/shared/match-props.js'
import { ElementTag, propKey } from './tag.js'
import type { Definition, ElementsOptions } from './types.js'

const tags = new WeakMap<Node, ElementTag>()
const tagOf = (element: Node): ElementTag => tags.get(element) as ElementTag

const NATIVE = HTMLElement.prototype as HTMLElement & { __lookupSetter__(name: string): unknown }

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
        const tag = tags.get(this)
        if (name in NATIVE) return Reflect.get(NATIVE, name, this)
        return tag?.properties.get(propKey(name))?.[1] ?? tag?.view?.props[name]
      },
      set(value) {
        tagOf(this).setProperty(name, value)
      },
    })
  return CompetentElement
}

export function defineElements(options: ElementsOptions): void {
  for (const [key, definition] of Object.entries(options.components))
    if (customElements.get(key)) console.warn(`competent: <${key}> is already defined, and is left alone.`)
    else customElements.define(key, classFor(definition, options))
}
