import type { CompileOptions } from './compiled.js'
import { type RawDiagnostic, shortPath } from './diagnostics.js'
import { assetPattern, usersOutput } from './vite.js'

/** The settings of the option `vite` that we set ourselves or that nothing reads, each with what to use instead. */
const OVERRULED: Record<string, string> = {
  root: 'Use the options input and components.',
  base: 'Use the option base.',
  publicDir: 'Put such files among the pages.',
  configFile: 'Import that file, and give its settings as the option vite.',
  'build.outDir': 'Use the option out.',
  'build.assetsDir': 'Use the option assets.',
  'build.rollupOptions.output': 'Write rolldownOptions.',
  'server.port': 'Use the option port.',
  'server.host': 'Use --host.',
  'server.proxy': 'Use competent dev --proxy.',
  ...Object.fromEntries(
    [
      ...['write', 'emptyOutDir', 'watch', 'lib', 'ssr', 'cssCodeSplit', 'rolldownOptions.input'].map(
        (name) => `build.${name}`,
      ),
      ...['https', 'open', 'headers', 'middlewareMode'].map((name) => `server.${name}`),
    ].map((name) => [name, 'Leave it out.']),
  ),
}

const valueAt = (settings: unknown, path: string): unknown =>
  path.split('.').reduce((value, name) => (value as Record<string, unknown> | undefined)?.[name], settings)

export function hintAtOverruled(options: CompileOptions): RawDiagnostic[] {
  const { vite, project, assets } = options
  const file = shortPath(project)
  const { assetFileNames } = usersOutput(options)
  const used = `${assets}/${assetPattern(options)}`
  const problem = `Assets are named ${used}. Of assetFileNames, only a file name with [hash] and [extname] counts. For the folder, use the option assets.`
  const hints = Object.entries(OVERRULED)
    .filter(([name]) => valueAt(vite, name) !== undefined)
    .map(([name, advice]) => ({
      file,
      hint: name,
      problem: `The option vite.${name} has no effect. ${advice}`,
    }))
  return assetFileNames && assetFileNames !== used
    ? [...hints, { file, hint: 'assetFileNames', problem }]
    : hints
}
