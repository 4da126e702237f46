/** What every run of Vite has in common. */

import { basename, extname, posix } from 'node:path'
import {
  createBuilder,
  createLogger,
  type InlineConfig,
  mergeConfig,
  type Plugin,
  type Rolldown,
  type UserConfig,
} from 'vite'
import { hash } from '../shared/node/hash.js'
import { relative, safeName } from '../shared/node/paths.js'
import { ownChunk } from '../shared/own-files.js'
import type { Assets, CompileOptions } from './compiled.js'
import { Failed, type RawDiagnostic } from './diagnostics.js'
import { Inputs, noteInputs } from './inputs.js'
import { forOneBuild } from './plugin-lists.js'
import { standardLast, withoutLowering } from './styles/lowering.js'
import { errorsOf, warningOf } from './vite-messages.js'

let turn: Promise<unknown> = Promise.resolve()
/** Holds the user's NODE_ENV while `inMode` has replaced it. */
let replaced: { value: string | undefined } | undefined

export const usersNodeEnv = (): string | undefined => (replaced ? replaced.value : process.env.NODE_ENV)

/** Vite takes the mode from NODE_ENV while it reads its configuration, and leaves that set for the whole process. */
export function inMode<Result>(mode: string, configure: () => Promise<Result>): Promise<Result> {
  const result = turn.then(async () => {
    const before = process.env.NODE_ENV
    replaced = { value: before }
    process.env.NODE_ENV = mode
    try {
      return await configure()
    } finally {
      replaced = undefined
      if (before === undefined) delete process.env.NODE_ENV
      else process.env.NODE_ENV = before
    }
  })
  turn = result.catch(() => {})
  return result
}

/** A plugin that supplies a virtual module for each id that starts with `prefix`. */
export function virtualModules(prefix: string, load: (name: string) => string | Promise<string>): Plugin {
  return {
    name: prefix,
    enforce: 'pre',
    resolveId: { filter: { id: new RegExp(`^${prefix}`) }, handler: (id) => `\0${id}` },
    load: { filter: { id: new RegExp(`^\0${prefix}`) }, handler: (id) => load(id.slice(prefix.length + 1)) },
  }
}

/** The user's settings for the bundler's output. */
export function usersOutput({ vite }: CompileOptions): Rolldown.OutputOptions {
  const output = (vite as UserConfig | undefined)?.build?.rolldownOptions?.output
  return [output ?? {}].flat()[0] ?? {}
}

/**
 * The pattern for the names of stylesheets and imported files. Only the last segment of the user's counts, and only
 * with a hash, since pages and caches tell an asset by its folder and its hash.
 */
export function assetPattern(options: CompileOptions): string {
  const { assetFileNames: given } = usersOutput(options)
  const name = typeof given === 'string' ? posix.basename(given) : ''
  return /\[hash[\]:].*(?:\[extname\]|\.\[ext\])$/.test(name) ? name : '[name]-[hash][extname]'
}

export function fileNames(options: CompileOptions): Rolldown.OutputOptions {
  const { assets } = options
  const script = ({ name }: { name: string }): string => posix.join(assets, `${safeName(name)}-[hash].js`)
  return {
    entryFileNames: script,
    chunkFileNames: script,
    assetFileNames: ({ names: [name = ''] }) =>
      posix.join(assets, assetPattern(options).replaceAll('[name]', safeName(basename(name, extname(name))))),
  }
}

/** Names a CSS module's classes by its path and not its content, so that markup stays right while it is edited. */
export const scopedNames =
  (folder: string) =>
  (name: string, file: string): string => {
    const path = file.replace(/\?.*/, '')
    const stem = basename(path)
      .replace(/\..*/, '')
      .replace(/^(?=\d)|\W/g, '_')
    return `${stem}_${hash(relative(folder, path)).slice(0, 6)}_${name}`
  }

const PAGE_BASE = '__competentPageBase'
/** Compiled code asks for the placeholder when it runs, so that the code itself is the same in each build. */
export const importPageBase = (): string =>
  `import { pageBase as ${PAGE_BASE} } from ${JSON.stringify(ownChunk('placeholders').href)};`

