/** Corrects what preact-render-to-string would write for a vnode, so that the page has what Preact renders in a browser. */
import type { VNode } from 'preact'
import type { Props } from '../../shared/match-props.js'
import { rawChildren } from './raw-text.js'

/** The DOM properties that are on by default or inherited, with the word that turns each off. */
const OFF = new Map(
  Object.entries({ translate: 'no', autocorrect: 'off', spellcheck: 'false', contentEditable: 'false' }),
)

/** The DOM properties whose attribute is on whatever its value, so that `disabled={list.length && …}` must not be written as "0". */
const FLAGS =
  /^(?:allowFullscreen|async|autofocus|autoplay|checked|controls|default(?:Checked|Selected)?|defer|disabled|disable(?:PictureInPicture|RemotePlayback)|formNoValidate|hidden|inert|isMap|loop|multiple|muted|noModule|noValidate|open|playsInline|readOnly|required|reversed|selected|shadowRoot(?:Clonable|DelegatesFocus|Serializable)|trueSpeed)$/

export function correct(vnode: VNode<Props>): void {
  const { type, props } = vnode
  if (typeof type === 'object' && type && 'default' in type)
    throw new Error(
      "it renders a CommonJS package's default export, which in an ES module is all of its exports. Write import all from 'package', and then const Component = all.default ?? all.",
    )
  if (typeof type !== 'string') return
  if ((type === 'script' || type === 'style') && props.children != null && !props.dangerouslySetInnerHTML)
    vnode.props = { ...props, children: rawChildren(type, props) }
  for (const name in props) {
    const value = props[name]
    if (value !== false && (value !== 0 || name === 'contentEditable')) continue
    const written = OFF.get(name) ?? (value === 0 && FLAGS.test(name) ? false : undefined)
    if (written !== undefined && !type.includes('-')) vnode.props = { ...vnode.props, [name]: written }
  }
}
