import { firstWhere } from '../../shared/search.js'
import { type LineRole, MarkdownMask } from './blocks.js'

export interface ParsedMarkdown {
  /** The same text, with all that is not HTML blanked. */
  markup: string
  /** One for each line after the front matter. */
  roles: LineRole[]
  /** Those that are written in Markdown. `at` is an offset in the heading or at its end. */
  headings: { at: number; level: number; inline: string }[]
}

/** Reads a whole text once, for its tags, its lines and its headings. */
export function parseMarkdown(text: string): ParsedMarkdown {
  const parsed: ParsedMarkdown = { markup: '', roles: [], headings: [] }
  const mask = new MarkdownMask((part) => {
    parsed.markup += part
  })
  mask.onLine = (role) => parsed.roles.push(role)
  mask.onHeading = (level, inline) => parsed.headings.push({ at: parsed.markup.length, level, inline })
  mask.write(text)
  mask.end()
  return parsed
}

/** The index of the line that holds an offset, or -1 before the first. */
export const lineAt = (roles: LineRole[], offset: number): number =>
  firstWhere(roles, ({ start }) => start > offset) - 1
