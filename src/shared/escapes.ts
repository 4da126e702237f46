export const unicodeEscape = (text: string): string =>
  text.replace(/./gs, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`)

export const cssEscape = (char: string): string => `\\${char.codePointAt(0)?.toString(16)} `

/**
 * The same CSS, with no `<` that could start a tag or a comment. The character after the `<` is escaped, since an escaped
 * `<` would stop being the operator of `(400px<width)`.
 */
export const withoutTags = (css: string): string =>
  css.replace(/(?<=<)[/!?]/g, '\\$&').replace(/(?<=<)[a-z]/gi, cssEscape)
