/** What a component may ask of the files around its page. An entry point that builds has its own, which takes note. */
import { inUtf8, toByteString } from '../../shared/charset/bytes.js'
import { contentType } from '../../shared/content-type.js'

export interface Workspace {
  /** Returns the absolute path. */
  dependOn(path: string | URL): string
  /** Returns the URL. `name` is one segment. */
  emit(name: string, content: string | Uint8Array): string
  /** The text of the page's source file, where the page is made from that and is not the same. */
  readSource?(): string | undefined
}

/** A path as seen from the folder of `file`, or else from the working folder. With no file system it stays as it is. */
export function resolveFrom(file: string | undefined, given: string | URL): string {
  if (!(typeof given === 'string' || given instanceof URL))
    throw new TypeError(
      `dependOn takes a path or a file: URL, not ${given === null ? 'null' : typeof given}.`,
    )
  const { process } = globalThis
  const path = process?.getBuiltinModule?.('node:path')
  if (!path) return `${given}`
  const isUrl = given instanceof URL || /^file:/i.test(given)
  const plain = isUrl ? process.getBuiltinModule('node:url').fileURLToPath(given) : given
  return path.resolve(file ? path.dirname(file) : '', plain)
}

/** Checks the arguments of `emit`, and gives the last segment of the name. */
export function emittedName(name: unknown, content: unknown): string {
  const last = typeof name === 'string' && /[^/\\]+$/.exec(name)?.[0]
  if (last && (typeof content === 'string' || content instanceof Uint8Array)) return last
  throw new TypeError("emit takes a file's name, and its text or its bytes as a Uint8Array.")
}

export const dataUrl = (name: string, content: string | Uint8Array): string =>
  `data:${contentType(name).replace(' ', '')};base64,${btoa(typeof content === 'string' ? inUtf8(content) : toByteString(content))}`

/** For an entry point that writes nothing and watches nothing. */
export const plainWorkspace = (file?: string): Workspace => ({
  dependOn: (path) => resolveFrom(file, path),
  emit: dataUrl,
})
