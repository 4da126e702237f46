/** The server's side as one module that runs on another machine, or in a worker. */

import { isBuiltin } from 'node:module'
import { isAbsolute } from 'node:path'
import type { Plugin, Rolldown } from 'vite'
import { spellingsOf } from '../../shared/node/paths.js'
import { withoutServerMethods } from '../browser/server-only.js'
import type { Compiled, CompileOptions, ComponentFile } from '../compiled.js'
import { componentModule } from '../components/discover.js'
import { sharedModules } from '../shared-modules.js'
import { readSources } from '../sources.js'
import { tailwindSources } from '../styles/tailwind.js'
import { build, fileNames, virtualModules } from '../vite.js'
import { hasNativeCode, packageOf } from './packages.js'
import { withoutWorkers } from './server-build.js'

const ENTRY = 'competent:portable'
const COMPONENT = 'competent:component/'

export const componentId = ({ files }: Compiled, file: ComponentFile): string =>
  COMPONENT + files.indexOf(file)

/** A package with native code cannot be bundled, and is imported by its name. */
const withoutNativePackages = (): Plugin => ({
  name: 'competent:native',
  enforce: 'pre',
  resolveId: {
    filter: { id: /^[^./#\0]/ },
    async handler(id, importer, options) {
      const found = isBuiltin(id) || isAbsolute(id) ? null : await this.resolve(id, importer, options)
      const { folder } = packageOf(found?.id)
      return folder && hasNativeCode(folder) ? { id, external: true } : found
    },
  },
})

/** `problems` lists what ties the module to this machine. Throws `Failed`. */
export async function buildPortable(
  options: CompileOptions,
  compiled: Compiled,
  entry: string,
): Promise<{ code: string; problems: string[] }> {
  const { output } = await build(options, {
    plugins: [
      virtualModules(ENTRY, () => entry),
      virtualModules(COMPONENT, (index) => componentModule(compiled.files[Number(index)])),
      sharedModules(),
      withoutNativePackages(),
      withoutWorkers(),
      {
        name: 'competent:workers',
        config: () => ({ worker: { plugins: () => [withoutServerMethods(options)] } }),
      },
      readSources(options),
      tailwindSources(options),
    ],
    ssr: { ...(options.vite as { ssr?: object } | undefined)?.ssr, noExternal: true },
    environments: { ssr: { build: { minify: false } } },
    build: {
      ssr: true,
      rolldownOptions: {
        input: ENTRY,
        transform: { target: 'es2023', define: { 'process.env.NODE_ENV': '"production"' } },
        output: { ...fileNames(options), codeSplitting: false },
      },
    },
  })
  const { code, imports } = Object.values(output).find(({ type }) => type === 'chunk') as Rolldown.OutputChunk
  const packages = imports.filter((id) => !isBuiltin(id))
  const ownCode = code.replace(/^\s*\/\/#region.*/gm, '')
  const problems = [
    packages.length > 0 && `It imports ${packages.join(', ')}, which must be installed where it runs.`,
    spellingsOf(options.project).some((path) => ownCode.includes(path)) &&
      'A module uses import.meta.url or __dirname, which name files of this machine. Import what it reads, as in "./a.txt?raw".',
  ]
  return { code, problems: problems.filter((problem) => problem !== false) }
}
