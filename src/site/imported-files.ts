/**
 * A module among the pages that components or the options import is the server's code, unless the browser needs it too. So it
 * is copied only if a page links it, an island imports it, or `include` names it.
 */

import { readFileSync } from 'node:fs'
import { SERVER_METHOD } from '../compile/browser/server-only.js'
import type { Compiled } from '../compile/compiled.js'
import { urlOf } from '../project/urls.js'
import { tagAttribute, tagsIn } from '../scan/html/outline.js'
import type { Path } from '../shared/node/paths.js'
import type { FolderSettings } from './settings.js'
import { includer } from './sources.js'

/** Those of the modules among the pages that are imported. */
export function importedModules(
  files: ReadonlyMap<string, Path>,
  { files: components }: Compiled,
  { optionsFiles, include }: FolderSettings,
): Map<string, Path> {
  const imported = new Set([...optionsFiles, ...[...new Set(components.map(({ inputs }) => inputs))].flat()])
  const includes = includer(include)
  return new Map([...files].filter(([name, path]) => imported.has(path) && !includes(name, false, false)))
}

/** The names among `modules` that the page at `name` has in a `src` or an `href`. */
export function linkedModules(
  html: string,
  name: string,
  modules: readonly string[],
  base: string,
): string[] {
  if (!modules.some((each) => html.includes(each.slice(each.lastIndexOf('/') + 1)))) return []
  const page = `http://localhost${urlOf(base, name)}`
  const linked = new Set<string>()
  for (const tag of tagsIn(html)) {
    const url = tagAttribute(html, tag, 'src') ?? tagAttribute(html, tag, 'href')
    if (url && URL.canParse(url, page)) linked.add(new URL(url, page).href.replace(/[?#].*/, ''))
  }
  return modules.filter((each) => linked.has(`http://localhost${urlOf(base, each)}`))
}

/** The names of the modules that the browser needs: the `linked` ones with all that they import, and those `ofIslands`. */
export function publicModules(
  modules: ReadonlyMap<string, Path>,
  linked: Iterable<string>,
  ofIslands: Iterable<Path>,
  { importers }: Compiled,
): string[] {
  const paths = new Set([...linked].map((name) => modules.get(name)))
  for (const path of paths)
    for (const each of modules.values()) if (importers.get(each)?.has(path as Path)) paths.add(each)
  const bundled = new Set(ofIslands)
  // The bundle has a module without its server methods, and a copy would have them.
  const isWhole = (path: Path): boolean =>
    bundled.has(path) && !SERVER_METHOD.test(readFileSync(path, 'utf8'))
  return [...modules].flatMap(([name, path]) => (paths.has(path) || isWhole(path) ? name : []))
}
