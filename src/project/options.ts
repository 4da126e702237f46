/** The options that every caller takes, and their checks. */
import type { CompileOptions } from '../compile/compiled.js'
import type { CompiledComponents } from '../compile/components/components.js'
import { readComponents } from '../compile/components/sources.js'
import { UsageError } from '../node/diagnostics.js'
import { type RenderOptions, readOptions } from '../render/options.js'
import { DEFAULT_ASSETS, normalizeBase } from './urls.js'

/** The options of `createRenderer` that apply to a whole site. */
export type PageOptions = Pick<RenderOptions, 'data' | 'concurrency' | 'timeout' | 'limits'>

/** The options that the command, `dev` and the plugins share. */
export interface SiteOptions extends PageOptions {
  /**
   * A folder of components, a module (a file or a package) whose capitalised exports are components, or a list of
   * those. For one key, the earlier entry wins. Default `components`.
   */
  components?: string | readonly string[]
  /** Where the site is served from. Default `/`; `./` makes links relative. */
  base?: string
  /** The folder of the output for scripts, styles and imported files. Default `_competent`. */
  assets?: string
  /** Links the loader, and the styles of all components that are used, on every page. Default `false`. */
  everyPage?: boolean
  /** Writes a page's stylesheets into `style` elements, up to 32 KB. Default `false`, since `default-src 'self'` forbids them. */
  inlineStyles?: boolean
  /** Merged into Vite's configuration. */
  vite?: object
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

/** `root` is what the paths in `components` are relative to. With `isLive`, the default folder may come later. */
export function readCompileOptions(
  options: SiteOptions,
  urls: CompileOptions['urls'],
  root = '.',
  isLive = false,
): CompileOptions {
  const { vite } = options
  if (vite !== undefined && (typeof vite !== 'object' || vite === null || Array.isArray(vite)))
    throw new UsageError("vite must be an object with Vite's configuration, such as { plugins: [] }.")
  const places = readComponents(options.components, root, isLive)
  const [base, assets] = [normalizeBase(options.base), readAssets(options.assets)]
  return { ...places, base, assets, urls, mode: 'production', vite }
}

export const ISLANDS_FOLDER = 'islands'

/** The keys that the browser gets. Listing one key of a component includes its other key too. */
export function islandKeys(
  { files, registry }: CompiledComponents,
  listed: readonly string[] = [],
): string[] {
  checkIslands(listed, files)
  const named = new Set(listed.map((key) => files.get(key)))
  return [...files].flatMap(([key, file]) =>
    named.has(file) ||
    (registry.defaultTriggers.get(key) ?? 'client:none') !== 'client:none' ||
    file.file.startsWith(`${ISLANDS_FOLDER}/`)
      ? key
      : [],
  )
}
