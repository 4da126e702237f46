import { randomUUID } from 'node:crypto'
import {
  chmodSync,
  chownSync,
  copyFileSync,
  lstatSync,
  mkdirSync,
  readlinkSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs'
import { Failed, shortPath } from '../compile/diagnostics.js'
import { describe } from '../render/engine/errors.js'
import { attempt, ignore } from '../shared/maybe.js'
import { dirname, exists, join, type Path, realPath, toPath } from '../shared/node/paths.js'

/** Windows refuses to replace a file that a server or a virus scanner has open. It soon lets go. */
const IN_USE = ['EPERM', 'EACCES', 'EBUSY']
const PAUSES = [10, 20, 40, 80, 160, 320, 640, 1280]

const codeOf = (error: unknown): string => (error as NodeJS.ErrnoException).code ?? ''

/** Puts a finished file in its place, in one step. */
export function moveFile(from: Path, to: Path, tries = 0): void {
  try {
    renameSync(from, to)
  } catch (error) {
    const isInUse = process.platform === 'win32' && IN_USE.includes(codeOf(error))
    if (codeOf(error) === 'EXDEV') return void replaceWith(to, (beside) => copyFileSync(from, beside))
    if (!isInUse || tries === PAUSES.length) throw error
    // Nor does Windows replace a read-only file, and a copy of one is read-only.
    if (lstatSync(to, { throwIfNoEntry: false })?.isFile()) chmodSync(to, 0o666)
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, PAUSES[tries])
    moveFile(from, to, tries + 1)
  }
}

/** Has `write` make a file beside `path`, which then takes its place. */
function replaceWith(path: Path, write: (beside: Path) => void): void {
  const beside = join(dirname(path), `.competent-${randomUUID()}.tmp`)
  mkdirSync(dirname(path), { recursive: true })
  try {
    write(beside)
    moveFile(beside, path)
  } catch (error) {
    throw cannotWrite(path, error)
  } finally {
    rmSync(beside, { force: true })
  }
}

/** Where a write to a path lands, also if that is a link to a file that is not there yet. */
export function targetOf(path: string): Path {
  const real = realPath(path)
  // `stat` throws for a cycle of links.
  const isDangling = !statSync(real, { throwIfNoEntry: false }) && exists(real)
  return isDangling ? targetOf(toPath(dirname(real), readlinkSync(real))) : real
}

/** Node's error for a full disk or a size limit names no file. */
export const cannotWrite = (path: string, error: unknown): Failed =>
  new Failed([{ file: shortPath(path), problem: `This cannot be written: ${describe(error)}` }])

/**
 * Writes a user's file, whole or not at all. A link is followed, and the file keeps its mode and its owner. A FIFO or a
 * device is written to, since a rename would replace it.
 */
export function writeWhole(given: string, content: string | Uint8Array): void {
  const old = statSync(given, { throwIfNoEntry: false })
  if (old && !old.isFile()) return void writeFileSync(given, content)
  replaceWith(targetOf(given), (beside) => {
    writeFileSync(beside, content, { mode: old?.mode })
    // Only root may give a file away, and some file systems have no modes.
    if (old) attempt(() => chownSync(beside, old.uid, old.gid), ignore)
    if (old) attempt(() => chmodSync(beside, old.mode), ignore)
  })
}
