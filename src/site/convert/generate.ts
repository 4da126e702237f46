/** Runs the option `generate`, and checks what it gives. */
import { posix } from 'node:path'
import { Failed, framesOf, type RawDiagnostic, shortPath } from '../../compile/diagnostics.js'
import { describe } from '../../render/engine/errors.js'
import type { Path } from '../../shared/node/paths.js'
import type { FolderSettings } from '../settings.js'
import type { GeneratedFile, SiteContext } from './types.js'

/** Matches a path that is absolute, leads upwards, names a folder, or that some system cannot store. */
const NO_OUTPUT = /^\/|^\.\.?(?:\/|$)|\/$|[\\:\0]/

function problemOf(file: GeneratedFile, taken: Map<string, string>, assets: string): string | undefined {
  if (
    typeof file?.path !== 'string' ||
    !(typeof file.content === 'string' || file.content instanceof Uint8Array)
  )
    return 'generate must give a list of { path, content }, with the content as a string or a Uint8Array.'
  const name = posix.normalize(file.path)
  if (NO_OUTPUT.test(name))
    return `generate gives the path ${JSON.stringify(file.path)}, which is no file in the output. Write one such as "tags/tea.html".`
  const owner = name.startsWith(`${assets}/`) ? 'the assets' : taken.get(name.toLowerCase())
  return owner && `generate gives the path ${name}, which is taken by ${owner}. Choose another.`
}

/** The generated files by their names in the output. `sources` has the site's other files. Throws `Failed`. */
export async function generateFiles(
  { generate, optionsFiles, assets }: FolderSettings,
  context: SiteContext,
  sources: ReadonlyMap<string, Path>,
): Promise<Map<string, GeneratedFile>> {
  const file = shortPath(optionsFiles[0] ?? '.')
  const generated = new Map<string, GeneratedFile>()
  if (!generate) return generated
  let given: readonly GeneratedFile[]
  try {
    given = await generate(context)
  } catch (error) {
    throw new Failed([{ file, problem: `generate failed: ${describe(error)}`, stack: framesOf(error) }])
  }

  // Two names that differ in case are one file on some systems.
  const taken = new Map([...sources].map(([name, path]) => [name.toLowerCase(), shortPath(path)]))
  const failures: RawDiagnostic[] = []
  for (const each of [given].flat()) {
    const problem = problemOf(each, taken, assets)
    if (problem) failures.push({ file, problem })
    if (problem) continue
    generated.set(posix.normalize(each.path), each)
    taken.set(posix.normalize(each.path).toLowerCase(), 'an earlier file of generate')
  }
  if (failures.length > 0) throw new Failed(failures)
  return generated
}
