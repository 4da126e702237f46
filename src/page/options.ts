/** The options that every caller takes, and their checks. */
import type { CompileOptions } from '../compile/compiled.js'
import { shortPath, UsageError } from '../compile/diagnostics.js'
import { isFolder, projectOf, realPath } from '../compile/paths.js'
import { type RenderOptions, readOptions } from '../render/options.js'
import { DEFAULT_ASSETS, normalizeBase } from './urls.js'

/** The options of `createRenderer` that apply to a whole site. */
export type PageOptions = Pick<RenderOptions, 'data' | 'concurrency' | 'timeout' | 'limits'>

/** The options that the command, `dev` and the plugins share. */
export interface SiteOptions extends PageOptions {
  /** The folder of components. Default `components`. */
  components?: string
  /** Where the site is served from. Default `/`; `./` makes links relative. */
  base?: string
  /** The folder of the output for scripts, styles and imported files. Default `_competent`. */
  assets?: string
  /** Links the loader, and the styles of all components that are used, on every page. Default `false`. */
  everyPage?: boolean
  /** Merged into Vite's configuration. */
  vite?: object
}

export function folderOf(role: string, path: string): string {
  if (isFolder(path)) return realPath(path)
  throw new UsageError(`There is no folder of ${role} at ${shortPath(path)}.`)
}

export function checkedPageOptions(options: PageOptions): PageOptions {
  try {
    readOptions(options)
  } catch (error) {
    throw new UsageError((error as Error).message)
  }
  const { data, concurrency, timeout, limits } = options
  return { data, concurrency, timeout, limits }
}

export function readIslands(islands: readonly string[] = []): readonly string[] {
  if (Array.isArray(islands) && islands.every((key) => typeof key === 'string')) return islands
  throw new UsageError("islands must be a list of keys, such as ['x-counter'].")
}

export function checkIslands(listed: readonly string[], keys: ReadonlyMap<string, unknown>): void {
  const unknown = listed.find((key) => !keys.has(key))
  if (unknown !== undefined)
    throw new UsageError(
      `islands lists "${unknown}", which is no key. The keys are ${[...keys.keys()].join(', ')}.`,
    )
}

function readAssets(assets: unknown = DEFAULT_ASSETS): string {
  const folder = typeof assets === 'string' ? assets.replace(/^\.?\/|\/$/g, '') : ''
  if (folder.split('/').every((name) => /^[\w-][\w.-]*$/.test(name))) return folder
  throw new UsageError(
    `assets must be a folder in the output, such as "assets", not ${JSON.stringify(assets)}.`,
  )
}

export function readCompileOptions(options: SiteOptions, urls: CompileOptions['urls']): CompileOptions {
  const { vite } = options
  if (vite !== undefined && (typeof vite !== 'object' || vite === null || Array.isArray(vite)))
    throw new UsageError("vite must be an object with Vite's configuration, such as { plugins: [] }.")
  const folder = folderOf('components', options.components ?? 'components')
  const [base, assets] = [normalizeBase(options.base), readAssets(options.assets)]
  return { folder, project: projectOf(folder), base, assets, urls, mode: 'production', vite }
}
