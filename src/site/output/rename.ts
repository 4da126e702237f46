import { chmodSync, lstatSync, mkdirSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { dirname, type Path } from '../../compile/paths.js'

/** Windows refuses to replace a file that a server or a virus scanner has open. It soon lets go. */
const IN_USE = ['EPERM', 'EACCES', 'EBUSY']
const PAUSES = [10, 20, 40, 80, 160, 320, 640, 1280]

export function rename(from: string, to: string, attempt = 0): void {
  try {
    renameSync(from, to)
  } catch (error) {
    const inUse = process.platform === 'win32' && IN_USE.includes((error as NodeJS.ErrnoException).code ?? '')
    if (!inUse || attempt === PAUSES.length) throw error
    // Nor does it replace a read-only file, and a copy of one is read-only.
    if (lstatSync(to, { throwIfNoEntry: false })?.isFile()) chmodSync(to, 0o666)
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, PAUSES[attempt])
    rename(from, to, attempt + 1)
  }
}

/** Writes a file whole or not at all. It keeps the mode of the file that it replaces. */
export function writeWhole(path: Path, content: string | Uint8Array): void {
  const beside = `${path}.${process.pid}.tmp`
  mkdirSync(dirname(path), { recursive: true })
  try {
    writeFileSync(beside, content, { mode: statSync(path, { throwIfNoEntry: false })?.mode })
    rename(beside, path)
  } finally {
    rmSync(beside, { force: true })
  }
}
