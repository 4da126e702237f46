/** The input and the output of compiling. The output is plain data, so it can be sent to a worker thread. */

import type { Schema } from '../render/engine/schema.js'
import type { Path } from '../shared/node/paths.js'
import type { Part } from '../shared/record.js'
import type { RawDiagnostic } from './diagnostics.js'

/** An entry of the option `components`. A file or a package is a module whose exports are components. */
export type ComponentSource =
  /** The real path. */
  (
    | { kind: 'folder' | 'file'; path: Path }
    /** What one imports. */
    | { kind: 'package'; path: string }
  ) & { prefix?: string }

export const foldersOf = (sources: readonly ComponentSource[]): Path[] =>
  sources.flatMap(({ kind, path }) => (kind === 'folder' ? path : []))

/** The paths of the folders and the files. */
export const pathsOf = (sources: readonly ComponentSource[]): Path[] =>
  sources.flatMap(({ kind, path }) => (kind === 'package' ? [] : path))

export interface CompileOptions {
  components: readonly ComponentSource[]
  /** The first folder of components, or else the project's. It stands in messages that have no file. */
  folder: Path
  project: Path
  /** A URL prefix that ends in `/`, or `./`. */
  base: string
  /** The folder of the output that holds scripts, styles and imported files. */
  assets: string
  /** What importing a file gives on the server: a URL under `base`, a URL under `pageBase()`, or a data URL. */
  urls: 'base' | 'page' | 'inline'
  mode: 'development' | 'production'
  /** The user's configuration for Vite. */
  vite?: object | undefined
  /** The folder of pages, which Tailwind is to read. */
  pages?: Path
  /** The folder whose files are served as they are, under `base`. A URL from the root in CSS may name one. */
  publicDir?: Path | undefined
  /** Output folders, which hold neither components nor class names. */
  outputs?: Path[]
  /** What is to be said of the options, with each compilation. */
  hints?: RawDiagnostic[]
}

/** Files by their path in the output. */
export type Assets = Map<string, Uint8Array>

/** An export that may be a component. */
export interface Candidate {
  /** The index of its entry in the option `components`. */
  source: number
  /** Relative to its folder. An export of a listed module has the name of a file that would give its keys. */
  file: string
  /** The real path. For a package, that of its declarations if it has any. */
  path: Path
  packageName?: string | undefined
  /** `default`, the export that is named like the file, or any of a listed module. */
  exportName: string
  /** For an export of a listed file, the module that defines it, which is all that the browser needs. */
  origin?: { path: Path; exportName: string } | undefined
  commonJs: boolean
  /** That of its entry. */
  prefix?: string | undefined
  schema: Schema
}

export interface ComponentFile extends Candidate {
  /** The assets with the component's CSS. */
  styles: string[]
  /** The other assets that the component imports. */
  assets: string[]
  /** The component's file, and all files that it imports. */
  inputs: Path[]
}

/** The components, compiled for the server. */
export interface Compiled {
  components: readonly ComponentSource[]
  folder: Path
  project: Path
  /** The URL of a module whose default export has a function to import each of `files`. */
  entry: string
  /** Changes when the code or the styles do. */
  version: string
  files: ComponentFile[]
  /** Capitalised exports of the folders' files that are not registered, each with its file. */
  otherExports: Map<string, Path>
  assets: Assets
  /** The assets that have no hash in their names. */
  unhashed: string[]
  /** All assets with CSS, in the order in which any page links them. */
  styles: string[]
  /** Every file that was read. */
  inputs: Path[]
  /** For each input, the files that import it. */
  importers: Map<Path, Set<Path>>
  /** The stylesheets that pages link, and those that `import()` applies when it runs. */
  sheets: { linked: Path[]; lazy: Path[] }
  warnings: RawDiagnostic[]
}

/** The assets of the browser's code, by what needs them. */
export interface Scripts {
  /** The loader. */
  entry: string
  parts: Partial<Record<Part, string[]>>
  /** By key: all the scripts that an island needs to hydrate, and the CSS that it imports in the browser alone. */
  islands: Map<string, { scripts: string[]; styles: string[] }>
}

/** The browser's code for a site. */
export interface Bundle {
  assets: Assets
  /** The assets that have no hash in their names. */
  unhashed: string[]
  scripts: Scripts
  /** The files that it was made from, where we have built it. */
  inputs?: Path[]
  warnings: RawDiagnostic[]
}
