import { loadConfigFromFile } from 'vite'
import { dirname, type Path, toPath } from '../shared/node/paths.js'
import { Failed } from './diagnostics.js'
import { errorsOf } from './vite-messages.js'

/** Runs an options file, and gives its default export and the files that it imports. Throws `Failed`. */
export async function loadOptionsFile(path: Path): Promise<{ options: object; imported: Path[] }> {
  try {
    const loaded = await loadConfigFromFile(
      { command: 'build', mode: 'production' },
      path,
      dirname(path),
      'silent',
    )
    return { options: loaded?.config ?? {}, imported: loaded?.dependencies.map((file) => toPath(file)) ?? [] }
  } catch (error) {
    throw new Failed(errorsOf(error, { folder: path, files: () => [] }))
  }
}
