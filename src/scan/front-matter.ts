/** Finds the YAML between `---` lines, or the TOML between `+++` lines, at the top of a page. */

export const LONGEST_FRONT_MATTER = 2 ** 20

const OPENING = /^\uFEFF?(---|\+\+\+)[ \t]*(?:\r\n?|\n)/
const START_OF_OPENING = /^\uFEFF?(?:-{0,3}|\+{0,3})[ \t]*$/
const CLOSING = { yaml: /^(?:---|\.\.\.)[ \t]*$\r?\n?/m, toml: /^\+\+\+[ \t]*$\r?\n?/m }
/** A line that gives a name its value. Without one, the two `---` lines are Markdown's rules, and a `#` starts a heading. */
const ENTRY = /^[ \t]*(?:\{|[^\s#].*:(?:\s|$))/m

export interface FrontMatter {
  language: keyof typeof CLOSING
  /** The text between the two fences, and its offset. */
  source: string
  start: number
  /** Where the page's content starts. */
  end: number
}

function fencedStart(text: string): FrontMatter | undefined {
  const [opening, fence] = OPENING.exec(text) ?? []
  if (!opening) return undefined
  const language = fence === '---' ? 'yaml' : 'toml'
  const start = opening.length
  const closing = CLOSING[language].exec(text.slice(start, LONGEST_FRONT_MATTER))
  if (!closing) return undefined
  const sourceEnd = start + closing.index
  return { language, source: text.slice(start, sourceEnd), start, end: sourceEnd + closing[0].length }
}

export function findFrontMatter(text: string): FrontMatter | undefined {
  const found = fencedStart(text)
  return found?.language === 'yaml' && found.source.trim() && !ENTRY.test(found.source) ? undefined : found
}

export const frontMatterLength = (text: string): number => findFrontMatter(text)?.end ?? 0

/** For a stream: whether more text is needed to tell how long the front matter is. */
export function awaitsFrontMatter(start: string): boolean {
  if (start.length >= LONGEST_FRONT_MATTER) return false
  return OPENING.test(start)
    ? (fencedStart(start)?.end ?? start.length) === start.length
    : START_OF_OPENING.test(start)
}

/** A byte order mark stays. */
export function withoutFrontMatter(text: string): string {
  const length = frontMatterLength(text)
  return length === 0 ? text : (text[0] === '\uFEFF' ? '\uFEFF' : '') + text.slice(length)
}
