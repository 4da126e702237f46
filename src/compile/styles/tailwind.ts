import type { Plugin } from 'vite'
import { dirname, join, type Path, pathOf, relative } from '../../shared/node/paths.js'
import { type CompileOptions, pathsOf } from '../compiled.js'

const IMPORTS_UTILITIES = /@import\s+["']tailwindcss(?:\/utilities(?:\.css)?)?["'](?![^;]*source\()/

/** Tells Tailwind to scan the pages and not our output. By default it follows .gitignore, which often has a generator's pages, and may lack our output. */
export function tailwindSources({
  components,
  project,
  pages,
  outputs = [],
  assets,
}: CompileOptions): Plugin {
  return {
    name: 'competent:tailwind',
    enforce: 'pre',
    transform: {
      order: 'pre',
      filter: { id: /\.css$/, code: IMPORTS_UTILITIES },
      handler(css, id) {
        const quoted = (path: Path): string => JSON.stringify(`./${relative(dirname(pathOf(id)), path)}`)
        const read = [...pathsOf(components), pages ?? project].filter((path) => path !== project)
        const built = outputs.map((out) => (out === pages ? join(out, assets) : out))
        const lines = [
          ...read.map((path) => `@source ${quoted(path)};`),
          ...built.map((path) => `@source not ${quoted(path)};`),
        ]
        return { code: `${css}\n${lines.join('\n')}`, map: null }
      },
    },
  }
}
