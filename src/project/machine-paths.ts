import type { Compiled } from '../compile/compiled.js'
import type { Finding } from '../node/diagnostics.js'
import { spellingsOf } from '../node/paths.js'
import type { Page } from '../render/page.js'

/** Warns of a path of this machine that components have put in a page, where it leads nowhere. */
export function findMachinePaths(
  { folder, project }: Compiled,
  page: Page,
  source: string,
  html: string,
): Finding[] {
  // A short project path such as `/app` would match ordinary links.
  const root = project.split('/').length > 2 ? project : folder
  const start = ['file:///', ...spellingsOf(root).map((path) => page.encode(path))].find(
    (text) => html.includes(text) && !source.includes(text),
  )
  if (!start) return []
  const [rest] = html.slice(html.indexOf(start) + start.length).split(/[\t-\r "'<>)]/, 1)
  const [file, found] = [page.options.filename as string, page.decode(start + rest)]
  const problem = `A component wrote ${found}, which is a path of this machine. For a file's URL, import it: import url from './file.png'.`
  return [{ file, problem }]
}
