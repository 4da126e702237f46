/** A generator renders a page after its converter and its layouts, so the page's lines are not those of its file. */
import { readFileSync } from 'node:fs'
import { type Diagnostic, diagnosticAt } from '../../node/diagnostics.js'
import { isFile } from '../../node/paths.js'
import { Locator } from '../../scan/lines.js'

function offsetsOf(piece: string, text: string): number[] {
  const offsets: number[] = []
  for (let at = text.indexOf(piece); at >= 0; at = text.indexOf(piece, at + 1)) offsets.push(at)
  return offsets
}

/** Moves each place in `page` to the same tag in `file`. If that tag does not occur as often in both, the line is dropped. */
export function relocate(diagnostics: Diagnostic[], file: string, page: string): Diagnostic[] {
  const original = diagnostics.length > 0 && isFile(file) ? readFileSync(file, 'utf8') : page
  if (original === page) return diagnostics
  const lineStarts = [
    page[0] === '\uFEFF' ? 1 : 0,
    ...Array.from(page.matchAll(/\r\n?|\n/g), (end) => end.index + end[0].length),
  ]
  return diagnostics.map((diagnostic) => {
    const { line, column, message, ...rest } = diagnostic
    if (!(line && column && rest.file === file)) return diagnostic
    const offset = lineStarts[line - 1] + column - 1
    const start = page[offset] === '&' ? offset : Math.max(0, page.lastIndexOf('<', offset))
    const [tag] = /^[^>\r\n]{1,200}>?/.exec(page.slice(start, start + 201)) ?? ['<']
    const problem = message.slice(`${file}:${line}:${column}: `.length).replace(/(?:\n.*){2}$/, '')
    const [inPage, inFile] = [offsetsOf(tag, page), offsetsOf(tag, original)]
    if (inPage.length !== inFile.length || offset - start >= tag.length)
      return { ...rest, message: `${file}: ${problem}\n  In the page that is made from it: ${tag}` }
    return {
      ...rest,
      ...diagnosticAt(file, new Locator(original), inFile[inPage.indexOf(start)] + offset - start, problem),
    }
  })
}
