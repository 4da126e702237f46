/** The files that one page's components depend on, and those that they make. */
import { createHash } from 'node:crypto'
import { extname, posix } from 'node:path'
import type { Assets, CompileOptions } from '../compile/compiled.js'
import { dataUrl, resolveFrom, type Workspace } from '../render/engine/workspace.js'
import { type Path, safeName, toPath } from '../shared/node/paths.js'
import { pageBase } from '../shared/placeholders.js'

export interface FileOptions {
  /** The page's source file, which paths are taken from. */
  source?: string | undefined
  /** Called before the component reads the path, so that no change after that is missed. */
  onRead?: ((path: Path) => void) | undefined
  /** The folder of the output for emitted files, and the start of their URLs. Unset where nothing is written. */
  emitsTo?: { assets: string; prefix: string } | undefined
  readSource?: Workspace['readSource']
  /** What the page's converter has emitted. */
  emitted?: Assets
}

/** For a page that has a place in a site. */
export const emitsToOf = ({ assets, urls, base }: CompileOptions): FileOptions['emitsTo'] => ({
  assets,
  prefix: urls === 'page' ? pageBase() : base,
})

export const hashOfEmitted = (content: string | Uint8Array): string =>
  createHash('sha1').update(content).digest('base64url').slice(0, 8)

export class PageFiles implements Workspace {
  readonly emitted: Assets
  readonly readSource: Workspace['readSource']
  readonly #options: FileOptions

  constructor(options: FileOptions) {
    this.#options = options
    this.emitted = new Map(options.emitted)
    this.readSource = options.readSource
  }

  dependOn(given: string | URL): string {
    const path = resolveFrom(this.#options.source, given)
    this.#options.onRead?.(toPath(path))
    return path
  }

  emit(name: string, content: string | Uint8Array): string {
    const { emitsTo } = this.#options
    if (!emitsTo) return dataUrl(name, content)
    const extension = /^\.\w{1,16}$/.test(extname(name)) ? extname(name) : ''
    const stem = safeName(name.slice(0, name.length - extension.length)).slice(0, 100)
    const asset = posix.join(emitsTo.assets, `${stem}-${hashOfEmitted(content)}${extension}`)
    // A copy, since the component may use its buffer again.
    this.emitted.set(asset, Buffer.from(content))
    return emitsTo.prefix + asset
  }
}
