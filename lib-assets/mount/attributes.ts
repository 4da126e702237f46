import { parseInert } from '../../src/common/dom-vnode.js'
import type { Props } from '../../src/common/match-props.js'

/** `strokeWidth`, `stroke-width` and `STROKEWIDTH` are one attribute. */
const plain = (name: string): string =>
  name
    .toLowerCase()
    .replace(/\W/g, '')
    .replace(/^(?:default(?=value|checked)|html(?=for)|xlink)|(?<=^class)name$/, '')

/** For these, `false` is a value and not an absence. */
const SPELLED_OUT = /^(?:aria-|data-|draggable|spellcheck|contenteditable)/i
const NATIVE_STATE = /^(?:value|checked|selected|open)$/

function setStyle({ style }: HTMLElement, rules: Props): void {
  style.cssText = ''
  for (const [name, value] of Object.entries(rules)) {
    const property = name.startsWith('--') ? name : name.replace(/[A-Z]/g, '-$&').toLowerCase()
    // The server adds px where a number needs it. Of the two, the browser keeps the last that is valid.
    if (value != null)
      for (const unit of typeof value === 'number' ? ['px', ''] : [''])
        style.setProperty(property, value + unit)
  }
}

function setContent(element: Element, html: string): void {
  if (html === element.innerHTML) return
  const [nodes, shown] = [parseInert(html), element.childNodes]
  if (nodes.length !== shown.length || nodes.some((node, at) => !node.isEqualNode(shown[at])))
    element.innerHTML = html
}

/**
 * Hydration takes the server's attributes on trust, but a store or the clock may have moved on. This makes them
 * those that the component has just rendered. With `isChanged`, what a person did to the element stays.
 */
export function syncAttributes(element: Element, props: Props, id: string, isChanged: boolean): void {
  const properties = element as unknown as Props
  const unclaimed = new Map(element.getAttributeNames().map((name) => [plain(name), name]))
  for (const [prop, value] of Object.entries(props)) {
    const key = plain(prop)
    const name = unclaimed.get(key) ?? (/^(?:class|for)$/.test(key) ? key : prop)
    if (key === 'id' && value == null) continue
    unclaimed.delete(key)
    if (typeof value === 'function' || /^(?:children|key|ref)$/.test(prop)) continue
    if (isChanged && (NATIVE_STATE.test(key) || prop === 'dangerouslySetInnerHTML')) continue

    const isObject = typeof value === 'object' && value !== null
    if (prop === 'dangerouslySetInnerHTML') value && setContent(element, `${(value as Props).__html ?? ''}`)
    else if (prop === 'style' && isObject) setStyle(element as HTMLElement, value as Props)
    else if (
      prop in element &&
      (NATIVE_STATE.test(key) ||
        (typeof value === 'boolean' && typeof properties[prop] === 'boolean') ||
        (isObject && element.localName.includes('-')))
    ) {
      if ((value != null || key === 'open') && properties[prop] !== value) properties[prop] = value
    } else if (value == null || (value === false && !SPELLED_OUT.test(prop))) element.removeAttribute(name)
    else {
      const text = value === true && !SPELLED_OUT.test(prop) ? '' : `${value}`
      if (element.getAttribute(name) !== text) element.setAttribute(name, text)
    }
  }
  for (const name of unclaimed.values()) {
    // A person resizes a textarea by its style.
    const isKept =
      NATIVE_STATE.test(name) ||
      name.startsWith('data-island') ||
      (name === 'id' && element.id === id) ||
      (name === 'style' && element.localName === 'textarea')
    if (!isKept) element.removeAttribute(name)
  }
}
