/** A page that a converter or a layout has made has other lines than its source file. This moves diagnostics back to that file. */
import { readFileSync } from 'node:fs'
import { diagnosticAt, type RawDiagnostic } from '../compile/diagnostics.js'
import { findFrontMatter } from '../scan/front-matter.js'
import { escapePattern, NO_KEYS } from '../scan/keys.js'
import { Locator } from '../scan/lines.js'
import { markupOf } from '../scan/scanner.js'
import { isFile } from '../shared/node/paths.js'

const offsetsOf = (pattern: string, text: string): number[] =>
  Array.from(text.matchAll(new RegExp(pattern, 'g')), ({ index }) => index)

/** Moves each place in `page` to the same tag in `file`, whose text is `original`. A diagnostic whose tag cannot be traced loses its line. */
export function relocate(
  diagnostics: RawDiagnostic[],
  file: string,
  page: string,
  original = diagnostics.length > 0 && isFile(file) ? readFileSync(file, 'utf8') : page,
): RawDiagnostic[] {
  if (diagnostics.length === 0 || original === page) return diagnostics
  // Tags in Markdown code are masked, since the converter has made text of them.
  const format = /\.(?:mdx?|markdown)$/i.test(file) ? 'markdown' : 'html'
  const markup = markupOf(original, { keys: NO_KEYS, format, voids: true })
  const lineStarts = [
    page[0] === '\uFEFF' ? 1 : 0,
    ...Array.from(page.matchAll(/\r\n?|\n/g), (end) => end.index + end[0].length),
  ]
  return diagnostics.map((diagnostic) => {
    const { line, column, excerpt: _, problem, ...rest } = diagnostic
    // Front matter that the page lacks was read from the file itself.
    if (
      !(line && column && rest.file === file) ||
      (problem.startsWith('The front matter') && !findFrontMatter(page))
    )
      return diagnostic
    const offset = lineStarts[line - 1] + column - 1
    const start = page[offset] === '&' ? offset : Math.max(0, page.lastIndexOf('<', offset))
    const [tag] = /^[^>\r\n]{1,200}>?/.exec(page.slice(start, start + 201)) ?? ['<']
    const name = /^<\/?[a-z][^\s/>]*/i.exec(tag)?.[0]
    // A converter may add, drop and change tags. So the tag must occur equally often in both texts, whole or else by its name.
    const ways = [
      [escapePattern(tag), markup, offset - start],
      [escapePattern(tag), original, offset - start],
      ...(name ? [[`${escapePattern(name)}(?![^\\s/>])`, markup, 0] as const] : []),
    ] as const
    for (const [pattern, text, within] of offset - start < tag.length ? ways : []) {
      const [inPage, inFile] = [offsetsOf(pattern, page), offsetsOf(pattern, text)]
      if (inPage.length === inFile.length && inPage.includes(start))
        return {
          ...rest,
          ...diagnosticAt(file, new Locator(original), inFile[inPage.indexOf(start)] + within, problem),
        }
    }
    return { ...rest, problem: `${problem}\n  In the page that is made from it: ${tag}` }
  })
}
