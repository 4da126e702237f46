/** A generator renders a page after its converter and its layouts, so the page's lines are not those of its file. */
import { readFileSync } from 'node:fs'
import { type Finding, findingAt } from '../../node/diagnostics.js'
import { isFile } from '../../node/paths.js'
import { mayBeFrontMatter } from '../../render/front-matter.js'
import { Locator } from '../../scan/lines.js'

function offsetsOf(piece: string, text: string): number[] {
  const offsets: number[] = []
  for (let at = text.indexOf(piece); at >= 0; at = text.indexOf(piece, at + 1)) offsets.push(at)
  return offsets
}

/** Moves each place in `page` to the same tag in `file`. If that tag does not occur as often in both, the line is dropped. */
export function relocate(findings: Finding[], file: string, page: string): Finding[] {
  const original = findings.length > 0 && isFile(file) ? readFileSync(file, 'utf8') : page
  if (original === page) return findings
  const lineStarts = [
    page[0] === '\uFEFF' ? 1 : 0,
    ...Array.from(page.matchAll(/\r\n?|\n/g), (end) => end.index + end[0].length),
  ]
  return findings.map((finding) => {
    const { line, column, excerpt: _, problem, ...rest } = finding
    // Front matter that the page lacks was read from the file itself.
    if (
      !(line && column && rest.file === file) ||
      (problem.startsWith('The front matter') && !mayBeFrontMatter(page))
    )
      return finding
    const offset = lineStarts[line - 1] + column - 1
    const start = page[offset] === '&' ? offset : Math.max(0, page.lastIndexOf('<', offset))
    const [tag] = /^[^>\r\n]{1,200}>?/.exec(page.slice(start, start + 201)) ?? ['<']
    const [inPage, inFile] = [offsetsOf(tag, page), offsetsOf(tag, original)]
    if (inPage.length !== inFile.length || offset - start >= tag.length)
      return { ...rest, problem: `${problem}\n  In the page that is made from it: ${tag}` }
    return {
      ...rest,
      ...findingAt(file, new Locator(original), inFile[inPage.indexOf(start)] + offset - start, problem),
    }
  })
}
