import { attributeKey, attributeProps } from '../../src/shared/digest.js'
import { parseInert } from '../../src/shared/dom-vnode.js'
import type { Props } from '../../src/shared/match-props.js'
import { unshadowed } from '../../src/shared/unshadowed.js'

/** The attributes for which `false` is written as "false", and does not remove the attribute. */
const SPELLED_OUT = /^(?:aria-|data-|draggable|spellcheck|contenteditable)/i
const NATIVE_STATE = /^(?:value|checked|selected|open)$/

function setStyle({ style }: HTMLElement, rules: Props): void {
  style.cssText = ''
  for (const [name, value] of Object.entries(rules)) {
    const property = name.startsWith('--') ? name : name.replace(/[A-Z]/g, '-$&').toLowerCase()
    // The server adds px where a number needs it. Both forms are set here, and the browser keeps the last valid one.
    if (value != null)
      for (const unit of typeof value === 'number' ? ['px', ''] : [''])
        style.setProperty(property, value + unit)
  }
}

/** `html` may be a `TrustedHTML`, and stays one. */
function setContent(element: Element, html: string): void {
  if (`${html}` === element.innerHTML) return
  const [nodes, shown] = [parseInert(html), unshadowed(element).childNodes]
  if (nodes.length !== shown.length || nodes.some((node, at) => !node.isEqualNode(shown[at])))
    element.innerHTML = html
}

const isCustom = (element: Element): boolean => element.localName.includes('-')

/** Sets the props that only a DOM property can hold, and that the server's markup therefore lacks. */
export function setProperties(element: Element, props: Props): void {
  for (const [prop, value] of attributeProps(props)) {
    const isRich = isCustom(element) && typeof value === 'object' && value && prop !== 'style'
    if (prop in element && (isRich || prop === 'indeterminate')) (element as unknown as Props)[prop] = value
  }
}

/**
 * Preact's hydration leaves attributes alone, but a store or the clock may have changed since the server rendered. This
 * sets the attributes that the component names. It removes another only if `wasOurs` says that an earlier render wrote
 * it. With `isChanged`, the visitor's edits to the element stay.
 */
export function syncAttributes(
  element: Element,
  props: Props,
  wasOurs: (key: string) => boolean,
  isChanged?: boolean,
): void {
  const properties = element as unknown as Props
  const unnamed = new Map(
    unshadowed(element)
      .getAttributeNames()
      .map((name) => [attributeKey(name), name]),
  )
  for (const [prop, value] of attributeProps(props)) {
    const key = attributeKey(prop)
    const name = unnamed.get(key) ?? (/^(?:class|for)$/.test(key) ? key : prop)
    if (key === 'id' && value == null) continue
    unnamed.delete(key)
    if (isChanged && (NATIVE_STATE.test(key) || prop === 'dangerouslySetInnerHTML')) continue

    const isObject = typeof value === 'object' && value !== null
    if (prop === 'dangerouslySetInnerHTML')
      value && setContent(element, ((value as Props).__html ?? '') as string)
    else if (prop === 'style' && isObject) setStyle(element as HTMLElement, value as Props)
    else if (isObject && isCustom(element) && prop in element) continue
    else if (
      prop in element &&
      (NATIVE_STATE.test(key) || (typeof value === 'boolean' && typeof properties[prop] === 'boolean'))
    ) {
      if ((value != null || key === 'open') && properties[prop] !== value) properties[prop] = value
    } else if (value == null || (value === false && !SPELLED_OUT.test(prop)))
      unshadowed(element).removeAttribute(name)
    else {
      const text = value === true && !SPELLED_OUT.test(prop) ? '' : `${value}`
      if (unshadowed(element).getAttribute(name) !== text) unshadowed(element).setAttribute(name, text)
    }
  }
  // A custom element sets attributes on itself, and a person resizes a textarea by its style.
  for (const [key, name] of isCustom(element) ? [] : unnamed) {
    const isKept =
      NATIVE_STATE.test(key) ||
      /^(?:dataisland|island$|id$)/.test(key) ||
      (key === 'style' && element.localName === 'textarea')
    if (!isKept && wasOurs(key)) unshadowed(element).removeAttribute(name)
  }
}
