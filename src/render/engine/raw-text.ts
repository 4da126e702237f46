/** Preact escapes the children of `script` and `style` as HTML text, which a browser does not decode there. */
import { type ComponentChildren, Fragment, isValidElement, toChildArray, type VNode } from 'preact'
import type { Props } from '../../shared/match-props.js'
import { secret } from '../../shared/placeholders.js'
import { languageOf, safeSpelling } from '../../shared/script-text.js'
import { isSignal } from '../../shared/signals.js'
import { isVerbatim, verbatim } from '../../shared/verbatim.js'

/** The children as texts and vnodes, with fragments and signals opened. */
const partsOf = (children: unknown): (string | VNode<Props>)[] =>
  toChildArray(children as ComponentChildren).flatMap((child) => {
    if (isSignal(child)) return partsOf(child.peek())
    if (!isValidElement(child))
      return typeof child === 'object' || typeof child === 'function' ? [] : `${child}`
    return child.type === Fragment && !isVerbatim(child)
      ? partsOf(child.props.children)
      : (child as VNode<Props>)
  })

/** A slot and `raw()` are markup that the author wrote, and an element escapes its own text. */
const isMarkup = (vnode: VNode<Props>): boolean =>
  typeof vnode.type === 'string' || isVerbatim(vnode) || 'rawMarkup' in vnode.props || 'slot' in vnode.props

/** The children of a `script` or a `style`, with their text in a spelling that is safe to write unescaped. */
export function rawChildren(tag: string, { type, children }: Props): ComponentChildren {
  const parts = partsOf(children)
  const vnodes = parts.filter((part) => typeof part !== 'string')
  if (!vnodes.every(isMarkup))
    throw new Error(`it renders a component in a <${tag}>. Give the ${tag} its text as a string.`)

  // The texts are spelled as one, since a string literal may begin before a slot and end after it.
  const gap = `\x01${secret()}\x01`
  const text = parts.map((part) => (typeof part === 'string' ? part : gap)).join('')
  return safeSpelling(text, languageOf(tag, type))
    .split(gap)
    .flatMap((spelled, at) => [verbatim(spelled), vnodes[at]])
}
