/** Which page each source of the option `convert` becomes. */
import { posix } from 'node:path'
import { type RawDiagnostic, shortPath } from '../../compile/diagnostics.js'
import { join, type Path } from '../../shared/node/paths.js'
import type { Converter, Converters } from './types.js'

/** The longest extension wins, so `.slides.md` may have a converter of its own. */
function extensionOf(name: string, convert: Converters): string | undefined {
  const fitting = Object.keys(convert).filter((extension) =>
    name.toLowerCase().endsWith(extension.toLowerCase()),
  )
  return fitting.sort((a, b) => b.length - a.length)[0]
}

export const converterOf = (name: string, convert: Converters): Converter =>
  convert[extensionOf(name, convert) as string]

/**
 * Gives each source in `files` the name of its page. `converted` has the source's own name for each such page. Of two
 * sources for one page, the first stays listed.
 */
export function withPageNames(files: Map<string, Path>, convert: Converters, input: Path) {
  const pageOf = (name: string): string => {
    const extension = extensionOf(name, convert)
    return extension ? `${name.slice(0, -extension.length)}.html` : name
  }
  const taken = new Set([...files.keys()].map(pageOf))
  const named = new Map<string, string>()
  const converted = new Map<string, string>()
  const failures: RawDiagnostic[] = []
  const warnings: RawDiagnostic[] = []
  for (const source of files.keys()) {
    const file = shortPath(join(input, source))
    const isConverted = extensionOf(source, convert) !== undefined
    const index = posix.join(posix.dirname(source), 'index.htm')
    const isIndex =
      isConverted &&
      /(?:^|\/)readme\.html$/i.test(pageOf(source)) &&
      !taken.has(index) &&
      !taken.has(`${index}l`)
    const name = isIndex ? `${index}l` : pageOf(source)
    const other = named.get(name)
    if (other) {
      const problem = `This and ${shortPath(join(input, other))} would both become ${name}. Rename one of them.`
      failures.push({ file, problem })
      continue
    }
    named.set(name, source)
    if (isConverted) converted.set(name, source)
    else if (/\.(?:mdx|markdown)$/i.test(source)) {
      const problem = `This is copied, and is no page, since the option convert has nothing for ${posix.extname(source)}.`
      warnings.push({ file, problem, hint: `not converted ${posix.extname(source)}` })
    }
  }
  const renamed = new Map([...named].map(([name, source]) => [name, files.get(source) as Path]))
  return { files: renamed, converted, failures, warnings }
}
