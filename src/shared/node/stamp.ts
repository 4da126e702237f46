import { statSync } from 'node:fs'

/** A file's size and mtime, which change when it is written but not when it is moved. Empty if the file is missing. */
export function stampOf(path: string): string {
  try {
    const stats = statSync(path, { throwIfNoEntry: false })
    return stats ? `${stats.size}:${stats.mtimeMs}` : ''
  } catch {
    return ''
  }
}
