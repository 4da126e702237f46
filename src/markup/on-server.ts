import { INERT } from '../shared/inert.js'
import type { Props } from '../shared/match-props.js'
import type { Finish } from './convert.js'

/** The first word of the attributes that React spells in camel case. */
const FIRST_WORD =
  /^(access|auto|cell|char|col|content|cross|date|enc|form|frame|input|item|max|min|no(?!n)|plays|read|referrer|row|spell|src|tab|use)(?=[a-z]{3})/
const HYPHENATED = /^(?:xlink|xml|stroke|fill|stop|clip|font|text|http|accept)[-:]/

/** React writes the same HTML for `maxlength` and `maxLength`, but warns of the first. */
function reactName(name: string): string {
  const words = name.replace(FIRST_WORD, '$1-')
  if (words === name && !HYPHENATED.test(name)) return name
  return words.replace(/[-:](.)/g, (_, letter: string) => letter.toUpperCase())
}

function rename(props: Props, from: string, to: string): void {
  if (from === to) return
  props[to] = props[from]
  delete props[from]
}

export const onServer: Finish = ({ name }, props, { library }) => {
  for (const prop in props) {
    // `attributesToProps` puts these names in upper case only for the browser's sake.
    const plain =
      prop === 'TRANSLATE' || prop === 'DRAGGABLE' || prop === 'SPELLCHECK' ? prop.toLowerCase() : prop
    rename(props, prop, library ? reactName(plain) : plain)
  }
  const children = props.children as unknown[] | undefined
  // Unwrapping a single child frees its array, which spares the garbage collector on a large input.
  if (children?.length === 1 && name !== 'pre') props.children = children[0]
  if (library) return
  props[INERT] = undefined
  // A browser drops a line end right after these start tags, and Preact does not write a spare one.
  if (name === 'pre' && typeof children?.[0] === 'string' && children[0][0] === '\n') children.unshift('\n')
  if (name === 'textarea' && String(props.defaultValue)[0] === '\n')
    props.defaultValue = `\n${props.defaultValue}`
}
