import { existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs'
import { pathToFileURL } from 'node:url'
import { dirname, join, type Path, temporaryFolder } from '../../shared/node/paths.js'
import type { Assets } from '../compiled.js'

const open = new Set<ModuleFolder>()
process.once('exit', () => {
  for (const folder of open) folder.close()
})

/**
 * A temporary folder from which Node imports compiled code. Node never forgets a module, so files are named by
 * their content: after an edit, only those that changed are loaded again.
 */
export class ModuleFolder {
  #path: Path | undefined
  /** The files of the last two builds. The older one may still be rendering, and import lazily. */
  #kept: string[][] = []

  /** Returns the URL of `entry`. */
  write(files: Assets, entry: string): string {
    this.#path ??= temporaryFolder()
    open.add(this)
    for (const [name, bytes] of files) {
      const path = join(this.#path, name)
      mkdirSync(dirname(path), { recursive: true })
      if (!existsSync(path)) writeFileSync(path, bytes)
    }
    const [last = [], older = []] = this.#kept
    for (const name of older)
      if (!files.has(name) && !last.includes(name)) rmSync(join(this.#path, name), { force: true })
    this.#kept = [[...files.keys()], last]
    return pathToFileURL(join(this.#path, entry)).href
  }

  close(): void {
    if (this.#path) rmSync(this.#path, { recursive: true, force: true, maxRetries: 3 })
    this.#path = undefined
    open.delete(this)
  }
}
