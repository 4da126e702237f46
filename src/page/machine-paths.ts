import { pathToFileURL } from 'node:url'
import type { Compiled } from '../compile/compiled.js'
import type { Diagnostic } from '../compile/diagnostics.js'

/** Warns of a path of this machine that components have put in a page, where it leads nowhere. */
export function findMachinePaths(
  { folder, project }: Compiled,
  file: string,
  source: string,
  html: string,
): Diagnostic[] {
  // A project at `/app` would be found in every link that starts so.
  const root = project.split(/[\\/]/).length > 2 ? project : folder
  const start = ['file:///', root, pathToFileURL(root).pathname].find(
    (text) => html.includes(text) && !source.includes(text),
  )
  if (!start) return []
  const found = /^[^\s"'<>)]*/.exec(html.slice(html.indexOf(start)))?.[0]
  const message = `${file}: A component wrote ${found}, which is a path of this machine. For a file's URL, import it: import url from './file.png'.`
  return [{ file, message }]
}
