import { readFileSync } from 'node:fs'
import { mkdir, writeFile } from 'node:fs/promises'
import { join } from 'node:path'

export const LIB = '__competent-lib.js'
export const MOUNT = '__competent-mount.js'
export const DECODE = '__competent-decode.js'

/** Built from lib-assets. The path holds from both src and dist. */
export const readBrowserFile = (name: string): string =>
  readFileSync(new URL(`../../dist/browser/${name}`, import.meta.url), 'utf8')

/** A declaration of one function of the runtime, in a scope of its own. */
export const inlineRuntime = (name: 'startComponents' | 'startIslands'): string =>
  readBrowserFile(`${name}.inline.js`)

/** Writes the browser runtime into `dir`, for scripts made with `externalAssets`. */
export async function writeAssets(dir: string): Promise<void> {
  await mkdir(dir, { recursive: true })
  await Promise.all([LIB, MOUNT, DECODE].map((name) => writeFile(join(dir, name), readBrowserFile(name))))
}
