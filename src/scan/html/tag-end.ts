/** Where a tag's reader stands: the states of HTML 13.2.5.8 and 13.2.5.32 to 13.2.5.40, merged where alike. */
enum At {
  TagName,
  Gap,
  Slash,
  Name,
  BeforeValue,
  DoubleQuoted,
  SingleQuoted,
  Unquoted,
}

const GREATER = 62
const LETTERS = 65
const SLASH = 47
export const EQUALS = 61
const DOUBLE_QUOTE = 34
const SINGLE_QUOTE = 39

export const isSpace = (code: number): boolean =>
  code === 32 || code === 10 || code === 9 || code === 13 || code === 12

export const endsTagName = (code: number): boolean =>
  code < LETTERS && (code === GREATER || code === SLASH || isSpace(code))

/** Finds the `>` that ends a tag, in one text or over several. */
export class TagEnd {
  /** Whether the last tag found ended in `/>`. */
  selfClosing = false
  #at = At.TagName

  /** Starts in or right after a tag's name. Returns the offset after the `>`, or -1 to be called again. */
  find(text: string, from: number): number {
    let at = this.#at
    for (let index = from; index < text.length; index++) {
      if (at === At.DoubleQuoted || at === At.SingleQuoted) {
        index = text.indexOf(at === At.DoubleQuoted ? '"' : "'", index)
        if (index < 0) break
        at = At.Gap
        continue
      }
      const code = text.charCodeAt(index)
      if (code === GREATER) {
        this.selfClosing = at === At.Slash
        this.#at = At.TagName
        return index + 1
      }
      // Most of a tag is letters, which never change the state inside a name.
      if (at !== At.Name || code < LETTERS) at = step(at, code)
    }
    this.#at = at
    return -1
  }
}

function step(at: At, code: number): At {
  if (isSpace(code)) return at === At.Name || at === At.BeforeValue ? at : At.Gap
  if (at === At.BeforeValue) {
    if (code === DOUBLE_QUOTE) return At.DoubleQuoted
    return code === SINGLE_QUOTE ? At.SingleQuoted : At.Unquoted
  }
  if (at === At.Unquoted) return at
  if (code === SLASH) return At.Slash
  if (at === At.TagName) return at
  return at === At.Name && code === EQUALS ? At.BeforeValue : At.Name
}
