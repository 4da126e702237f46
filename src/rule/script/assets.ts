import { existsSync, readFileSync } from 'node:fs'
import { mkdir, writeFile } from 'node:fs/promises'
import { createRequire } from 'node:module'
import { join, resolve } from 'node:path'
import { ownFile } from '../../shared/own-files.js'

export const LIB = '__competent-lib.js'
/** The modules that a loader imports on demand. Each is an entry under `competent/runtime`. */
export const CHUNKS = ['mount', 'decode', 'slots', 'controls'] as const
export const fileOf = (chunk: string): string => `__competent-${chunk}.js`

export const SIGNALS = '@preact/signals'

/**
 * Whether `@preact/signals` is installed, as seen from a folder. If it is not, importing it would fail the user's
 * bundler.
 */
export const hasSignals = (folder: string): boolean =>
  Boolean(
    createRequire(resolve(folder, 'index.js'))
      .resolve.paths(SIGNALS)
      ?.some((modules) => existsSync(join(modules, SIGNALS))),
  )

/** Reads a file that was built from lib-assets. */
export const readBrowserFile = (name: string): string => readFileSync(ownFile(`dist/browser/${name}`), 'utf8')

/** A declaration of one function of the runtime, in a scope of its own. */
export const inlineRuntime = (name: 'startComponents' | 'startIslands'): string =>
  readBrowserFile(`${name}.inline.js`)

/** Writes the browser runtime into `dir`, for scripts made with `externalAssets`. */
export async function writeAssets(dir: string): Promise<void> {
  await mkdir(dir, { recursive: true })
  await Promise.all(
    [LIB, ...CHUNKS.map(fileOf)].map((name) => writeFile(join(dir, name), readBrowserFile(name))),
  )
}
