/** What the bundles for the server, the browser and the styles have in common. */
import { createHash } from 'node:crypto'
import { relative } from 'node:path'
import type { BuildOptions, Loader, OutputFile } from 'esbuild'
import { toSlashes } from './paths.js'

/** The folder of the output that holds scripts and styles. */
export const ASSETS = '_competent'

/** Files by their path in the output. */
export type Assets = Map<string, Uint8Array>

/** Components and the renderer must share one copy of these, so they are resolved from this package. */
export const SHARED = /^(?:preact|competent)(?:\/|$)/

const MEDIA = [
  'avif',
  'gif',
  'ico',
  'jpeg',
  'jpg',
  'png',
  'svg',
  'webp',
  'woff',
  'woff2',
  'ttf',
  'otf',
  'eot',
]

export const mediaAs = (loader: Loader): Record<string, Loader> =>
  Object.fromEntries(MEDIA.map((extension) => [`.${extension}`, loader]))

export const common = (root: string) =>
  ({
    absWorkingDir: root,
    outdir: ASSETS,
    bundle: true,
    format: 'esm',
    jsx: 'automatic',
    jsxImportSource: 'preact',
    loader: { '.js': 'jsx', '.css': 'empty', ...mediaAs('dataurl') },
    logLevel: 'silent',
    metafile: true,
    write: false,
  }) satisfies BuildOptions

export const assetsOf = (root: string, files: OutputFile[]): Assets =>
  new Map(files.map(({ path, contents }) => [toSlashes(relative(root, path)), contents]))

export const hash = (data: string | Uint8Array): string => createHash('sha1').update(data).digest('hex')
