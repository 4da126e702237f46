/** The options of every entry point, in one table, and the settings that are read from them. */

import type { CompileOptions } from '../compile/compiled.js'
import { readComponents } from '../compile/components/sources.js'
import { type RawDiagnostic, shortPath, UsageError } from '../compile/diagnostics.js'
import { checkVary } from '../http/caching.js'
import { describe } from '../render/engine/errors.js'
import { type RenderOptions, readOptions } from '../render/options.js'
import { attempt } from '../shared/maybe.js'
import { type Path, realPath } from '../shared/node/paths.js'
import { isOneTypoApart } from '../shared/typos.js'
import { DEFAULT_ASSETS, normalizeBase } from './urls.js'

/** The options of `createRenderer` that apply to a whole site. */
export type PageOptions = Pick<RenderOptions, 'data' | 'concurrency' | 'timeout' | 'limits'>

/** The options that the command, `dev` and the plugins share. */
export interface SiteOptions extends PageOptions {
  /**
   * A folder of components, a module (a file or a package) whose capitalised exports are components, or a list of
   * those. For one key, the earlier entry wins. The keys of an entry `{ from, prefix }` are the prefix and the whole
   * path. Default `components`.
   */
  components?: string | readonly (string | { from: string; prefix: string })[]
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
  /** The options file that the command read, which is not to be published, and then the files that it imports. @internal */
  optionsFiles?: string[]
}

export const ENTRY_POINTS = ['build', 'dev', 'render', 'createSite', 'Vite', 'Eleventy', 'server'] as const
export type EntryPoint = (typeof ENTRY_POINTS)[number]

interface Option {
  entryPoints: readonly EntryPoint[]
  /** The command's flag, without its dashes. */
  flag?: string
  /** An options file does not take it. */
  isForCode?: true
  /** Returns what is wrong with a value that was given, or throws that. */
  check?(value: never): string | false | undefined
}

const isListOf = (list: unknown, test: (text: string) => unknown): boolean =>
  Array.isArray(list) && list.every((each) => typeof each === 'string' && test(each))
const isUpTo = (most: number, value: number): boolean =>
  Number.isInteger(value) && value >= 0 && value <= most
const assetsFolder = (assets: string): string => assets.replace(/^\.?\/|\/$/g, '')

const LINKING = ENTRY_POINTS.filter((entryPoint) => entryPoint !== 'render')

export const OPTIONS: Record<string, Option> = {
  input: { entryPoints: ['build', 'dev'] },
  convert: {
    entryPoints: ['build', 'dev'],
    check: (convert: object) =>
      !(
        convert?.constructor === Object &&
        Object.entries(convert).every(
          ([name, each]) => /^(?:\.[\w-]+)+$/.test(name) && typeof each === 'function',
        )
      ) && "convert must have a function for each extension, such as { '.md': (text) => html }.",
  },
  generate: {
    entryPoints: ['build', 'dev'],
    check: (generate) =>
      typeof generate !== 'function' &&
      'generate must be a function that returns a list of { path, content }.',
  },
  out: { entryPoints: ['build', 'dev', 'createSite', 'server'], flag: 'out' },
  components: { entryPoints: ENTRY_POINTS, flag: 'components' },
  base: { entryPoints: ENTRY_POINTS.filter((entryPoint) => entryPoint !== 'Vite'), flag: 'base' },
  assets: {
    entryPoints: ENTRY_POINTS,
    flag: 'assets',
    check: (assets: unknown) =>
      !(
        typeof assets === 'string' &&
        isListOf(assetsFolder(assets).split('/'), (name) => /^[\w-][\w.-]*$/.test(name))
      ) && `assets must be a folder in the output, such as "assets", not ${JSON.stringify(assets)}.`,
  },
  vite: {
    entryPoints: ENTRY_POINTS,
    check: (vite: unknown) =>
      (typeof vite !== 'object' || vite === null || Array.isArray(vite)) &&
      "vite must be an object with Vite's configuration, such as { plugins: [] }.",
  },
  strict: { entryPoints: ['build', 'render', 'Vite', 'Eleventy', 'server'], flag: 'strict' },
  everyPage: { entryPoints: LINKING, flag: 'every-page' },
  inlineStyles: { entryPoints: LINKING, flag: 'inline-styles' },
  islands: {
    entryPoints: ['build', 'createSite', 'Eleventy', 'server'],
    check: (islands) =>
      !isListOf(islands ?? [], () => true) && "islands must be a list of keys, such as ['x-counter'].",
  },
  inPlace: { entryPoints: ['build'], flag: 'in-place' },
  include: {
    entryPoints: ['build', 'dev'],
    flag: 'include',
    check: (include) =>
      !isListOf([include].flat(), Boolean) &&
      'include must be a glob or a list of globs, such as ".github/**".',
  },
  exclude: {
    entryPoints: ['build', 'dev'],
    check: (exclude) =>
      !isListOf([exclude].flat(), Boolean) &&
      'exclude must be a glob or a list of globs, such as "drafts/**".',
  },
  data: { entryPoints: ENTRY_POINTS },
  vary: { entryPoints: ['server'], check: checkVary },
  onError: {
    entryPoints: ['server'],
    check: (onError) => typeof onError !== 'function' && 'onError must be a function.',
  },
  concurrency: { entryPoints: ENTRY_POINTS, check: (concurrency) => void readOptions({ concurrency }) },
  timeout: { entryPoints: ENTRY_POINTS, check: (timeout) => void readOptions({ timeout }) },
  limits: { entryPoints: ENTRY_POINTS, check: (limits) => void readOptions({ limits }) },
  incremental: { entryPoints: ['build'], flag: 'incremental' },
  workers: {
    entryPoints: ['build'],
    flag: 'workers',
    check: (workers) =>
      !isUpTo(256, workers) && 'The number of workers must be a whole number from 0 to 256.',
  },
  port: { entryPoints: ['dev'], flag: 'port' },
  shard: { entryPoints: ['build'], flag: 'shard', isForCode: true },
  host: { entryPoints: ['dev'], flag: 'host', isForCode: true },
  onProgress: { entryPoints: ['build'], isForCode: true },
  dev: { entryPoints: ['server'], isForCode: true },
}

