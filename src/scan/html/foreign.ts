import { attributeIn } from './attributes.js'
import { HTML_NAMES, LEAVES_FOREIGN, VOID } from './names.js'
import { OpenStack } from './open-stack.js'

interface Open {
  name: string
  space: 'html' | 'svg' | 'math'
  /** The element is an HTML integration point: its children are read as HTML. */
  holdsHtml: boolean
}

const SVG_HOLDS_HTML = /^(?:foreignobject|desc|title)$/
const MATH_HOLDS_HTML = /^m(?:[inos]|text)$/
const HTML_ENCODING = /^(?:text\/html|application\/xhtml\+xml)$/i

/** Follows `svg` and `math`, where `title` and `style` are ordinary and CDATA is text (HTML 13.2.6.5). */
export class ForeignContent {
  readonly #open = new OpenStack<Open>()

  /** Whether the tokenizer is inside an `svg` or `math`, where it has to see every tag. */
  get entered(): boolean {
    return this.#open.size > 0
  }

  /** Whether the next tag is read by the rules for foreign content. */
  get current(): boolean {
    return this.#open.top?.holdsHtml === false
  }

  needsAttributes(name: string): boolean {
    return this.current && (name === 'font' || name === 'annotation-xml')
  }

  /** Returns whether the tag starts an HTML element. */
  start(name: string, selfClosing: boolean, attributes: string): boolean {
    if (this.current && leavesForeign(name, attributes)) this.#leave()
    const space = this.#spaceOf(name)
    const tracked = space !== 'html' || (this.entered && !VOID.has(name))
    if (tracked && !selfClosing) {
      this.#open.push(name, { name, space, holdsHtml: holdsHtml(name, space, attributes) })
    }
    return space === 'html'
  }

  end(name: string): void {
    // Elements around the `svg` are not tracked, so an unmatched HTML end tag is taken to close one of them.
    if (!this.#open.close(name) && HTML_NAMES.has(name)) this.#leave()
  }

  #leave(): void {
    while (this.current) this.#open.pop()
  }

  #spaceOf(name: string): Open['space'] {
    const parent = this.#open.top
    if (parent?.name === 'annotation-xml' && name === 'svg') return 'svg'
    if (parent && !parent.holdsHtml) return parent.space
    return name === 'svg' || name === 'math' ? name : 'html'
  }
}

function leavesForeign(name: string, attributes: string): boolean {
  if (name !== 'font') return LEAVES_FOREIGN.has(name)
  return ['color', 'face', 'size'].some((attribute) => attributeIn(attributes, attribute) !== undefined)
}

function holdsHtml(name: string, space: Open['space'], attributes: string): boolean {
  if (space === 'html') return true
  if (space === 'svg') return SVG_HOLDS_HTML.test(name)
  if (name === 'annotation-xml') return HTML_ENCODING.test(attributeIn(attributes, 'encoding') ?? '')
  return MATH_HOLDS_HTML.test(name)
}
