import type { Props } from '../shared/match-props.js'
import { listed } from './rules.js'
import type { AttributeOptions } from './types.js'

/**
 * Matches event handlers, `srcdoc`, `__proto__`, `protocol`, `innerHTML`, `outerHTML`, the attributes of an island, and invalid
 * names. Preact sets some of those as properties.
 */
const RUNS_CODE = /^(on|srcdoc|_*proto|island$|data-island)|erhtml|[^\w.:-]/i
const TAKES_URL = /href|src|action|^(data|poster|ping|cite|background|to|from|values)$/i
const SCRIPT_URL = /(^|[;,])(java|vb)script:|^data:(?!image)[^,]*(ml|script)/i
/** The boolean attributes that are properties too, where an empty string would be false. */
const BOOLEAN =
  /^(async|autofocus|autoplay|checked|controls|default|defer|disabled|hidden|inert|loop|multiple|muted|open|required|reversed|selected)$/

/** Whether an attribute passes the default rules and `blockAttributes`. A function can only come from a binding. */
export const isAllowed = (name: string, value: unknown, options: AttributeOptions): boolean =>
  !listed(options.blockAttributes, name) &&
  (options.trusted ||
    typeof value === 'function' ||
    // Browsers ignore control characters before a URL, and tabs and line ends in it.
    !(RUNS_CODE.test(name) || (TAKES_URL.test(name) && SCRIPT_URL.test(`${value}`.replace(/[\0- ]/g, '')))))

/** In quotes or parentheses, as in a data URL, a `;` ends no declaration and `/*` starts no comment. */
const styleObject = (css: string): Props =>
  Object.fromEntries(
    [
      ...css
        .replace(/("[^"]*"|'[^']*'|\([^()]*\))|\/\*.*?(\*\/|$)/gs, '$1')
        .matchAll(/([\w-]+)\s*:?\s*(("[^"]*"|'[^']*'|\([^()]*\)|[^;])*)/g),
    ].map(([, name, value]) => [
      name[1] === '-' ? name : name.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase()),
      value,
    ]),
  )

/**
 * Props for an element from its attributes, without those that are dropped by default. With its name as `tag`,
 * the value of an `input` becomes a default, so that it can be edited.
 */
export function attributesToProps(
  attributes: Readonly<Record<string, unknown>>,
  options: AttributeOptions = {},
  tag?: string,
): Props {
  const props: Props = {}
  for (let [name, value] of Object.entries(attributes)) {
    if (!isAllowed(name, value, options)) continue
    if (BOOLEAN.test(name) && value === '') value = true
    if (name === 'checked') name = 'defaultChecked'
    if (name === 'value' && tag === 'input') name = 'defaultValue'
    // In upper case, a name means nothing to Preact and is set as an attribute.
    if (/^(on|(ref|key|children|translate|draggable|spellcheck)$)/.test(name) && typeof value === 'string') {
      name = name.toUpperCase()
    }
    if (options.library) {
      if (name === 'style' && typeof value === 'string') value = styleObject(value)
      // React 18 writes the props of a custom element as they are named.
      if (!tag?.includes('-')) name = name === 'class' ? 'className' : name === 'for' ? 'htmlFor' : name
    }
    props[name] = value
  }
  return props
}