/** The options of a project, after checking. */
export interface ProjectSettings extends CompileOptions {
  page: PageOptions
  everyPage: boolean
  inlineStyles: boolean
  /** The keys in the option `islands`, if it is set. */
  islands: readonly string[] | undefined
  optionsFiles: Path[]
}

/** Gives the options that this entry point takes, and throws for a bad one. */
function optionsOf(entryPoint: EntryPoint, given: object): SiteOptions & { islands?: readonly string[] } {
  const taken = Object.entries(OPTIONS).flatMap(([name, { entryPoints, check }]) => {
    const value = (given as Record<string, never>)[name]
    if (value === undefined || !entryPoints.includes(entryPoint)) return []
    const problem = attempt(() => check?.(value), describe)
    if (problem) throw new UsageError(problem as string)
    return [[name, value]]
  })
  return Object.fromEntries(taken)
}

/** `root` is what the paths in `components` are relative to. With `isLive`, the default folder of components need not exist yet. */
export function readProject(
  entryPoint: EntryPoint,
  given: object,
  { root = '.', isLive = false } = {},
): ProjectSettings {
  const options = optionsOf(entryPoint, given)
  const {
    data,
    concurrency,
    timeout,
    limits,
    everyPage = false,
    inlineStyles = false,
    islands,
    vite,
  } = options
  const places = readComponents(options.components, root, isLive)
  const base = normalizeBase(options.base)
  const file = shortPath(places.project)
  // Another entry point's option is no mistake, since one object may serve several.
  const hints = Object.keys(given)
    .filter((name) => !Object.hasOwn(OPTIONS, name) && !/^(?:optionsFiles|dryRun)$/.test(name))
    .map((name): RawDiagnostic => {
      const meant = Object.keys(OPTIONS).find((each) =>
        isOneTypoApart(name.toLowerCase(), each.toLowerCase()),
      )
      return {
        file,
        hint: name,
        problem: `"${name}" is not an option.${meant ? ` Did you mean ${meant}?` : ''}`,
      }
    })
  return {
    ...places,
    base,
    assets: assetsFolder(options.assets ?? DEFAULT_ASSETS),
    urls: entryPoint === 'render' ? 'inline' : base === './' ? 'page' : 'base',
    mode: isLive ? 'development' : 'production',
    vite,
    hints,
    page: { data, concurrency, timeout, limits },
    everyPage,
    inlineStyles,
    islands: islands ?? undefined,
    optionsFiles: (given as SiteOptions).optionsFiles?.map(realPath) ?? [],
  }
}