/** Merges our defaults, the user's configuration and `own`, in rising precedence. */
export function configure(options: CompileOptions, own: InlineConfig): InlineConfig {
  const { folder, project, base, assets, urls } = options
  const fromAssets = (file: string): string =>
    file.startsWith(`${assets}/`)
      ? `.${file.slice(assets.length)}`
      : `${posix.relative(assets, '') || '.'}/${file}`
  const defaults: InlineConfig = {
    mode: options.mode,
    envPrefix: ['PUBLIC_', 'VITE_'],
    resolve: { tsconfigPaths: true },
    css: { modules: { generateScopedName: scopedNames(folder) }, ...withoutLowering(options.vite) },
    worker: { rolldownOptions: { output: fileNames(options) } },
    build: { reportCompressedSize: false, chunkSizeWarningLimit: Number.POSITIVE_INFINITY },
    experimental: {
      renderBuiltUrl(file, { hostType, ssr }) {
        // Vite makes no relative URL in the server's build, from which pages get their CSS.
        if (hostType === 'css') return base === './' ? fromAssets(file) : base + file
        if (ssr)
          return urls === 'page' ? { runtime: `${PAGE_BASE}() + ${JSON.stringify(file)}` } : base + file
        return base === './' ? { relative: true } : base + file
      },
    },
  }
  const publicDir = options.publicDir ?? false
  const fixed: InlineConfig = { configFile: false, root: project, base, publicDir, clearScreen: false }
  return mergeConfig(mergeConfig(defaults, options.vite ?? {}), { ...fixed, ...own })
}

export interface Built {
  output: Rolldown.OutputBundle
  warnings: RawDiagnostic[]
}

/** Builds in memory, and fills `inputs` in. Throws `Failed` with the places of what is wrong. */
export async function build(
  options: CompileOptions,
  own: InlineConfig,
  inputs = new Inputs(),
): Promise<Built> {
  const context = { folder: options.folder, files: () => inputs.files() }
  const logged = new Set<string>()
  const ours: RawDiagnostic[] = []
  const warn = (warning: string): unknown => logged.add(warning)
  const config = mergeConfig(configure(options, own), {
    logLevel: 'warn',
    build: {
      write: false,
      emptyOutDir: false,
      rolldownOptions: {
        preserveEntrySignatures: own.build?.rolldownOptions?.preserveEntrySignatures ?? 'strict',
        moduleTypes: { '.js': 'jsx' },
        checks: { pluginTimings: false },
        onLog: (level, log, print) =>
          log.meta?.diagnostic ? ours.push(log.meta.diagnostic) : print(level, log),
      },
    },
  } satisfies InlineConfig)
  config.customLogger = { ...createLogger('silent'), warn, warnOnce: warn }
  try {
    config.plugins = await forOneBuild([noteInputs(inputs), standardLast(), config.plugins])
    const builder = await inMode(options.mode, () => createBuilder(config, true))
    const { output } = (await builder.build(
      Object.values(builder.environments)[0],
    )) as Rolldown.RolldownOutput
    const warnings = [...ours, ...[...logged].flatMap((warning) => warningOf(warning, context))]
    return { output: Object.fromEntries(output.map((file) => [file.fileName, file])), warnings }
  } catch (error) {
    throw new Failed(errorsOf(error, context))
  }
}

/** The files whose name stays the same when their content changes: by the user's pattern for chunks, or from a plugin. */
export function unhashedAmong(output: Rolldown.OutputBundle, { assets }: CompileOptions): string[] {
  const isHashed = (file: Rolldown.OutputBundle[string]): boolean => {
    if (file.type === 'chunk') return file.preliminaryFileName !== file.fileName
    const mapped = file.fileName.endsWith('.map') && output[file.fileName.slice(0, -4)]
    if (mapped) return isHashed(mapped)
    // A worker's script comes as an asset with a whole file name, which `fileNames` has made.
    return (
      file.names.length > 0 ||
      (file.fileName.startsWith(`${assets}/`) && /-[\w-]{8}\.js$/.test(file.fileName))
    )
  }
  return Object.values(output).flatMap((file) => (isHashed(file) ? [] : file.fileName))
}

export const assetsOf = (files: (Rolldown.OutputChunk | Rolldown.OutputAsset)[]): Assets =>
  new Map(files.map((file) => [file.fileName, Buffer.from(file.type === 'chunk' ? file.code : file.source)]))
