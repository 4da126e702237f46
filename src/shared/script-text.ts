/**
 * Spells the text of a `script` or a `style` so that it means the same wherever the element lands. In HTML that text is
 * raw, in `svg` and `math` it is parsed for tags and character references, and in a `noscript` or a `textarea` it can end
 * that element. A component cannot know its place, so its text gets neither tags nor references.
 */

import { decodeHTML } from 'entities/decode'
import jsTokens from 'js-tokens'
import { cssEscape, unicodeEscape, withoutTags } from './escapes.js'

export type Language = 'css' | 'javascript' | 'json' | 'other'

export function languageOf(tag: string, type: unknown): Language {
  if (tag === 'style') return 'css'
  const name = `${type || ''}`.trim().toLowerCase()
  if (/^$|^module$|(?:java|ecma)script|^text\/partytown$/.test(name)) return 'javascript'
  return /json|^importmap|^speculationrules$/.test(name) ? 'json' : 'other'
}

const OPENS_TAG = /^<[a-z/!?]/i
const LONGEST_REFERENCE = 40

/** Whether an HTML parser would read a tag, a comment or a character reference at this offset. */
function startsMarkup(text: string, at: number): boolean {
  const [start] = /^.[^&]*/s.exec(text.slice(at, at + LONGEST_REFERENCE)) as RegExpExecArray
  return start[0] === '&' ? decodeHTML(start) !== start : OPENS_TAG.test(start)
}

const inCss = (css: string): string =>
  withoutTags(css).replace(/&(#?)(\w)/g, (same, hash, char, at, text) =>
    startsMarkup(text, at) ? `&${hash}${cssEscape(char)}` : same,
  )

const inJson = (json: string): string =>
  json.replace(/[<&]/g, (char, at) => (startsMarkup(json, at) ? unicodeEscape(char) : char))

/** In a string, a template, a comment or a regular expression. `following` is the code after it. */
function inLiteral(token: string, isPattern: boolean, following: string): string {
  // In `(?<name>` and `\k<name>`, the `<` is syntax, so the name's first letter is escaped.
  const parts = isPattern ? /(?:\(\?|\\k)<[a-z]|\\?[<&]|\\./gis : /\\?[<&]|\\./gs
  const code = token + following
  return token.replace(parts, (part, at) => {
    const last = part.at(-1) as string
    if (part.length > 2) return part.slice(0, -1) + unicodeEscape(last)
    if (!startsMarkup(code, at + part.length - 1)) return part
    return last === '<' ? '\\x3c' : '\\x26'
  })
}

/** Nothing in `(?<!a)` can be escaped, so it is written as `(?!(?<=a))`. */
function withoutNegativeLookbehind(pattern: string): string {
  const closers: string[] = []
  return pattern.replace(/\\.|\[(?:\\.|[^\\\]])*\]|\((?:\?<!)?|\)/gs, (part) => {
    if (part[0] === '(') closers.push(part === '(' ? ')' : '))')
    if (part === ')') return closers.pop() ?? part
    return part === '(?<!' ? '(?!(?<=' : part
  })
}

function inJavaScript(code: string): string {
  if (!/[<&]/.test(code)) return code
  let spelled = ''
  let start = 0
  for (const { type, value } of jsTokens(code)) {
    const end = start + value.length
    if (type === 'Punctuator') spelled += startsMarkup(code, end - 1) ? `${value} ` : value
    else if (type !== 'RegularExpressionLiteral') spelled += inLiteral(value, false, code.slice(end, end + 1))
    else spelled += inLiteral(withoutNegativeLookbehind(value), true, '')
    start = end
  }
  return spelled
}

function inOtherLanguage(text: string): string {
  const [tag] = /<[a-z/!?]/i.exec(text) ?? []
  if (!tag) return text
  throw new Error(
    `a <script> of its type has no way to escape "${tag}". Give the text as JSON, or if it is your own, through dangerouslySetInnerHTML.`,
  )
}

const SPELLINGS = { css: inCss, javascript: inJavaScript, json: inJson, other: inOtherLanguage }

/** Throws if the language has no safe spelling for the text. */
export const safeSpelling = (text: string, language: Language): string => SPELLINGS[language](text)

/** The language's own escape for a character, if it has one. A character reference means nothing in raw text. */
export function escapeIn(language: Language, char: string): string | undefined {
  if (language !== 'other') return language === 'css' ? cssEscape(char) : unicodeEscape(char)
}
